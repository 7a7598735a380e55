"""The results that only an equation system has."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from macrodesk.charts import systems as charts
from macrodesk.charts.regression import RegressionChart, regression_chart
from macrodesk.equations import export
from macrodesk.equations.systems.results import Convergence, Equations, Simulation
from macrodesk.forecasting.export import csv_table
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import Results, require_known
from macrodesk.service.web import Figure

router = APIRouter(prefix="/runs/{run_id}", tags=["equation systems"])

Variables = Annotated[list[str] | None, Query(max_length=60)]


class RunEquations(Equations):
    provenance: Provenance


class RunSimulation(Simulation):
    provenance: Provenance


class RunConvergence(Convergence):
    provenance: Provenance


@router.get("/equations")
def get_equations(run: Results) -> RunEquations:
    """Each equation's coefficients and tests, and the blocks in which they are solved."""
    return RunEquations(**dict(run.load(Equations)), provenance=run.provenance)


@router.get("/simulation")
def get_simulation(run: Results) -> RunSimulation:
    return RunSimulation(**dict(run.load(Simulation)), provenance=run.provenance)


@router.get("/convergence")
def get_convergence(run: Results) -> RunConvergence:
    return RunConvergence(**dict(run.load(Convergence)), provenance=run.provenance)


@router.get("/coefficients.csv", response_class=Response)
def download_equations(run: Results) -> Response:
    return run.as_csv("coefficients", csv_table(*export.equation_rows(run.load(Equations))))


@router.get("/simulation.csv", response_class=Response)
def download_simulation(run: Results) -> Response:
    return run.as_csv("simulation", csv_table(*export.simulation_rows(run.load(Simulation))))


@router.get("/charts/equation")
def chart_equation(run: Results, variable: str, kind: RegressionChart = "fit") -> Figure:
    found = {e.variable: e.regression for e in run.load(Equations).equations if e.regression}
    regression = found[require_known("regression for", variable, found)]
    return run.figure(regression_chart(regression, kind, run.note))


@router.get("/charts/simulation")
def chart_simulation(run: Results, variable: Variables = None, deviation: bool = False) -> Figure:
    """The paths or, with `deviation`, their differences from the baseline."""
    found = run.load(Simulation)
    names = [require_known("variable", name, found.variables) for name in variable or []]
    chart = charts.deviation_chart if deviation else charts.simulation_chart
    return run.figure(chart(found, names or found.main_variables, run.note))


@router.get("/charts/contributions")
def chart_contributions(run: Results, variable: str) -> Figure:
    found = run.load(Simulation)
    require_known("variable", variable, found.variables)
    return run.figure(charts.contribution_chart(found, variable, run.note))


@router.get("/charts/convergence")
def chart_convergence(run: Results, variable: Variables = None) -> Figure:
    found = run.load(Convergence)
    names = [require_known("variable", name, found.variables) for name in variable or []]
    return run.figure(charts.convergence_chart(found, names or found.main_variables, run.note))
