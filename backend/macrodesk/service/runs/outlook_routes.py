"""What a forecast gives beyond its fans, and all of a run's numbers as one workbook."""

from typing import Literal

from fastapi import APIRouter, Response

from macrodesk.charts import scenarios as charts
from macrodesk.charts.decomposition import explanation_chart
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.export import csv_table
from macrodesk.forecasting.results import Forecast, Legend
from macrodesk.reports.workbook import workbook
from macrodesk.series.export import MEDIA_TYPES
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.lookup import NotFoundError
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.sheets import about, tables_of
from macrodesk.service.runs.stored import Results, require_known
from macrodesk.service.web import Figure, download

router = APIRouter(prefix="/runs/{run_id}", tags=["results"])


class RunRevision(Revision):
    provenance: Provenance


@router.get("/revision", openapi_extra=PUBLISHED)
def get_revision(run: Results) -> RunRevision:
    """What changed since the run that this one `revises`."""
    return RunRevision(**dict(run.load(Revision)), provenance=run.provenance)


@router.get("/results.xlsx", response_class=Response)
def download_workbook(run: Results) -> Response:
    content = workbook(tables_of(run), about(run), run.note)
    return download(content, f"{run.file_stem('results')}.xlsx", MEDIA_TYPES["xlsx"])


@router.get("/tables/{name}.csv", response_class=Response)
def download_table(run: Results, name: str) -> Response:
    """One sheet of the workbook, such as `annual`, `difference`, `probabilities` or `sweep`."""
    tables = {table.name: table for table in tables_of(run)}
    table = tables[require_known("table", name, tables)]
    return run.as_csv(name, csv_table(table.header, table.rows))


@router.get("/charts/scenario", tags=["charts"], openapi_extra=PUBLISHED)
def chart_scenario(
    run: Results,
    variable: str,
    scenario: str,
    kind: Literal["difference", "contributions"] = "difference",
) -> Figure:
    """A scenario's difference from the baseline: with its bands, or by shock."""
    forecast = run.load(Forecast)
    outcome = forecast.scenarios[require_known("scenario", scenario, forecast.scenarios)]
    require_known(f"{kind} in '{scenario}' of", variable, getattr(outcome, kind))
    if kind == "difference":
        return run.figure(charts.difference_chart(forecast, variable, scenario, run.note))
    legend = run.load(Legend) if run.has(Legend) else None
    return run.figure(charts.contribution_chart(forecast, variable, scenario, run.note, legend))


@router.get("/charts/explanation", tags=["charts"])
def chart_explanation(
    run: Results, variable: str, kind: Literal["causes", "terms"] = "causes"
) -> Figure:
    """A structural model's baseline: an output by its causes, or an equation term by term."""
    if (found := run.load(Forecast).explanation) is None:
        raise NotFoundError("Only the forecast of a DSGE or projection model has an explanation.")
    among = found.causes if kind == "causes" else found.terms
    explained = among[require_known(f"{kind} of", variable, among)]
    return run.figure(explanation_chart(found.periods, explained, f"by its {kind}", run.note))


@router.get("/charts/sweep", tags=["charts"], openapi_extra=PUBLISHED)
def chart_sweep(run: Results, variable: str, period: str | None = None) -> Figure:
    """The outcome against the swept value: in one period or year, or else in each year."""
    forecast = run.load(Forecast)
    if forecast.sweep is None:
        raise NotFoundError("This run has no sweep.")
    shown = forecast.variables[require_known("forecast of", variable, forecast.variables)]
    if period is not None:
        require_known("period", period, shown.periods + shown.years)
    return run.figure(charts.sweep_chart(forecast, variable, period, run.note))


@router.get("/charts/revision", tags=["charts"], openapi_extra=PUBLISHED)
def chart_revision(run: Results, variable: str) -> Figure:
    revision = run.load(Revision)
    require_known("revision of", variable, revision.variables)
    return run.figure(charts.revision_chart(revision, variable, run.note))
