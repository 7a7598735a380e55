"""The VAR's side of an estimation with `dsge_var`. Its other results are the DSGE model's."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.curves import Path, paths_chart
from macrodesk.charts.document import Section
from macrodesk.dynare.context import Context
from macrodesk.dynare.options import coverage
from macrodesk.dynare.tables import charted, matrix_table
from macrodesk.families.autoregression.forecast import free_paths
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.dsge_var.estimation import DsgeVarData, facts_of, warnings_of
from macrodesk.statespace.responses import impulse_responses
from macrodesk.var.draws import VarDraws

_DRAWS, _MOST_POINTS, _CHARTS_UNFOLDED = 2_000, 500, 3


def add_var_results(
    problem: DsgeProblem, points: Floats, context: Context, section: Section
) -> None:
    """`points` are the posterior draws, or the mode alone."""
    var_side, model, random = (
        DsgeVarData(problem, points[0]),
        problem.model,
        context.random(problem.model),
    )
    section.facts += [f"A DSGE-VAR to lag {var_side.posterior.lags}.", *facts_of(var_side)]
    section.warnings += warnings_of(var_side)
    draws = var_side.draw(points[:: -(-len(points) // _MOST_POINTS)], _DRAWS, random)
    names, terms = model.observables, range(1, draws.lags + 1)
    regressors = [*(f"{name}(-{lag})" for lag in terms for name in names), "constant"]
    title, means = "The VAR's coefficients, posterior mean", draws.coefficients.mean(axis=0)
    section.tables.append(matrix_table("dsge_var", title, ["regressor", *names], regressors, means))
    if periods := model.integer_option(model.estimation, "irf", 40, 1000):
        _add_responses(var_side, draws.spread(_MOST_POINTS), periods, section)
    if horizon := model.integer_option(model.estimation, "forecast", 0, 1000):
        share, future = coverage(model, 0.9), problem.future_labels(horizon)
        paths = free_paths(var_side, draws, horizon, random)[0][:, -horizon:]
        found = np.quantile(paths, [0.5, (1 - share) / 2, (1 + share) / 2], axis=0).T
        header, labels = (
            ["variable", "period", "median", "lower", "upper"],
            [(n, p) for n in names for p in future],
        )
        section.tables.append(
            matrix_table(
                "dsge_var_forecast", "", header, labels, np.vstack(list(found)), shown=False
            )
        )
        detail = f"The median, with a {share:.0%} band"
        section.charts.append(
            paths_chart(
                _panels(var_side, found, section),
                future,
                "DSGE-VAR forecast",
                detail,
                section.caveat,
            )
        )


def _add_responses(var_side: DsgeVarData, draws: VarDraws, periods: int, section: Section) -> None:
    names, steps = var_side.model, [str(period + 1) for period in range(periods)]
    paths = [
        impulse_responses(draws.system(i), periods)[..., : draws.size] for i in range(len(draws))
    ]
    # [shock, variable, period, percentile]
    found = np.percentile(paths, [50, 5, 95], axis=0).transpose(2, 3, 1, 0)
    labels = [(s, n, t + 1) for s in names.shocks for n in names.variables for t in range(periods)]
    header = ["shock", "variable", "period", "median", "p05", "p95"]
    section.tables.append(
        matrix_table("dsge_var_irf", "", header, labels, found.reshape(-1, 3), shown=False)
    )
    for rank, shock in enumerate(names.shocks):
        title = f"DSGE-VAR responses: {names.label(shock)}"
        detail = "One standard deviation; median and 90% band"
        chart = paths_chart(
            _panels(var_side, found[rank], section), steps, title, detail, section.caveat
        )
        if rank < _CHARTS_UNFOLDED:
            section.charts.append(chart)
        else:
            section.folded.append((title, chart))


def _panels(var_side: DsgeVarData, found: Floats, section: Section) -> list[tuple[str, list[Path]]]:
    """From `found[variable, period, (median, low, high)]`."""
    names = charted(var_side.model.variables, section)
    return [
        (var_side.model.label(name), [Path("Median", mine[:, 0], (mine[:, 1], mine[:, 2]))])
        for name, mine in zip(names, found, strict=False)
    ]
