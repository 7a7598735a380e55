"""The model at the values in force at a command, by default its first `stoch_simul`."""

from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.covariance import calibrated_covariance, require_semidefinite
from macrodesk.dsge.solver import Solver
from macrodesk.errors import ModelError
from macrodesk.language.model import Calibration, Model, ShockMoment, Task
from macrodesk.statespace.responses import impulse_responses
from macrodesk.statespace.system import StateSpace

MAX_PERIODS = 10_000
_MAX_RESPONSE_VALUES = 50_000_000
_DEFAULT_PERIODS = 40


@dataclass(frozen=True)
class Calibrated:
    """`values` has the steady state filled in, and `coefficients` are the derivatives there."""

    solver: Solver
    values: Floats
    coefficients: Floats
    system: StateSpace
    warnings: list[str]


def solver_for(model: Model) -> Solver:
    task = model.simulation
    if task.obstacle:
        raise task.obstacle
    if "partial_information" in task.options:
        raise model.source.error(
            "the option 'partial_information' is not supported.", task.position
        )
    solver = Solver(model, task)
    solver.require_parameters(task.calibration.values)
    return solver


def calibrate(model: Model) -> Calibrated:
    task, solver = model.simulation, solver_for(model)
    shock_covariance = calibrated_covariance(model.shocks, task.calibration.moments)
    require_semidefinite(shock_covariance, model.shocks)
    solver.allow_for_growth(task.calibration.values)
    values, coefficients, growth = solver.linearise_on_path(task.calibration.values)
    system = StateSpace(
        *solver.solve_linearised(values, coefficients),
        states=solver.system.states,
        shock_covariance=shock_covariance,
        observed=np.array([model.slot(name) for name in model.observables], dtype=np.int64),
        error_covariance=calibrated_covariance(model.observables, task.calibration.moments),
    )
    return Calibrated(
        solver, values, coefficients, solver.growing(system, growth), solver.caveats(values)
    )


def calibrated_system(model: Model) -> StateSpace:
    return calibrate(model).system


def with_estimates(task: Task, estimates: dict[str, float], model: Model) -> Task:
    """The task with the values that an earlier estimation has left in force."""
    values, moments = task.calibration.values.copy(), list(task.calibration.moments)
    rows = [row for row in task.estimated if row.name in task.from_estimation]
    for row in rows:
        if row.kind == "parameter":
            values[model.slot(row.names[0])] = estimates[row.name]
        elif row.kind != "weight":
            moments.append(ShockMoment(row.kind, row.names, estimates[row.name]))
    if len(moments) > len(task.calibration.moments):
        # A correlation keeps its value as the deviations move.
        moments.sort(key=lambda moment: moment.kind == "corr")
    return replace(task, calibration=Calibration(values, tuple(moments)))


def at_first_simulation(model: Model) -> tuple[Model, list[str]]:
    """Takes over the values that an earlier command leaves, if they need no data. Gives remarks."""
    task = model.simulation
    earlier = [t for t in model.tasks if t.sets_parameters and t.position < task.position]
    if not earlier or not task.from_estimation:
        return model, []
    # These load SciPy's optimisers, which most files never need.
    from macrodesk.dsge.mode_file import stored_mode
    from macrodesk.dsge.parameters import estimated_parameters, prior_point

    last, remarks = earlier[-1], list[str]()
    kind, there = last.options.get("parameter_set", "prior_mean"), model.at(last)
    only_reads = (last.options.get("mode_compute"), last.options.get("mh_replic")) == ("0", "0")
    if last.name != "estimation" and kind.startswith("prior"):
        estimates = prior_point(there, kind)
        remarks.append(left_behind(last))
    elif len(earlier) == 1 and last.name == "estimation" and only_reads:
        parameters = estimated_parameters(there)
        point, remarks = stored_mode(there, np.array([p.initial for p in parameters]))
        estimates = {parameter.name: point[i] for i, parameter in enumerate(parameters)}
    else:
        remark = (
            "the responses use the calibration, not the results of 'estimation'. "
            "'macrodesk run' carries out both."
        )
        return model, [model.source.remark(remark, task.position)]
    return replace(model, simulation=with_estimates(task, estimates, model)), remarks


def left_behind(task: Task) -> str:
    return f"As in Dynare, the parameters keep the values that '{task.name}' gave them."


def calibrated_responses(
    model: Model, periods: int | None = None
) -> dict[str, dict[str, list[float]]]:
    """`{shock: {variable: path}}` for each shock that has a variance, impact first."""
    return responses_and_caveats(model, periods)[0]


def responses_and_caveats(
    model: Model, periods: int | None = None
) -> tuple[dict[str, dict[str, list[float]]], list[str]]:
    """The caveats say where Dynare's `stoch_simul` would show something else."""
    model, remarks = at_first_simulation(model)
    task, calibrated = model.simulation, calibrate(model)
    system = calibrated.system
    if not system.shock_covariance.any():
        raise ModelError(
            f"{model.source.name} gives no shock a variance, so nothing responds. "
            "Add a 'shocks' block before 'stoch_simul'."
        )
    if periods is None:
        periods = model.integer_option(task, "irf", 0, MAX_PERIODS) or _DEFAULT_PERIODS
    paths = checked_responses(system, periods)
    responses = {
        shock: {name: paths[:, j, i].tolist() for i, name in enumerate(model.variables)}
        for j, shock in enumerate(model.shocks)
        if system.shock_covariance[j, j] > 0
    }
    return responses, [*remarks, *simulation_caveats(model), *calibrated.warnings]


def simulation_caveats(model: Model) -> list[str]:
    """The options of `stoch_simul` that `calibrated_responses` does not follow."""
    task = model.simulation
    remark = "the responses are to one standard deviation, in spite of 'relative_irf'."
    relative = [model.source.remark(remark, task.position)] * ("relative_irf" in task.options)
    return relative + order_caveats(model)


def checked_responses(system: StateSpace, periods: int) -> Floats:
    if periods * system.impact.size > _MAX_RESPONSE_VALUES:
        raise ModelError(
            f"Responses over {periods:,} periods pass the limit of {_MAX_RESPONSE_VALUES:,} values."
        )
    return impulse_responses(system, periods)


def order_caveats(model: Model) -> list[str]:
    task = model.simulation
    is_written = task.position < len(model.source.text)
    order = model.integer_option(task, "order", 2 if is_written else 1)
    if model.equations.linear or order == 1:
        return []
    asked = f"order={order}" if "order" in task.options else "Dynare's default, order=2,"
    remark = f"{asked} is not supported. The results are of first order, and differ from Dynare's."
    return [model.source.remark(remark, task.position)]
