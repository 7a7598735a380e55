"""An equation system's estimates and simulations, as sections of a report."""

from collections.abc import Callable, Sequence

from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.document import Section, Table
from macrodesk.charts.regression import regression_chart
from macrodesk.charts.systems import (
    contribution_chart,
    convergence_chart,
    deviation_chart,
    simulation_chart,
)
from macrodesk.equations import export
from macrodesk.equations.systems.results import (
    Convergence,
    EquationEstimate,
    Equations,
    Simulation,
)
from macrodesk.errors import MacrodeskError
from macrodesk.families.interface import (
    FittedModel,
)
from macrodesk.forecasting.export import csv_table
from macrodesk.forecasting.plausibility import without_implausible
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.reports import estimation as parts
from macrodesk.reports.cells import DASH, figure
from macrodesk.reports.regression import fit_text, reduction_table, tests_table

_MOST_SHOWN, _MOST_PANELS = 2, 16


def system_sections(
    estimation: FittedModel, forecast: ForecastSettings, note: str
) -> list[Section]:
    """A result that the system cannot give leaves its reason, and the others stand."""
    legend, equations = estimation.legend(), estimation.result("equations")

    def outlook() -> Section:
        found = without_implausible(estimation.forecast(forecast), forecast)
        return parts.forecast_section(found, note)

    return [
        system_section(equations),
        attempted("Forecast", outlook),
        equations_section("Long-run relations", equations, "long_run", note),
        equations_section("Behavioural equations", equations, "equation", note),
        attempted(
            "Impulse responses",
            lambda: parts.responses_section(
                estimation.result("responses"), legend, [*legend.shocks], note
            ),
        ),
        attempted("Contributions", lambda: history_section(estimation, note)),
        parts.data_section(estimation, note),
    ]


def attempted(title: str, make: Callable[[], Section]) -> Section:
    try:
        return make()
    except MacrodeskError as error:
        return Section(title, warnings=[f"{title}: {error}"])


def system_section(equations: Equations) -> Section:
    rows = [
        [
            ", ".join(block.variables),
            f"Simultaneous, iterating on {', '.join(block.feedback)}"
            if block.feedback
            else "One after another",
        ]
        for block in equations.blocks
    ]
    identities = [[each.text] for each in equations.equations if each.kind == "identity"]
    return Section(
        "The system",
        facts=[
            f"{len(equations.equations)} equations, of which {len(identities)} are identities. "
            f"Exogenous: {', '.join(equations.exogenous) or 'none'}."
        ],
        warnings=list(equations.warnings),
        parts=[
            Table("", "", ["Identities"], identities, labels=1, wraps=True, shown=bool(identities)),
            Table("", "", ["Blocks, in their order", "Solved"], rows, labels=2, wraps=True),
        ],
        files=parts.as_file(equations)
        | {"coefficients.csv": csv_table(*export.equation_rows(equations))},
    )


def equations_section(title: str, equations: Equations, kind: str, note: str) -> Section:
    mine = [each for each in equations.equations if each.kind == kind]
    section = Section(title, facts=["There are none."] * (not mine))
    for equation in mine:
        section.parts.append(equation_table(equation))
        if regression := equation.regression:
            section.parts += [tests_table(regression), reduction_table(regression)]
            section.folded.append(
                (f"The fit: {equation.label}", regression_chart(regression, "fit", note))
            )
    return section


def equation_table(equation: EquationEstimate) -> Table:
    regression = equation.regression
    compares = any(
        c.source != "published" and c.published is not None for c in equation.coefficients
    )
    rows = [
        [each.term, each.source, figure(each.value), figure(each.std_error)]
        + [DASH if each.published is None else f"{each.published:g} ({each.published_error:g})"]
        * compares
        for each in equation.coefficients
    ]
    header = ["Term", "Source", "Coefficient", "Std. error", *["Published"] * compares]
    left = regression.dependent if regression else equation.text.split("~")[0].strip()
    remark = (
        f"{' '.join(regression.facts)} {fit_text(regression)}" if regression else "Not estimated."
    )
    return Table("", f"{equation.label}: {left}", header if rows else [], rows, remark, labels=2)


def history_section(estimation: FittedModel, note: str) -> Section:
    history, legend = estimation.result("decomposition"), estimation.legend()
    section = Section("Contributions", files=parts.as_file(history))
    for rank, name in enumerate(legend.main_variables):
        chart = decomposition_chart(history, legend, name, note)
        if rank < _MOST_SHOWN:
            section.charts.append(chart)
        else:
            section.folded.append((legend.variables[name], chart))
    return section


def simulation_section(simulation: Simulation, note: str, title: str = "Simulation") -> Section:
    inputs = [name for name, each in simulation.variables.items() if each.role != "endogenous"]
    shown = [*simulation.main_variables, *inputs][:_MOST_PANELS]
    section = Section(
        title,
        facts=list(simulation.facts),
        warnings=list(simulation.warnings),
        parts=[[simulation_chart(simulation, shown, note)], _errors_table(simulation, shown)],
        files={"simulation.csv": csv_table(*export.simulation_rows(simulation))}
        | parts.as_file(simulation),
    )
    if simulation.variables[shown[0]].deviation:
        section.charts.append(deviation_chart(simulation, shown, note))
    if split := [name for name in shown if simulation.variables[name].interaction]:
        section.charts += [
            contribution_chart(simulation, name, note) for name in split[:_MOST_SHOWN]
        ]
        section.files["contributions.csv"] = csv_table(*export.contribution_rows(simulation))
    return section


def convergence_section(convergence: Convergence, note: str) -> Section:
    rows = [
        [
            each.label,
            "Growth, % a year" if each.measure == "growth" else "Level",
            figure(each.long_run),
            "never" if each.settles_after is None else f"{each.settles_after:,}",
        ]
        for each in convergence.variables.values()
    ]
    section = Section(
        "Convergence",
        facts=[convergence.verdict] * convergence.converged + convergence.facts,
        warnings=[convergence.verdict] * (not convergence.converged) + convergence.warnings,
        files={"convergence.csv": csv_table(*export.convergence_rows(convergence))},
    )
    if rows:
        header = ["Variable", "Measure", "In the long run", "Periods to settle"]
        flagged = [place for place, row in enumerate(rows) if row[-1] == "never"]
        section.parts += [
            [convergence_chart(convergence, convergence.main_variables[:_MOST_PANELS], note)],
            Table("", "", header, rows, flagged=flagged, labels=2),
        ]
    return section


def _errors_table(simulation: Simulation, names: Sequence[str]) -> Table:
    rows = [
        [each.label, each.unit, figure(each.rmse)]
        for each in map(simulation.variables.__getitem__, names)
        if each.rmse is not None and each.role == "endogenous"
    ]
    is_historical = all(value is not None for value in simulation.variables[names[0]].actual[:2])
    header = ["Against the data", "Unit", "Root mean squared error"]
    return Table("", "", header, rows, labels=2, shown=bool(rows) and is_historical)
