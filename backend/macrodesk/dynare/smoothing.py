"""`calib_smoother` and `shock_decomposition`, and the smoother that follows an estimation."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.curves import Path, paths_chart
from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.document import Section
from macrodesk.dynare.context import Context, chosen
from macrodesk.dynare.tables import charted, matrix_table
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.forecasting.decomposition import decomposition_of
from macrodesk.forecasting.legend import legend_of
from macrodesk.language.model import Task
from macrodesk.series.periods import labels_of
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace

_MOST_DECOMPOSED = 8


def calib_smoother(task: Task, context: Context, section: Section) -> None:
    problem = context.fixed_problem(context.at_parameter_set(task, section), section)
    add_smoothed(problem, [fixed_system(problem)], section)


def shock_decomposition(task: Task, context: Context, section: Section) -> None:
    sets = ("posterior_mean", "mle_mode", "posterior_mode")
    default = next((kind for kind in sets if kind in context.parameter_sets), "calibration")
    model = context.at_parameter_set(task, section, default)
    groups = {}
    if "use_shock_groups" in task.options:
        grouping = task.options["use_shock_groups"] or "default"
        context.require(grouping, tuple(model.shock_groupings), "a 'shock_groups' block", task)
        groups = dict(model.shock_groupings[grouping])
    problem = context.fixed_problem(model, section)
    system = fixed_system(problem)
    whole, legend = decomposition_of(problem, [system]), legend_of(problem, system, groups)
    names, blocks = chosen(model)[0], []
    for name in names:
        parts = whole.variables[name]
        by_group = [
            np.sum([parts.shocks[s] for s in each], axis=0) for each in legend.shock_groups.values()
        ]
        level = parts.steady_state + np.array(parts.trend or [0.0] * len(parts.total))
        rest = (parts.initial_conditions, parts.measurement_error, level, parts.total)
        blocks.append(np.array([*by_group, *rest]).T)
    header = ["variable", "period", *legend.shock_groups]
    header += ["initial_conditions", "measurement_error", "steady_state_and_trend", "total"]
    labels = [(name, period) for name in names for period in whole.periods]
    section.tables.append(
        matrix_table("shock_decomposition", "", header, labels, np.vstack(blocks), shown=False)
    )
    section.charts += [
        decomposition_chart(whole, legend, name, section.caveat, "each shock's contribution")
        for name in charted(task.variables or legend.main_variables, section, _MOST_DECOMPOSED)
    ]


def fixed_system(problem: DsgeProblem) -> StateSpace:
    """Evaluating first gives a singular model its error in words."""
    posterior = problem.posterior
    posterior.evaluate(posterior.initial)
    return posterior.system(posterior.initial)


def add_smoothed(problem: DsgeProblem, systems: Sequence[StateSpace], section: Section) -> None:
    """Means over the systems."""
    model, data, periods = problem.model, problem.posterior.data, labels_of(problem.sample)
    names, slots = chosen(model)
    levels, shocks, errors = (
        np.zeros((len(data), width)) for width in (len(names), len(model.shocks), data.shape[1])
    )
    for system in systems:
        smoothed = smooth(system, data)
        levels += system.levels(smoothed.variables)[:, slots] / len(systems)
        shocks += smoothed.shocks / len(systems)
        errors += smoothed.errors / len(systems)
    found = {"smoothed_variables": (names, levels), "smoothed_shocks": (list(model.shocks), shocks)}
    if errors.any():
        found["measurement_errors"] = (list(model.observables), errors)
    for stem, (columns, values) in found.items():
        header = ["period", *columns]
        section.tables.append(matrix_table(stem, "", header, periods, values, shown=False))
        panels = [
            (model.label(name), [Path("Smoothed", values[:, columns.index(name)])])
            for name in charted(columns, section)
        ]
        means = "; posterior mean" * (len(systems) > 1)
        title, subtitle = stem.replace("_", " ").capitalize(), f"Given all the data{means}"
        section.charts.append(paths_chart(panels, periods, title, subtitle, section.caveat))
    if "filtered_vars" in model.estimation.options:
        _add_filtered(problem, systems, section)


def _add_filtered(problem: DsgeProblem, systems: Sequence[StateSpace], section: Section) -> None:
    if len(systems) > 1:
        section.warnings.append("After sampling, 'filtered_vars' needs a 'calib_smoother'.")
        return
    (names, slots), data, system = chosen(problem.model), problem.posterior.data, systems[0]
    updated: Floats = np.array(
        [smooth(system, data[: t + 1]).variables[-1] for t in range(len(data))]
    )
    ahead = updated[:, system.states] @ system.transition.T
    periods, header = labels_of(problem.sample), ["period", *names]
    for stem, labels, levels in (
        ("updated_variables", periods, system.levels(updated)),
        ("filtered_variables", periods[1:] + problem.future_labels(1), system.levels(ahead, 1)),
    ):
        section.tables.append(matrix_table(stem, "", header, labels, levels[:, slots], shown=False))
