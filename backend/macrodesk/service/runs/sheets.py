"""A run's results as tables, whatever its kind."""

from collections.abc import Callable
from typing import Any

from macrodesk.charts.document import Table
from macrodesk.equations import export as systems
from macrodesk.equations.systems.results import Convergence, Equations, Simulation
from macrodesk.families.registry import titles
from macrodesk.forecasting import export, results
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.reports import numbers
from macrodesk.reports.workbook import table_of_csv
from macrodesk.results import Result
from macrodesk.service.runs.stored import StoredResults
from macrodesk.validation import export as validation
from macrodesk.validation.results import Evaluation, Moments, Stability

_AS_CSV: list[tuple[str, type[Result], Callable[[Any], bytes]]] = [
    ("parameters", results.Summary, export.parameters_csv),
    ("responses", results.Responses, export.responses_csv),
    ("variances", results.Variances, export.variances_csv),
    ("observables", results.Observables, export.observables_csv),
    ("scores", Evaluation, validation.scores_csv),
    ("past_forecasts", Evaluation, validation.past_forecasts_csv),
    ("stability", Stability, validation.stability_csv),
    ("moments", Moments, validation.moments_csv),
    ("coefficients", Equations, lambda found: export.csv_table(*systems.equation_rows(found))),
    ("simulation", Simulation, lambda found: export.csv_table(*systems.simulation_rows(found))),
]


def outlook_tables(run: StoredResults) -> list[Table]:
    tables = []
    if run.has(results.Forecast):
        tables += numbers.forecast_tables(run.load(results.Forecast))
        tables.append(numbers.assumption_table(run.settings.forecast))
    return tables + ([numbers.revision_table(run.load(Revision))] if run.has(Revision) else [])


def tables_of(run: StoredResults) -> list[Table]:
    others = [
        table_of_csv(name, write(run.load(kind))) for name, kind, write in _AS_CSV if run.has(kind)
    ]
    if run.has(results.Decomposition):
        others.append(numbers.decomposition_table(run.load(results.Decomposition)))
    if run.has(Convergence):
        found = run.load(Convergence)
        rows = [
            (name, each.measure, *pair)
            for name, each in found.variables.items()
            for pair in zip(found.periods, each.path, strict=True)
        ]
        others.append(Table("convergence", "", ["variable", "measure", "period", "value"], rows))
    return outlook_tables(run) + others


def about(run: StoredResults) -> list[tuple[str, str]]:
    """Where the numbers come from, and what their reader must be warned of."""
    source, settings = run.provenance, run.settings
    data = {source.dataset: source.vintage} | source.joined
    kind = f", as a {titles()[source.form]}" if source.form in titles() else ""
    rows = [
        (
            "Run",
            f"{source.run_id}"
            + f", on the estimates of run {run.estimation_id}" * bool(run.estimation_id),
        ),
        ("Model", f"{source.model}, version {source.model_version}{kind}"),
        ("Data", "; ".join(f"{name}, vintage {number}" for name, number in data.items())),
        ("Sample", f"{settings.start} to {settings.end}"),
    ]
    kinds: list[Any] = [results.Summary, Revision, Evaluation, Simulation, Convergence]
    warnings = (text for kind in kinds if run.has(kind) for text in run.load(kind).warnings)
    return rows + [("Warning", text) for text in warnings]
