"""What a simulation or forecast starts from: `histval`, and the known paths of `varexo_det`."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.calibrated import Calibrated
from macrodesk.errors import listed
from macrodesk.language.model import Model, Paths


def starting_deviations(model: Model, calibrated: Calibrated) -> tuple[Floats, list[str]]:
    """Of period 0, and remarks. Without `histval` it is the steady state."""
    task, system, layout = model.simulation, calibrated.system, calibrated.solver.system
    deviations = np.zeros(len(system.steady_state))
    if task.history is None:
        return deviations, []
    symbols, zeroed = (*model.variables, *model.shocks), []
    for index in system.states[layout.slots[system.states] >= 0]:
        slot, shift = layout.slots[index], int(layout.shifts[index])
        level = task.history.get((symbols[slot], shift), 0.0)
        if (symbols[slot], shift) not in task.history and abs(calibrated.values[slot]) > 1e-9:
            zeroed.append(f"{symbols[slot]}({shift})")
        if calibrated.solver.in_logs and slot < len(model.variables):
            if level <= 0:
                message = f"'loglinear' needs a positive 'histval' for {symbols[slot]}({shift})."
                raise model.source.error(message, task.position)
            level = np.log(level)
        deviations[index] = level - system.steady_state[index]
    remark = f"As in Dynare, what 'histval' leaves out starts from zero: {listed(zeroed)}."
    return deviations, [remark] * bool(zeroed)


def filled(paths: Paths, name: str, periods: int, default: float) -> Floats:
    values = np.full(periods, default)
    for span, value in paths.get(name, ()):
        values[span.start - 1 : span.stop - 1] = value
    return values


def last_period(paths: Paths) -> int:
    return max((span[-1] for path in paths.values() for span, _ in path), default=0)


def foreseen_impulses(model: Model, calibrated: Calibrated, periods: int) -> Floats:
    """What the paths of `varexo_det` add to each variable in each period, known from period 1."""
    paths, layout = model.simulation.foreseen, calibrated.solver.system
    impulses = np.zeros((max(periods, last_period(paths)) + 1, len(layout.names)))
    if not paths:
        return impulses[:periods]
    news = np.zeros((len(impulses), len(model.shocks)))
    for name in paths:
        rest = calibrated.values[model.slot(name)]
        news[:, model.shocks.index(name)] = filled(paths, name, len(news), rest) - rest
    system, level = calibrated.system, np.ones(len(layout.names))
    if calibrated.solver.in_logs:
        level = np.exp(system.steady_state)
    transition = system.transition * level[:, None] / level[layout.states]
    current, _, lead, shock = layout.blocks(calibrated.coefficients)
    current[:, layout.states] += lead @ transition[layout.forward]
    on_next, on_news = -np.linalg.solve(current, lead), -np.linalg.solve(current, shock)
    for period in range(len(impulses) - 2, -1, -1):
        impulses[period] = on_news @ news[period] + on_next @ impulses[period + 1, layout.forward]
    return impulses[:periods] / level
