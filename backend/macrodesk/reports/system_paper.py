"""The exercises of an equation system's paper, with its figures beside ours."""

from collections.abc import Callable
from functools import partial

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.document import Section, Table
from macrodesk.charts.panels import grid
from macrodesk.charts.regression import regression_chart
from macrodesk.charts.style import INK, caveat, colour, period_axis
from macrodesk.equations.systems.settings import SimulationSettings
from macrodesk.errors import MacrodeskError
from macrodesk.families.stages import Progress
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.replication.equation_system import SystemExercises
from macrodesk.reports import estimation as parts
from macrodesk.reports import system
from macrodesk.reports.cells import DASH, figure
from macrodesk.reports.regression import coefficient_table, tests_table
from macrodesk.reports.validation import evaluation_section
from macrodesk.series.periods import labels_of
from macrodesk.series.series import Series

_TESTS = {"sigma": "Standard error of the equation", "long_run_variance": "Long-run variance"}


def paper_sections(
    exercises: SystemExercises, simulated: bool, on_progress: Progress
) -> list[Section]:
    """An exercise that the data does not allow leaves its reason, and the others stand."""
    report, paper, estimation = (
        _Report(exercises, simulated),
        exercises.paper,
        exercises.estimation,
    )
    note, evaluating = caveat(simulated, True), partial(on_progress, "Forecasting from each origin")
    static = paper.history.model_copy(update={"kind": "static", "replications": 0})
    forecast = ForecastSettings(seed=exercises.seed)
    makers: dict[str, Callable[[], Section]] = {
        "The system": report.overview,
        "Data work": report.data_work,
        "Long-run relations": partial(report.equations, "long_run"),
        "Short-run equations": partial(report.equations, "equation"),
        "General to specific": report.reductions,
        "Convergence": lambda: system.convergence_section(
            estimation.convergence(paper.convergence), note
        ),
        "Stochastic stability": partial(report.simulation, paper.outlook),
        "Impulse responses": report.responses,
        "Static simulation": partial(report.simulation, static),
        "Dynamic simulation": partial(report.simulation, paper.history),
        "Forecasts as in the paper": partial(report.evaluation, True, evaluating),
        "Forecasts without looking ahead": partial(report.evaluation, False, evaluating),
        "Forecast": lambda: parts.forecast_section(estimation.forecast(forecast), note),
        "Contributions": lambda: system.history_section(estimation, note),
        "Data": lambda: parts.data_section(estimation, note),
    }
    sections, told = [], set[str]()
    for done, (title, make) in enumerate(makers.items()):
        on_progress(title, done / len(makers))
        sections.append(section := system.attempted(title, make))
        section.title = title
        section.facts += [f"The paper: {paper.findings[title]}"] if title in paper.findings else []
        section.warnings = [warning for warning in section.warnings if warning not in told]
        told.update(section.warnings)
    return sections


