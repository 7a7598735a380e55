"""The model at the values in force at its first `stoch_simul`."""

import numpy as np

from macrodesk.dsge.covariance import calibrated_covariance, require_semidefinite
from macrodesk.dsge.solver import Solver
from macrodesk.errors import ModelError
from macrodesk.language.model import Model
from macrodesk.statespace.responses import impulse_responses
from macrodesk.statespace.system import StateSpace

_DEFAULT_PERIODS = 40
_UNSUPPORTED_OPTIONS = ("partial_information", "qz_criterium")


def calibrated_system(model: Model) -> StateSpace:
    task = model.simulation
    for option in _UNSUPPORTED_OPTIONS:
        if option in task.options:
            raise model.source.error(f"the option '{option}' is not supported.", task.position)
    solver = Solver(model)
    solver.require_parameters(task.calibration.values)
    shock_covariance = calibrated_covariance(model.shocks, task.calibration.moments)
    require_semidefinite(shock_covariance, model.shocks)
    # For one solution, QZ costs less than loading the doubling kernel.
    solution = solver.solve(
        task.calibration.values, quick=False, in_logs="loglinear" in task.options
    )
    return StateSpace(
        *solution,
        states=solver.system.states,
        shock_covariance=shock_covariance,
        observed=np.array([model.slot(name) for name in model.observables], dtype=np.int64),
        error_covariance=calibrated_covariance(model.observables, task.calibration.moments),
    )


def calibrated_responses(
    model: Model, periods: int | None = None
) -> dict[str, dict[str, list[float]]]:
    """`{shock: {variable: path}}` for each shock that has a variance, impact first."""
    system = calibrated_system(model)
    if not system.shock_covariance.any():
        raise ModelError(
            f"{model.source.name} gives no shock a variance, so nothing responds. "
            "Add a 'shocks' block before 'stoch_simul'."
        )
    if periods is None:
        periods = model.integer_option(model.simulation, "irf", 0) or _DEFAULT_PERIODS
    paths = impulse_responses(system, periods)
    return {
        shock: {name: paths[:, j, i].tolist() for i, name in enumerate(model.variables)}
        for j, shock in enumerate(model.shocks)
        if system.shock_covariance[j, j] > 0
    }


def simulation_caveats(model: Model) -> list[str]:
    """Where Dynare's `stoch_simul` would show something other than these responses."""
    task, remarks = model.simulation, []
    if not model.equations.linear and model.integer_option(task, "order", 1) > 1:
        remarks.append("the responses are of first order, whatever 'order' says.")
    if "relative_irf" in task.options:
        remarks.append("the responses are to one standard deviation, in spite of 'relative_irf'.")
    if model.estimation.position < task.position:
        remarks.append("the responses use the calibration, not the results of 'estimation'.")
    return [model.source.remark(remark, task.position) for remark in remarks]
