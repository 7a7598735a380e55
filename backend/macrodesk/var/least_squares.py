"""Least squares for a VAR, the criteria that choose its lags, and its bootstrap."""

import math
from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.var.draws import VarDraws, carry_forward
from macrodesk.var.regression import (
    blocks_of,
    complete_rows,
    joined,
    lagged,
    require_periods,
    require_variation,
    triangle,
    usable_periods,
)

# Degrees of freedom beyond the least that gives a covariance of full rank.
_SPARE = 3
_BATCH_CELLS = 4_000_000
_REMEDY = "Use fewer lags or variables, a longer sample, or a BVAR."


def require_estimable(
    data: Floats, names: Sequence[str], lags: int, model: str = "a VAR", remedy: str = _REMEDY
) -> None:
    require_periods(data, names, lags, _needed(len(names), lags), model, remedy)
    require_variation(data, names, lags)


def most_lags(data: Floats, year: int) -> int:
    """Up to a year's, while the regressors take at most half of the periods."""
    size = data.shape[1]
    fitting = (
        lags
        for lags in range(1, max(year, 2) + 1)
        if len(usable_periods(data, lags)) >= max(_needed(size, lags), 2 * (size * lags + 1))
    )
    return max(fitting, default=1)


def lag_criteria(data: Floats, most: int, exogenous: int = 0) -> dict[str, list[float]]:
    """On the periods that the longest VAR can use, as in Luetkepohl (2005, section 4.3)."""
    rows, size = complete_rows(data, most), data.shape[1]
    periods = len(rows)
    penalties = {"aic": 2.0, "bic": math.log(periods), "hq": 2 * math.log(math.log(periods))}
    found: dict[str, list[float]] = {name: [] for name in penalties}
    for lags in range(1, most + 1):
        shorter = np.delete(rows, np.s_[size * lags : size * most], axis=1)
        misfit, free = 0.0, 0
        for block in blocks_of(size, lags, exogenous):
            deviations = triangle(shorter[:, block.columns]).diagonal()[len(block.regressors) :]
            misfit += np.log(deviations**2 / periods).sum()
            free += (block.regressors <= size * lags).sum() * len(block.equations)
        for name, penalty in penalties.items():
            found[name].append(float(misfit + penalty * free / periods))
    return found


def least_squares(rows: Floats, size: int, exogenous: int = 0) -> VarDraws:
    """One estimate for each sample in `rows[sample, period, column]`."""
    blocks, fits = blocks_of(size, (rows.shape[2] - 1) // size - 1, exogenous), []
    for block in blocks:
        root, k = triangle(rows[..., block.columns]), len(block.regressors)
        slopes = np.asarray(np.linalg.solve(root[:, :k, :k], root[:, :k, k:]), np.float64)
        fits.append((slopes, root[:, k:, k:].mT / math.sqrt(rows.shape[1] - k)))
    return joined(blocks, fits)


def bootstrap(
    point: VarDraws, data: Floats, exogenous: int, count: int, random: np.random.Generator
) -> VarDraws:
    """Estimates on samples rebuilt from the first lags, with residuals drawn with replacement."""
    size, lags, rows = point.size, point.lags, complete_rows(data, point.lags)
    residuals = rows[:, -size:] - rows[:, :-size] @ point.coefficients[0]
    # Residuals are smaller than the errors that they stand for.
    residuals *= np.linalg.norm(point.impact[0], axis=1) / residuals.std(axis=0)
    before, batch = rows[0, : size * lags].reshape(lags, size)[::-1], _BATCH_CELLS // rows.size + 1
    parts = []
    for done in range(0, count, batch):
        drawn = residuals[random.integers(len(rows), size=(min(batch, count - done), len(rows)))]
        paths = carry_forward(point.coefficients[0], before, drawn)
        samples = np.concatenate([np.broadcast_to(before, (len(paths), lags, size)), paths], axis=1)
        parts.append(least_squares(lagged(samples, lags), size, exogenous))
    return VarDraws(
        np.concatenate([part.coefficients for part in parts]),
        np.concatenate([part.impact for part in parts]),
    )


def _needed(size: int, lags: int) -> int:
    return size * lags + 1 + size + _SPARE
