"""A time-series model's parameters, and whether it has drawn enough for its forecast."""

from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.independent_draws import summary_of_draws
from macrodesk.families.time_series.track_record import SCORED
from macrodesk.forecasting.results import Summary
from macrodesk.statistical.system import paired_places

if TYPE_CHECKING:
    from macrodesk.families.time_series.estimation import TimeSeriesEstimation

_BATCHES, _PATHS = 20, 1_000
# The simulation's error in a forecast may be at most this share of the forecast's own.
_TOLERATED = 0.1


def parameter_draws(fitted: "TimeSeriesEstimation") -> dict[str, Floats]:
    found, systems = {}, fitted.equations
    for block, period in ((systems.monthly, "month"), (systems.quarterly, "quarter")):
        for name, equation in block.equations.items():
            for title, column in zip(equation.names, equation.draws.T, strict=False):
                found[f"{name} by {period}: {title}"] = column
    return found


def summary_of(fitted: "TimeSeriesEstimation") -> Summary:
    problem, draws = fitted.problem, parameter_draws(fitted)
    summary = summary_of_draws(
        problem.sample, list(draws), np.column_stack(list(draws.values())), "informative"
    )
    parameters = [
        row.model_copy(update=dict.fromkeys(("ess_bulk", "ess_tail"), effective_size(column)))
        for row, column in zip(summary.parameters, draws.values(), strict=True)
    ]
    error, share = _simulation_error(fitted)
    is_enough = bool(share <= _TOLERATED)
    verdict = (
        f"The draws {'are' if is_enough else 'are not'} enough: they leave an error of {error:.2f} "
        f"points in a forecast of the next year's growth or inflation, {share:.0%} of its "
        "uncertainty."
    )
    changes = {"method": "gibbs", "converged": is_enough, "parameters": parameters}
    verdict += "" if is_enough else " Ask for more."
    return summary.model_copy(
        update=changes | {"verdict": verdict, "warnings": list(problem.warnings)}
    )


def effective_size(chain: Floats) -> float:
    """By the variance of the means of long batches."""
    means = chain[: len(chain) // _BATCHES * _BATCHES].reshape(_BATCHES, -1).mean(axis=1)
    return float(min(_BATCHES * chain.var() / max(means.var(ddof=1), 1e-300), len(chain)))


def _simulation_error(fitted: "TimeSeriesEstimation") -> tuple[float, float]:
    """The largest among the main series, in points and as a share of the forecast's deviation."""
    names, places = fitted.problem.model.observables, paired_places(_PATHS)
    scored = [i for i, name in enumerate(names) if name in SCORED]
    expected, drawn = (
        (paths[:, -1] - paths[:, -5])[:, scored]
        for paths, _ in (
            fitted.simulate(4, places, each) for each in (None, np.random.default_rng(0))
        )
    )
    errors = np.array(
        [each.std() / effective_size(each) ** 0.5 if each.std() else 0.0 for each in expected.T]
    )
    shares = errors / (np.ptp(np.percentile(drawn, [16, 84], axis=0), axis=0) / 2).clip(1e-9)
    return float(errors.max()), float(shares.max())
