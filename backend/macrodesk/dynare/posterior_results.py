"""The `bayesian_irf` and `moments_varendo` options of an estimation."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.curves import Path
from macrodesk.charts.document import Section
from macrodesk.dynare.context import Context, chosen
from macrodesk.dynare.simulation import add_response_chart, shocks_shown
from macrodesk.dynare.tables import charted, matrix_table
from macrodesk.language.model import Model
from macrodesk.statespace.moments import theoretical_moments
from macrodesk.statespace.responses import orthogonal_shocks, responses_to
from macrodesk.statespace.system import StateSpace

_COLUMNS = ("mean", "median", "p05", "p95")
_DRAWS_FOR_MOMENTS = 200


def add_asked(
    model: Model, systems: Sequence[StateSpace], context: Context, section: Section
) -> None:
    options = model.estimation.options
    if len(systems) == 1:
        section.warnings += [
            f"Without draws, '{option}' is left out. Use 'stoch_simul' for results at the mode."
            for option in ("bayesian_irf", "moments_varendo")
            if option in options
        ]
        return
    if "bayesian_irf" in options:
        _add_responses(model, systems, context, section)
    if "moments_varendo" in options:
        _add_moments(model, systems[:: max(len(systems) // _DRAWS_FOR_MOMENTS, 1)], section)


def _add_responses(
    model: Model, systems: Sequence[StateSpace], context: Context, section: Section
) -> None:
    (names, slots), task = chosen(model), model.estimation
    periods = model.integer_option(task, "irf", 40, 1000)
    if not periods:
        return
    shocks, blocks = shocks_shown(model, systems[0], context), [np.zeros((0, len(_COLUMNS)))]
    roots = [orthogonal_shocks(system) for system in systems]
    shown = charted(
        task.variables or context.linked.recipe.display.variables or model.observables, section
    )
    for rank, j in enumerate(shocks):
        paths = []
        for system, root in zip(systems, roots, strict=True):
            factor = 100 / root[j, j] if "relative_irf" in task.options else 1.0
            paths.append(responses_to(system, factor * root[j : j + 1], periods)[:, 0, slots])
        found = dict(zip(names, _described(np.array(paths)).T, strict=True))
        blocks += found.values()
        lines = {n: Path("Median", found[n][:, 1], (found[n][:, 2], found[n][:, 3])) for n in shown}
        add_response_chart(model, j, lines, "; posterior median and 90% band", section, rank)
    labels = [
        (model.shocks[j], name, t + 1) for j in shocks for name in names for t in range(periods)
    ]
    header = ["shock", "variable", "period", *_COLUMNS]
    section.tables.append(
        matrix_table("posterior_irf", "", header, labels, np.vstack(blocks), shown=False)
    )


def _add_moments(model: Model, systems: Sequence[StateSpace], section: Section) -> None:
    names, slots = chosen(model)
    moments = [theoretical_moments(system, slots, 0) for system in systems]
    variances = np.array([each.by_shock for each in moments])
    totals = variances.sum(axis=1, keepdims=True)
    shares = 100 * variances / np.where(totals > 1e-20, totals, np.nan)
    section.tables += [
        matrix_table(
            "posterior_deviations",
            "Theoretical standard deviations, across draws",
            ["variable", *_COLUMNS],
            names,
            _described(np.array([each.deviations for each in moments])).T,
        ),
        matrix_table(
            "posterior_variance_decomposition",
            "Variance decomposition, per cent, posterior mean",
            ["variable", *model.shocks],
            names,
            shares.mean(axis=0).T,
        ),
    ]
    if "conditional_variance_decomposition" in model.estimation.options:
        section.warnings.append("'conditional_variance_decomposition' needs a 'stoch_simul'.")


def _described(draws: Floats) -> Floats:
    return np.array([draws.mean(axis=0), *np.percentile(draws, [50, 5, 95], axis=0)])
