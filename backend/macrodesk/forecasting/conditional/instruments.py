"""Which shock moves a variable most, and how the chosen ones compare."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats

# To hold a variable, an instrument must offset all other shocks, and so varies this many times as
# much as it usually does.
WEAK = 12.0


class Strength(NamedTuple):
    """Each shock's share in the variance of a conditioned variable, and those that were chosen."""

    label: str
    shares: Floats
    is_chosen: np.typing.NDArray[np.bool_]
    is_soft: bool


def variance_shares(responses: Floats) -> Floats:
    """By shock, from one variable's `[shock, period]` after a standard deviation of each."""
    variances = (responses**2).sum(axis=1)
    return np.asarray(variances / max(variances.sum(), 1e-300))


def strongest_shock(responses: Floats) -> int | None:
    """In the first period in which any shock has an effect."""
    sizes = np.abs(responses)
    moved = np.flatnonzero(sizes.max(axis=0) > 1e-9 * sizes.max())
    return int(sizes[:, moved[0]].argmax()) if len(moved) else None


def weakness(strengths: Sequence[Strength], names: Sequence[str], labels: Mapping[str, str]) -> str:
    for each in strengths:
        if not each.is_soft and 0 < (share := each.shares[each.is_chosen].sum()) < WEAK**-2:
            chosen = ", ".join(labels[names[i]] for i in np.flatnonzero(each.is_chosen).tolist())
            return (
                f"has an instrument ({chosen}) that hardly moves {each.label}: it is behind "
                f"{share:.2%} of its surprises"
            )
    return ""


def better_instrument(
    strengths: Sequence[Strength], names: Sequence[str], labels: Mapping[str, str]
) -> str:
    """One that needs at most half the size."""
    for each in sorted(strengths, key=lambda each: each.shares[each.is_chosen].sum()):
        best = int(each.shares.argmax())
        if each.shares[best] > 4 * each.shares[each.is_chosen].sum():
            return (
                f"A stronger instrument for {each.label} is the shock '{names[best]}' "
                f"({labels[names[best]]})."
            )
    return ""
