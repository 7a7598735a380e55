"""`steady`, `resid` and `check`."""

import numpy as np

from macrodesk.charts.document import Section, Table
from macrodesk.dsge.calibrated import solver_for
from macrodesk.dsge.schur import roots
from macrodesk.dynare.context import Context
from macrodesk.dynare.tables import matrix_table
from macrodesk.errors import SolutionError, counted
from macrodesk.language.model import Task


def steady(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    solver = solver_for(model)
    values = solver.steady_state.find(model.simulation.calibration.values)[0]
    section.warnings += solver.caveats(values)
    rows = [
        [name, values[model.slot(name)] + 0.0, model.labels.get(name, "")]
        for name in model.variables
    ]
    header = ["variable", "value", "label"][: 3 if any(row[2] for row in rows) else 2]
    rows = [row[: len(header)] for row in rows]
    section.tables.append(Table("steady_state", "Steady state", header, rows))


def resid(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    search, values = solver_for(model).steady_state, model.simulation.calibration.values
    if _follows_steady(task, context):
        values = search.find(values)[0]
    equations = model.equations.static or model.equations
    labels = [equations.describe(i, model.source) for i in range(len(model.variables))]
    residuals = search.residuals(values)[:, None]
    title = "Residuals of the static equations"
    section.tables.append(
        matrix_table("residuals", title, ["equation", "residual"], labels, residuals)
    )


def check(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    solver = solver_for(model)
    values, coefficients = solver.linearise(model.simulation.calibration.values)
    solver.require_finite(coefficients)
    found = roots(solver.system, coefficients)
    section.tables.append(
        Table(
            "eigenvalues",
            "Eigenvalues",
            ["modulus", "real", "imaginary"],
            np.column_stack([np.abs(found), found.real, found.imag]).tolist(),
            "The number of zero and infinite ones depends on how leads and lags are reduced.",
        )
    )
    section.warnings += solver.caveats(values)
    try:
        solver.solve_linearised(values, coefficients)
    except SolutionError as error:
        section.failure = str(error)
    else:
        count = len(solver.system.forward)
        section.facts.append(
            f"The Blanchard-Kahn conditions hold, with {counted(count, 'root')} outside the unit "
            f"circle for {counted(count, 'forward-looking variable')}."
        )


def _follows_steady(task: Task, context: Context) -> bool:
    """Whether an earlier `steady` has replaced the guess."""
    earlier = [t for t in context.linked.model.tasks if t.position < task.position]
    values = task.calibration.values
    return any(
        t.name == "steady" and np.array_equal(t.calibration.values, values, equal_nan=True)
        for t in earlier
    )
