"""The forecasts that lie between an earlier run's and this one's."""

from functools import cache

from sqlalchemy.orm import Session

from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.model_data import Forecasting
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.revision import revised, split_revision
from macrodesk.forecasting.roll_forward import carried
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import parse_period
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.estimates import applied, fitted_model
from macrodesk.service.runs.inputs import problem_of
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import Run


def require_revisable(session: Session, earlier_id: int, end: str) -> None:
    """`end` is that of the later run's sample."""
    earlier = find(session, Run, earlier_id)
    if earlier.kind not in ("estimation", "forecast") or "forecast" not in earlier.artifacts:
        raise ConflictError(f"Run {earlier_id} has no finished forecast to revise.")
    then, now = parse_period(earlier.settings["end"]), parse_period(end)
    if then.freqstr != now.freqstr or then > now:
        raise ConflictError(
            f"Run {earlier_id} has data to {then}, so a run with data to {now} cannot revise it."
        )


def revision_of(home: Home, run_id: int, forecasts: Forecasting, forecast: Forecast) -> Revision:
    """`forecasts` are this run's estimates on its data, and `forecast` what it made of them."""
    with home.database.reading() as session:
        run = find(session, Run, run_id)
        settings = RunSettings.model_validate(run.settings)
        earlier = find(session, Run, settings.revises or 0)
        then, version = RunSettings.model_validate(earlier.settings), earlier.model_version
        estimation = fitted_model(home, find(session, Run, earlier.estimation_id or earlier.id))
        joined = {name: run.joined.get(name, each) for name, each in earlier.joined.items()}
        old, new = (
            databank_of(home, earlier.vintage, earlier.joined),
            databank_of(home, run.vintage, joined),
        )
    only = {"scenarios": (), "sweep": None, "events": ()}
    assumed = then.forecast.model_copy(update=only)

    @cache
    def assumed_now() -> ForecastSettings:
        return carried(assumed, parse_period(then.end) + 1, parse_period(settings.end) + 1)

    def on_revised_data() -> Forecast:
        span = then.start, then.end
        problem = problem_of(
            home, version, earlier.vintage, *span, earlier.joined, then.form, revised(old, new)
        )
        return applied(estimation, problem).forecast(assumed)

    def on_new_data() -> Forecast:
        form = settings.form if then.model_kind == settings.model_kind == "system" else then.form
        problem = problem_of(
            home, version, run.vintage, then.start, settings.end, joined, form, new
        )
        return applied(estimation, problem).forecast(assumed_now())

    between = {
        "data_revisions": on_revised_data,
        "new_data": on_new_data,
        "re_estimation": lambda: forecasts.forecast(assumed_now()),
    }
    before = Forecast.model_validate_json(home.artifacts.get(earlier.artifacts["forecast"]))
    return split_revision(before, between, forecast)
