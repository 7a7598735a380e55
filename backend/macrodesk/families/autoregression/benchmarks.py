"""The benchmarks, which forecast each series from its own past: a VAR with nothing off its
diagonal. Their bands come from the posterior under a flat prior."""

import math
from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.autoregression.fit import VarFit
from macrodesk.families.autoregression.settings import BestAr, RandomWalk
from macrodesk.var.conjugate import Conjugate
from macrodesk.var.draws import VarDraws
from macrodesk.var.least_squares import lag_criteria, most_lags, require_estimable
from macrodesk.var.regression import complete_rows, require_periods, require_variation, triangle

_FEWEST_STEPS = 4


def fit_random_walks(
    form: RandomWalk, data: Floats, names: Sequence[str], count: int, seed: int
) -> VarFit:
    random, size = np.random.default_rng(seed), len(names)
    point = np.eye(size + 1, size)
    draws = VarDraws(np.tile(point, (count, 1, 1)), np.zeros((count, size, size)))
    for i, name in enumerate(names):
        require_periods(data[:, [i]], [name], 1, _FEWEST_STEPS, "a random walk", "Use more data.")
        rows = complete_rows(data[:, [i]], 1)
        steps = rows[:, -1] - rows[:, 0]
        if form.drift or not steps.any():
            require_variation(data[:, [i]], [name], 1)
        point[-1, i] = steps.mean() * form.drift
        squares = random.chisquare(len(steps) - form.drift, count)
        draws.impact[:, i, i] = deviations = np.sqrt(((steps - point[-1, i]) ** 2).sum() / squares)
        doubt = deviations * random.standard_normal(count) / math.sqrt(len(steps))
        draws.coefficients[:, -1, i] = point[-1, i] + doubt * form.drift
    fact = "moves by its mean change" if form.drift else "stays at its last value"
    return VarFit(point, draws, [f"Each series {fact}."])


def fit_best_ars(
    form: BestAr, data: Floats, names: Sequence[str], year: int, count: int, seed: int
) -> VarFit:
    random, size = np.random.default_rng(seed), len(names)
    orders = [_order(form, data[:, [i]], name, year) for i, name in enumerate(names)]
    point = np.zeros((size * max(orders) + 1, size))
    draws = VarDraws(np.zeros((count, *point.shape)), np.zeros((count, size, size)))
    for i, lags in enumerate(orders):
        rows, places = complete_rows(data[:, [i]], lags), [*range(i, size * lags, size), -1]
        posterior = Conjugate(triangle(rows), lags + 1, len(rows) - lags - 1)
        slopes, roots = posterior.draw(count, random)
        point[places, i] = posterior.mean()[:, 0]
        draws.coefficients[:, places, i], draws.impact[:, i, i] = slopes[..., 0], roots[:, 0, 0]
    chosen = ", ".join(f"{name} {lags}" for name, lags in zip(names, orders, strict=True))
    return VarFit(point, draws, [f"Lags of each series: {chosen}."])


def _order(form: BestAr, column: Floats, name: str, year: int) -> int:
    most = form.lags if isinstance(form.lags, int) else form.max_lags or most_lags(column, 2 * year)
    require_estimable(column, [name], most, "an autoregression", "Use fewer lags or more data.")
    if isinstance(form.lags, int):
        return most
    return int(np.argmin(lag_criteria(column, most)[form.lags])) + 1
