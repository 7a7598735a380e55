"""A VAR as regressions, one for each block, and the checks that the data can bear them."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import DataError, counted
from macrodesk.var.draws import VarDraws

MOST_LAGS = 24
Lags = Annotated[int, Field(ge=1, le=MOST_LAGS)]

# Of standardised series. In published figures, rounding leaves an identity only near.
_COLLINEAR, _NEARLY_COLLINEAR = 1e-5, 0.02


class Block(NamedTuple):
    """Columns of `lagged` rows. A later block also has the earlier one's present values."""

    regressors: Indices
    equations: Indices

    @property
    def columns(self) -> Indices:
        return np.concatenate([self.regressors, self.equations])


def lagged(data: Floats, lags: int) -> Floats:
    """Rows of [y[t-1], ..., y[t-lags], 1, y[t]], from `data[..., period, variable]`."""
    count = max(data.shape[-2] - lags, 0)
    past = [data[..., lags - lag : lags - lag + count, :] for lag in range(1, lags + 1)]
    constant = np.ones((*data.shape[:-2], count, 1))
    return np.concatenate([*past, constant, data[..., lags:, :]], axis=-1)


def complete_rows(data: Floats, lags: int) -> Floats:
    rows = lagged(data, lags)
    return np.asarray(rows[~np.isnan(rows).any(axis=1)])


def usable_periods(data: Floats, lags: int) -> Indices:
    """Those that have every series, with all its lags."""
    return np.flatnonzero(~np.isnan(lagged(data, lags)).any(axis=1)) + lags


def blocks_of(size: int, lags: int, exogenous: int) -> list[Block]:
    width = size * lags + 1
    present = width + np.arange(size)
    if exogenous in (0, size):
        return [Block(np.arange(width), present)]
    own = np.append(np.flatnonzero(np.arange(width - 1) % size < exogenous), width - 1)
    return [
        Block(own, present[:exogenous]),
        Block(np.arange(width + exogenous), present[exogenous:]),
    ]


def joined(blocks: Sequence[Block], fits: Sequence[tuple[Floats, Floats]]) -> VarDraws:
    """The recursively identified VAR, from each block's coefficients and Cholesky factor."""
    width, count = int(blocks[0].equations[0]), len(fits[0][0])
    size = sum(len(block.equations) for block in blocks)
    coefficients, impact = np.zeros((count, width, size)), np.zeros((count, size, size))
    for block, (slopes, root) in zip(blocks, fits, strict=True):
        first = int(block.equations[0]) - width
        mine, past = slice(first, first + len(block.equations)), block.regressors < width
        coefficients[:, block.regressors[past], mine] = slopes[:, past]
        coefficients[:, :, mine] += coefficients[:, :, :first] @ slopes[:, ~past]
        impact[:, mine, :first] = slopes[:, ~past].mT @ impact[:, :first, :first]
        impact[:, mine, mine] = root
    return VarDraws(coefficients, impact)


def triangle(rows: Floats) -> Floats:
    """The upper triangular R, with a positive diagonal, for which R'R = rows'rows."""
    root = np.linalg.qr(rows, mode="r")
    return np.asarray(root * np.where(np.linalg.diagonal(root) < 0, -1.0, 1.0)[..., None])


def require_periods(
    data: Floats, names: Sequence[str], lags: int, needed: int, model: str, remedy: str
) -> None:
    usable = len(usable_periods(data, lags))
    if usable >= needed:
        return
    gaps = np.isnan(data).sum(axis=0)
    shortest = f" '{names[int(np.argmax(gaps))]}' lacks {counted(gaps.max(), 'value')}."
    raise DataError(
        f"The sample is too short: {model} with {counted(len(names), 'variable')} and "
        f"{counted(lags, 'lag')} needs {needed} complete periods after the lags, and has {usable}."
        f"{shortest * bool(gaps.max() > 1)} {remedy}"
    )


def require_variation(data: Floats, names: Sequence[str], lags: int) -> None:
    """No series may be constant, or follow exactly from the others or from the past."""
    rows, size = complete_rows(data, lags), len(names)
    for name, column in zip(names, rows[:, -size:].T, strict=True):
        if np.ptp(column) <= 1e-10 * np.abs(column).max() or np.ptp(column) < 1e-13:
            raise DataError(
                f"'{name}' is constant over the sample, so it has no dynamics to estimate. Leave "
                "it out, or choose a sample in which it moves."
            )
    labels = [f"'{name}' at lag {lag}" for lag in range(1, lags + 1) for name in names]
    labels += ["", *(f"'{name}'" for name in names)]
    present = list(range(len(labels) - size, len(labels)))
    own_past = [[i, present[i]] for i in range(size)]
    for columns in (present, *own_past, [*range(size * lags), *present]):
        # With too few rows, any series are collinear.
        if len(rows) > len(columns) + 1 and (tied := _tied(rows[:, columns])):
            involved = [labels[columns[i]] for i in tied]
            cause = "is constant" if len(tied) == 1 else "are collinear"
            raise DataError(
                f"{' and '.join(involved[:6])} {cause} over the sample. Leave a series out, or "
                "choose another sample."
            )


def near_identities(data: Floats, names: Sequence[str]) -> list[str]:
    """A warning, judged on changes, since any two trends are close in levels."""
    changes = np.diff(data, axis=0)
    changes = changes[~np.isnan(changes.sum(axis=1))]
    tied = _tied(changes, _NEARLY_COLLINEAR) if len(changes) > 2 * len(names) else []
    return [
        f"{' and '.join(repr(names[i]) for i in tied[:6])} are nearly collinear, as in an identity "
        "among rounded figures. Their separate coefficients and shocks mean little. Leave one out."
    ] * (len(tied) > 1)


def _tied(columns: Floats, limit: float = _COLLINEAR) -> list[int]:
    centred = columns - columns.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    _, sizes, directions = np.linalg.svd(centred / np.where(lengths, lengths, 1.0), False)
    weights = np.abs(directions[-1])
    is_tied = (sizes[-1] < limit) & (weights > 0.01 * weights.max())
    return [int(i) for i in np.flatnonzero(is_tied)]