class _Report:
    def __init__(self, exercises: SystemExercises, simulated: bool) -> None:
        self._replicator, self._paper, self._simulated = exercises, exercises.paper, simulated
        self._note = caveat(simulated, True)

    def overview(self) -> Section:
        section = system.system_section(self._replicator.estimation.equations)
        section.facts += self._paper.remarks
        equations = self._replicator.estimation.equations.equations
        section.parts += [system.equation_table(each) for each in equations if each.coefficients]
        return section

    def data_work(self) -> Section:
        exercises, section = self._replicator, Section("")
        actual, trend = exercises.series("non_oil_gdp"), exercises.series("potential_output")
        pairs = [("Non-oil GDP and its trend", actual, trend)]
        made = exercises.estimation.problem.recipe.observables
        for asked in (
            each for each in self._paper.interpolated if not made[each.variable].stand_in
        ):
            actual, spread, rho = exercises.interpolated(asked)
            misses = spread.over(actual.start, actual.stop) / actual.values - 1
            section.facts.append(
                f"{actual.name}: Chow-Lin on its annual sums, with rho {rho:.2f}, misses the "
                f"quarterly series by {100 * np.nanmedian(np.abs(misses)):.1f}% at the median."
            )
            pairs.append((f"{actual.name}, by Chow-Lin", actual, spread))
        panels = [
            (title, [_line(data, "Data", INK), _line(made, "Made", colour(0))])
            for title, data, made in pairs
        ]
        chart = grid(
            panels,
            "Series that the paper constructs",
            "In the data's units",
            self._note,
            keyed=True,
        )
        section.charts.append(
            chart.update_xaxes(period_axis(labels_of(exercises.estimation.problem.sample), 4))
        )
        return section

    def equations(self, kind: str) -> Section:
        afresh = self._replicator.afresh.equations
        section = system.equations_section("", afresh, kind, self._note)
        section.facts.append("Here every coefficient that the data allows is estimated anew.")
        section.warnings += afresh.warnings
        rows = []
        for equation in (each for each in afresh.equations if each.kind == kind):
            found = equation.regression.model_dump() if equation.regression else {"tests": {}}
            for name, value in self._paper.published_tests.get(equation.variable, {}).items():
                test = found["tests"].get(name, {"title": name.replace("_", " ").title()})
                here = found.get(name, test.get("statistic"))
                rows.append(
                    [equation.label, _TESTS.get(name, test["title"]), f"{value:g}", figure(here)]
                )
        header = ["Equation", "Statistic", "Paper", "Here"]
        section.parts.append(Table("", "Beside the paper", header, rows, labels=2))
        return section

    def reductions(self) -> Section:
        level = 100 * (self._paper.reduction.reduce or 0)
        section = Section(
            "", facts=[f"From four lags, the longest first, at the {level:g}% level."]
        )
        for name in self._paper.general:
            label = self._replicator.estimation.fitted.system.label(name)
            try:
                found = self._replicator.reduced(name)
            except MacrodeskError as error:
                section.warnings.append(f"{label}: {error}")
                continue
            section.warnings += [f"{label}: {warning}" for warning in found.warnings]
            table = coefficient_table(found)
            remark = f"{found.facts[0]} {found.facts[-1]} {table.note}"
            titled = Table(
                "", f"{label}: {found.dependent}", table.header, table.rows, remark, labels=1
            )
            section.parts += [titled, tests_table(found)]
            section.folded.append(
                (f"The path: {label}", regression_chart(found, "reduction", self._note))
            )
        return section

    def simulation(self, settings: SimulationSettings) -> Section:
        found = self._replicator.simulated(settings)
        main = {name: found.variables[name] for name in found.main_variables}
        unchanged = {"baseline": None, "deviation": None, "deviation_bands": None}
        shown = {name: each.model_copy(update=unchanged) for name, each in main.items()}
        return system.simulation_section(found.model_copy(update={"variables": shown}), self._note)

    def responses(self) -> Section:
        exercises, estimation = self._replicator, self._replicator.estimation
        legend, found = estimation.legend(), exercises.responses()
        section = parts.responses_section(
            estimation.responses(), legend, [*legend.shocks], self._note
        )
        section.charts += [chart for _, chart in section.folded]
        section.folded.clear()
        names = list(found.in_percent)
        rows = [
            [
                legend.shocks[each.shock],
                each.words,
                f"{each.value:g}",
                f"{found.paths[each.shock][names.index(each.variable), each.quarter - 1, 0]:.2f}",
            ]
            for each in self._paper.published_responses
        ]
        multiplier = exercises.multiplier("budget_investment", "non_oil_gdp", "cpi", "2005")
        shock = legend.shocks["budget_investment"]
        rows.append(
            [
                shock,
                "Impact multiplier",
                f"{self._paper.published_multiplier:g}",
                figure(multiplier, ".2f"),
            ]
        )
        remark = "The paper's cumulative changes are read as per cent of the baseline's level."
        section.parts.append(
            Table(
                "", "Beside the paper", ["Shock", "Effect", "Paper", "Here"], rows, remark, labels=2
            )
        )
        return section

    def evaluation(self, looks_ahead: bool, on_progress: Callable[[float], None]) -> Section:
        found = self._replicator.evaluation(looks_ahead, on_progress)
        section = evaluation_section(found, caveat(self._simulated, True, looks_ahead))
        labels = {n: o.label for n, o in self._replicator.estimation.problem.recipe.outputs.items()}
        rows = []
        for name, published in self._paper.published_accuracy.items():
            scores = (
                found.variables[name].scores.get(self._paper.title)
                if name in found.variables
                else None
            )
            here = (
                [figure(each.relative_rmsfe, ".2f") for each in scores]
                if scores
                else [DASH] * len(published)
            )
            label = labels.get(name) or self._replicator.estimation.fitted.system.label(name)
            rows.append([label, *(f"{a} ({b:.2f})" for a, b in zip(here, published, strict=True))])
        header = ["Here (paper)", *(f"{h} ahead" for h in found.settings.horizons)]
        section.parts.insert(0, Table("", "RMSFE over the best AR's", header, rows, labels=1))
        return section


def _line(series: Series, name: str, hue: str) -> go.Scatter:
    line = {"color": hue, "width": 1.6}
    return go.Scatter(
        x=labels_of(series.periods()), y=series.values.tolist(), name=name, mode="lines", line=line
    )
