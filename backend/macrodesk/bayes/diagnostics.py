"""Whether chains agree, and how many independent draws they are worth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import listed

R_HAT_LIMIT = 1.05
LEAST_EFFECTIVE_SIZE = 100


@dataclass(frozen=True)
class Mixing:
    """Rank-normalised split R-hat and effective sizes. R-hat is None if a chain never moved."""

    r_hat: float | None
    ess_bulk: float
    ess_tail: float

    @property
    def is_enough(self) -> bool:
        agree = self.r_hat is not None and self.r_hat <= R_HAT_LIMIT
        return agree and min(self.ess_bulk, self.ess_tail) >= LEAST_EFFECTIVE_SIZE


def mixing(draws: Floats) -> Mixing:
    """For one parameter's `draws[chain, draw]`."""
    from arviz_stats.base import array_stats

    if not np.ptp(draws, axis=1).all():
        return Mixing(None, 0.0, 0.0)
    with np.errstate(all="ignore"):
        r_hat = float(array_stats.rhat(draws))
        bulk = float(array_stats.ess(draws, method="bulk"))
        tail = float(array_stats.ess(draws, method="tail", prob=(0.05, 0.95)))
    if not math.isfinite(r_hat + bulk + tail):
        return Mixing(None, 0.0, 0.0)
    return Mixing(r_hat, bulk, tail)


def verdict(
    names: Sequence[str], mixings: Sequence[Mixing], tempered: bool = False
) -> tuple[bool, str]:
    """Whether the chains have converged, and a plain sentence that says so."""
    failing = [name for name, m in zip(names, mixings, strict=True) if not m.is_enough]
    largest = max(m.r_hat or math.inf for m in mixings)
    smallest = min(min(m.ess_bulk, m.ess_tail) for m in mixings)
    figures = (
        f"R-hat is at most {largest:.3f} and the effective sample size at least {smallest:.0f}"
    )
    if not failing:
        return True, f"The chains have converged: {figures}."
    remedy = "use more particles" if tempered else "run more draws"
    return False, (
        f"The chains have not converged for {listed(failing)}: R-hat reaches {largest:.3f} (limit "
        f"{R_HAT_LIMIT}) and the effective sample size falls to {smallest:.0f} (at least "
        f"{LEAST_EFFECTIVE_SIZE} is needed). Treat the results as rough, and {remedy}."
    )
