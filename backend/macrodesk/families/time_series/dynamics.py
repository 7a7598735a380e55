"""Responses, variance shares and the historical decomposition, in the outputs' own measures.

A growth rate is 100 times the change in the log on a year earlier. Any other output is 100 times
its log, or a rate.
"""

from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.time_series.block import filled
from macrodesk.forecasting import results
from macrodesk.results import Bands, with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.series.recipe import Output

if TYPE_CHECKING:
    from macrodesk.families.time_series.estimation import TimeSeriesEstimation

_PLACES = np.arange(200) / 200


def legend_of(fitted: "TimeSeriesEstimation") -> results.Legend:
    model, outputs = fitted.problem.model, fitted.problem.recipe.outputs
    return results.Legend(
        variables={name: output.label for name, output in outputs.items()},
        shocks={name: model.label(name) for name in model.shocks},
        shock_groups={model.label(name): [name] for name in model.shocks},
        main_variables=list(outputs),
        scale=1.0,
        unit="Points (%, for prices)",
        frequency="quarterly",
    )


def responses_of(fitted: "TimeSeriesEstimation", periods: int) -> results.Responses:
    paths = _responses(fitted, periods)
    return results.Responses(
        bands={
            shock: {name: Bands.of(each[:, j]) for name, each in paths.items()}
            for j, shock in enumerate(fitted.problem.model.shocks)
        }
    )


def variances_of(fitted: "TimeSeriesEstimation", periods: int) -> results.Variances:
    shares = {}
    for name, paths in _responses(fitted, periods).items():
        parts = (paths**2).cumsum(axis=-1)
        means = 100 * (parts / parts.sum(axis=1, keepdims=True)).mean(axis=0)
        shares[name] = dict(zip(fitted.problem.model.shocks, map(with_gaps, means), strict=True))
    return results.Variances(shares=shares)


def decomposition_of(fitted: "TimeSeriesEstimation") -> results.Decomposition:
    """Each series' residuals are carried through the equations, at their mean coefficients."""
    problem, systems = fitted.problem, fitted.equations
    past = min(
        len(problem.sample),
        *(len(problem.panel.quarters[o.observable]) for o in problem.recipe.outputs.values()),
    )
    first = 4 + max(
        int(np.isfinite(problem.panel.quarters[o.observable]).argmax())
        for o in problem.recipe.outputs.values()
    )
    effects = {}
    for name in problem.model.observables:
        system, each = (block := systems.block_of(name)).system, block.year // 4
        shocks = np.pad(np.nan_to_num(system.residuals(name)), (0, each * past))[: each * past]
        found = system.effects({name: shocks[None]}, None)
        effects[name] = {n: path.reshape(past, each).mean(axis=1) for n, path in found.items()}
    variables = {}
    for name, output in problem.recipe.outputs.items():
        role, nothing = output.observable, np.zeros(past)
        total = _measured(filled(problem.panel.quarters[role], 4)[:past], output)[first:]
        parts = {
            f"e_{n}": _measured(e.get(role, nothing), output)[first:] for n, e in effects.items()
        }
        is_growth = output.measure == "year_on_year"
        if not is_growth:
            parts = {shock: part - part[0] for shock, part in parts.items()}
        start = 0.0 if is_growth else total[0]
        variables[name] = results.VariableDecomposition(
            total=total.tolist(),
            shocks={shock: part.tolist() for shock, part in parts.items()},
            initial_conditions=nothing[first:].tolist(),
            measurement_error=nothing[first:].tolist(),
            steady_state=start,
            trend=(total - start - sum(parts.values())).tolist(),
        )
    return results.Decomposition(periods=labels_of(problem.sample[first:past]), variables=variables)


def _responses(fitted: "TimeSeriesEstimation", periods: int) -> dict[str, Floats]:
    """By output, `[draw, shock, period]` after one standard deviation."""
    names = fitted.problem.model.observables
    paths = fitted.unit_responses(periods, _PLACES, names) * fitted.shock_deviations[:, None, None]
    return {
        name: _measured(paths[..., names.index(output.observable)], output)
        for name, output in fitted.problem.recipe.outputs.items()
    }


def _measured(levels: Floats, output: Output) -> Floats:
    if output.measure == "level":
        return levels
    earlier = np.concatenate([np.zeros((*levels.shape[:-1], 4)), levels], axis=-1)
    return np.asarray(levels - earlier[..., : levels.shape[-1]])
