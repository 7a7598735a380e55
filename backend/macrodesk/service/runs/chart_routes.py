from typing import Annotated

from fastapi import APIRouter, Query

from macrodesk.charts.curves import DiagnosticKind, diagnostic_chart
from macrodesk.charts.decomposition import decomposition_chart
from macrodesk.charts.dynamics import variance_chart, weight_chart
from macrodesk.charts.fans import comparison_chart, fan_chart
from macrodesk.charts.panels import observables_chart, response_chart
from macrodesk.forecasting import results
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.lookup import NotFoundError
from macrodesk.service.runs.stored import Results, require_known
from macrodesk.service.web import Figure

router = APIRouter(prefix="/runs/{run_id}/charts", tags=["charts"])


@router.get("/forecast", openapi_extra=PUBLISHED)
def chart_forecast(
    run: Results, variable: str, scenario: str | None = None, alone: bool = False
) -> Figure:
    """One scenario's fan chart or, with none named, the medians of all.

    The axis spans every scenario, unless the chart is to stand `alone`.
    """
    forecast = run.load(results.Forecast)
    require_known("forecast of", variable, forecast.variables)
    if scenario is None:
        return run.figure(comparison_chart(forecast, variable, run.note))
    require_known("scenario", scenario, forecast.scenarios)
    require_known(f"forecast by '{scenario}' of", variable, forecast.scenarios[scenario].bands)
    return run.figure(fan_chart(forecast, variable, scenario, run.note, alone))


@router.get("/responses")
def chart_responses(
    run: Results, shock: str, variable: Annotated[list[str] | None, Query(max_length=60)] = None
) -> Figure:
    legend, responses = run.load(results.Legend), run.load(results.Responses)
    require_known("shock", shock, responses.bands)
    names = [require_known("variable", name, legend.variables) for name in variable or []]
    shown = [require_known("response of", name, responses.bands[shock]) for name in names]
    shown = shown or legend.main_variables
    return run.figure(response_chart(responses, legend, shock, shown, run.note))


@router.get("/decomposition")
def chart_decomposition(run: Results, variable: str) -> Figure:
    legend, decomposition = run.load(results.Legend), run.load(results.Decomposition)
    require_known("variable", variable, decomposition.variables)
    return run.figure(decomposition_chart(decomposition, legend, variable, run.note))


@router.get("/observables")
def chart_observables(run: Results) -> Figure:
    observables, legend = run.load(results.Observables), run.load(results.Legend)
    return run.figure(observables_chart(observables, legend, run.note))


@router.get("/diagnostics")
def chart_diagnostics(run: Results, kind: DiagnosticKind = "density") -> Figure:
    return run.figure(diagnostic_chart(run.load(results.Diagnostics), kind, run.note))


@router.get("/variances")
def chart_variances(
    run: Results, variable: Annotated[list[str] | None, Query(max_length=60)] = None
) -> Figure:
    legend = run.load(results.Legend)
    names = [require_known("variable", name, legend.variables) for name in variable or []]
    shown = names or legend.main_variables
    return run.figure(variance_chart(run.load(results.Variances), legend, shown, run.note))


@router.get("/weights")
def chart_weights(run: Results) -> Figure:
    """A DSGE-VAR's marginal likelihood at each weight of its grid."""
    details = run.load(results.Summary).autoregression
    if not (details and details.weights):
        raise NotFoundError("This run chose no weight on a grid.")
    return run.figure(weight_chart(details.weights, run.note))
