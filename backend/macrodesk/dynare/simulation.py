"""`stoch_simul`, to first order: decision rules, impulse responses and a simulation."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.curves import Path, paths_chart
from macrodesk.charts.document import Section
from macrodesk.dsge.calibrated import (
    MAX_PERIODS,
    Calibrated,
    calibrate,
    checked_responses,
    order_caveats,
)
from macrodesk.dsge.starts import starting_deviations
from macrodesk.dynare import moments
from macrodesk.dynare.context import Context, chosen
from macrodesk.dynare.options import names_in
from macrodesk.dynare.tables import charted, matrix_table
from macrodesk.language.model import Model, Task
from macrodesk.statespace.conditioning import draw_future
from macrodesk.statespace.responses import orthogonal_shocks
from macrodesk.statespace.system import StateSpace

_MOST_SIMULATED_VALUES = 20_000_000
_SHOCKS_UNFOLDED = 4


def stoch_simul(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    section.warnings += order_caveats(model)
    calibrated = calibrate(model)
    system = calibrated.system
    section.warnings += calibrated.warnings
    _add_rules(model, calibrated, section)
    if not system.shock_covariance.any():
        section.warnings.append("No shock has a variance, so there are no moments or responses.")
        return
    if "nomoments" not in task.options:
        moments.add_theoretical(model, system, section)
    if periods := model.integer_option(task, "irf", 40, MAX_PERIODS):
        _add_responses(model, system, periods, context, section)
    most = _MOST_SIMULATED_VALUES // len(system.steady_state)
    if periods := model.integer_option(task, "periods", 0, most):
        _add_simulation(model, calibrated, periods, context, section)


def shocks_shown(model: Model, system: StateSpace, context: Context) -> dict[int, float]:
    """The shocks whose responses are asked for, each with the factor of `relative_irf`."""
    task, sizes = model.simulation, orthogonal_shocks(system).diagonal()
    names = names_in(task, "irf_shocks") or model.shocks
    asked = [context.require(name, model.shocks, "a shock", task) for name in names]
    return {j: 100 / sizes[j] if "relative_irf" in task.options else 1.0 for j in asked if sizes[j]}


def add_response_chart(
    model: Model, shock: int, paths: dict[str, Path], detail: str, section: Section, rank: int
) -> None:
    is_relative = "relative_irf" in model.simulation.options
    size = "100 units" if is_relative else "one standard deviation"
    periods = len(next(iter(paths.values())).values)
    title = f"Responses to {model.label(model.shocks[shock])}"
    figure = paths_chart(
        [(model.label(name), [path]) for name, path in paths.items()],
        [str(period + 1) for period in range(periods)],
        title,
        f"Deviations from the steady state after a shock of {size}, by period{detail}",
        section.caveat,
    )
    figure.update_yaxes(rangemode="tozero")
    if rank < _SHOCKS_UNFOLDED:
        section.charts.append(figure)
    else:
        section.folded.append((title, figure))


def _add_rules(model: Model, calibrated: Calibrated, section: Section) -> None:
    names, slots = chosen(model)
    system, layout = calibrated.system, calibrated.solver.system
    symbols = (*model.variables, *model.shocks)
    lagged = [
        f"{symbols[layout.slots[i]]}({layout.shifts[i] - 1})"
        if layout.slots[i] >= 0
        else layout.names[i]
        for i in system.states
    ]
    # A `varexo_det` is foreseen, so its effect is not that of a surprise.
    random = [j for j, name in enumerate(model.shocks) if name not in model.deterministic]
    rules = np.column_stack([system.steady_state, system.transition, system.impact[:, random]])
    section.tables.append(
        matrix_table(
            "decision_rules",
            "Decision rules",
            ["term", *names],
            ["constant", *lagged, *(model.shocks[j] for j in random)],
            rules[slots].T,
            "Lagged terms are deviations from the steady state.",
            shown=rules[slots].size < 600,
        )
    )


def _add_responses(
    model: Model, system: StateSpace, periods: int, context: Context, section: Section
) -> None:
    names, slots = chosen(model)
    responses, shocks = checked_responses(system, periods), shocks_shown(model, system, context)
    blocks: list[Floats] = [np.zeros((0, len(names)))]
    for rank, (j, factor) in enumerate(shocks.items()):
        blocks.append(factor * responses[:, j, slots])
        moved = {
            n: path
            for n, path in zip(names, blocks[-1].T, strict=True)
            if np.abs(path).max() > 1e-10
        }
        if moved:
            paths = {name: Path("Response", moved[name]) for name in charted(list(moved), section)}
            add_response_chart(model, j, paths, "", section, rank)
    labels = [(model.shocks[j], period + 1) for j in shocks for period in range(periods)]
    header = ["shock", "period", *names]
    section.tables.append(matrix_table("irf", "", header, labels, np.vstack(blocks), shown=False))


def _add_simulation(
    model: Model, calibrated: Calibrated, periods: int, context: Context, section: Section
) -> None:
    (names, slots), system = chosen(model), calibrated.system
    start, remarks = starting_deviations(model, calibrated)
    section.warnings += remarks
    if model.simulation.foreseen:
        section.warnings.append("The simulation leaves out the paths of 'varexo_det'.")
    path = draw_future(system, start, periods, context.random(model))
    levels = (path.variables + system.path(len(path.variables)))[:, slots]
    section.facts.append(
        f"The simulation has {periods:,} periods and seed {context.seed(model)}. Its random "
        "numbers are not Dynare's, so its moments agree only within sampling error."
    )
    header, labels = ["period", *names], range(1, periods + 1)
    section.tables.append(matrix_table("simulation", "", header, labels, levels, shown=False))
    if "nomoments" not in model.simulation.options:
        moments.add_simulated(model, levels, section)
