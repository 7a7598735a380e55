"""The forecasts that lie between an earlier run's and this one's."""

from dataclasses import replace
from functools import cache

from sqlalchemy.orm import Session

from macrodesk.families.interface import Problem
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.data_news import Linear, Step, linear_steps, stepwise
from macrodesk.forecasting.model_data import Forecaster
from macrodesk.forecasting.results import Forecast, Preview
from macrodesk.forecasting.revision import revised, split_revision
from macrodesk.forecasting.roll_forward import carried
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.databank import Databank
from macrodesk.series.periods import parse_period
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.estimates import fitted_model
from macrodesk.service.runs.inputs import RunInputs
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


def revision_of(home: Home, run_id: int, forecasts: Forecaster, forecast: Forecast) -> Revision:
    """`forecasts` are this run's estimates on its data, and `forecast` what it made of them."""
    with home.database.reading() as session:
        run = find(session, Run, run_id)
        settings = RunSettings.model_validate(run.settings)
        earlier = find(session, Run, settings.revises or 0)
        then, inputs = RunSettings.model_validate(earlier.settings), RunInputs.of(earlier)
        estimation = fitted_model(home, find(session, Run, earlier.estimation_id or earlier.id))
        joined = {name: run.joined.get(name, each) for name, each in earlier.joined.items()}
        old, new = (
            databank_of(home, earlier.vintage, earlier.joined),
            databank_of(home, run.vintage, joined),
        )
    assumed = then.forecast.baseline_only()

    @cache
    def assumed_now() -> ForecastSettings:
        return carried(assumed, parse_period(then.end) + 1, parse_period(settings.end) + 1)

    @cache
    def on_revised_data() -> Forecaster:
        return estimation.on(inputs.problem(home, revised(old, new)))

    def problem_on(data: Databank, end: str | None) -> Problem:
        form = then.form and then.form.for_data_of(settings.form)
        return replace(inputs.on(run.vintage, joined, end), form=form).problem(home, data)

    @cache
    def on_new_data() -> Forecaster:
        return estimation.on(problem_on(new, settings.end))

    def preview_on(data: Databank) -> Preview:
        problem = problem_on(data, None)
        if str(problem.sample[-1]) > settings.end:
            problem = problem_on(data, settings.end)
        carried_on = carried(assumed, parse_period(then.end) + 1, problem.sample[-1] + 1)
        return estimation.on(problem).preview(carried_on)

    def steps() -> list[Step]:
        earlier, later = on_revised_data(), on_new_data()
        # A model that reads the months past its sample has more data than its filter sees.
        if (
            isinstance(earlier, Linear)
            and isinstance(later, Linear)
            and not estimation.problem.reads_on
        ):
            return linear_steps(earlier, later, assumed.horizon)
        return stepwise(revised(old, new), new, estimation.problem.recipe, preview_on)

    between = {
        "data_revisions": lambda: on_revised_data().forecast(assumed),
        "new_data": lambda: on_new_data().forecast(assumed_now()),
        "re_estimation": lambda: forecasts.forecast(assumed_now()),
    }
    before = Forecast.model_validate_json(home.artifacts.get(earlier.artifacts["forecast"]))
    return split_revision(before, between, forecast, steps)
