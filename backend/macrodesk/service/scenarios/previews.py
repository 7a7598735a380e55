"""A quick look at scenarios, while they are being written."""

from pydantic import ConfigDict, Field
from sqlalchemy.orm import Session

from macrodesk.charts.scenarios import preview_chart
from macrodesk.charts.style import caveat
from macrodesk.forecasting.plausibility import require_plausible
from macrodesk.forecasting.results import Preview
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.service.home import Home
from macrodesk.service.runs.estimates import finished_estimation, forecast_origin
from macrodesk.service.runs.schemas import FromEstimation, Provenance, SavedNames
from macrodesk.service.runs.stored import provenance_of, require_known, source_of
from macrodesk.service.scenarios.references import ScenarioResolver, left_out_warnings
from macrodesk.service.web import Figure
from macrodesk.specification import Specification

_CHEAP = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}
_USUAL_PANELS = 4


class PreviewChart(Specification):
    """By default of the first four outputs."""

    variables: tuple[str, ...] = Field(default=(), max_length=12)
    difference: bool = False


class NewPreview(FromEstimation):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"estimation_id": 1, "forecast": {"scenarios": [_CHEAP]}}]}  # type: ignore[list-item]
    )

    forecast: ForecastSettings = ForecastSettings()
    saved: SavedNames = ()
    chart: PreviewChart | None = None


class RunPreview(Preview):
    provenance: Provenance
    chart: Figure | None = None


def preview_of(home: Home, session: Session, new: NewPreview) -> RunPreview:
    run = finished_estimation(session, new.estimation_id)
    vintage, joined, _, first, forecasts = forecast_origin(home, session, run, new)
    resolver = ScenarioResolver(home, session, first)
    settings = resolver.resolve(
        new.forecast, new.saved, lambda each: require_plausible(forecasts.preview(each), each)
    )
    preview = forecasts.preview(settings.model_copy(update={"sweep": None}))
    require_plausible(preview, settings)
    preview.scenarios["baseline"].warnings.extend(left_out_warnings(resolver.left_out))
    used = [vintage, *joined.values()]
    provenance = provenance_of(run).model_copy(
        update={
            "dataset": vintage.dataset_name,
            "vintage": vintage.number,
            "joined": {each.dataset_name: each.number for each in joined.values()},
            "simulated": run.simulated or any(each.simulated for each in used),
        }
    )
    chart = None
    if new.chart:
        names = [require_known("forecast of", n, preview.variables) for n in new.chart.variables]
        shown = names or list(preview.variables)[:_USUAL_PANELS]
        note = caveat(provenance.simulated, provenance.converged)
        figure = preview_chart(preview, shown, new.chart.difference, note)
        chart = Figure.of(figure, source_of(run, used))
    return RunPreview(**dict(preview), provenance=provenance, chart=chart)
