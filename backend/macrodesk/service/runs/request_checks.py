"""Checking each kind of request, and settling all that it leaves open."""

import datetime
from collections.abc import Mapping

from sqlalchemy.orm import Session

from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import MacrodeskError
from macrodesk.families.interface import (
    ForecastModel,
    Problem,
)
from macrodesk.families.registry import named_kinds
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.databank import OWN
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.runs.inputs import exercise_of
from macrodesk.service.runs.schemas import (
    Contender,
    NewConvergence,
    NewEstimation,
    NewEvaluation,
    NewMoments,
    NewSimulation,
    NewStability,
    RunSettings,
)
from macrodesk.service.scenarios.references import ScenarioResolver
from macrodesk.validation.moments import chosen_data
from macrodesk.validation.origins import samples_of, vintages_by_period
from macrodesk.validation.settings import MODEL_POOL, POOL


def of_estimation(problem: Problem, new: NewEstimation, resolver: ScenarioResolver) -> RunSettings:
    """Where the forecast is an optional result, only one that is asked for must be possible."""
    sampling = problem.family.settled(new.sampling)
    problem.require_estimable(sampling)
    check = problem.forecast_check()
    usual = {"horizon": problem.family.usual_horizon}
    asked = new.forecast.model_copy(
        update={} if "horizon" in new.forecast.model_fields_set else usual
    )
    forecast = resolver.resolve(asked, new.saved, check)
    is_asked = new.forecast.model_fields_set or new.saved is not None
    if is_asked or "forecast" not in problem.family.optional_results:
        check(forecast)
    return RunSettings(
        start=str(problem.sample[0]),
        end=str(problem.sample[-1]),
        sampling=sampling,
        forecast=forecast,
        saved=resolver.versions,
        left_out=resolver.left_out,
        form=problem.form,
        jobs=problem.grid_size,
    )


def of_follow_up(
    problem: Problem, earlier: RunSettings, new: NewMoments | NewSimulation | NewConvergence
) -> RunSettings:
    # Each holds its settings under the name of its kind.
    problem.check_analysis(new.kind, asked := getattr(new, new.kind))
    if isinstance(new, NewMoments):
        chosen_data(problem, new.moments)
    return earlier.model_copy(update={new.kind: asked})


def with_named_models(session: Session, version: ModelVersion, new: NewEvaluation) -> NewEvaluation:
    named: list[Contender] = []
    for each in new.models or (Contender(),):
        stored = find(session, ModelVersion, each.model_version_id or version.id)
        name = each.name or (
            each.form.kind if each.form and each.form.kind in named_kinds() else stored.name
        )
        name = MODEL_POOL if name == POOL and not each.name else name
        if name in (other.name for other in named):
            raise MacrodeskError(f"Two models are named '{name}'. Give each a 'name' of its own.")
        named.append(each.model_copy(update={"name": name, "model_version_id": stored.id}))
    return new.model_copy(update={"models": tuple(named)})


def of_exercise(
    home: Home,
    session: Session,
    version: ModelVersion,
    vintage: Vintage,
    joined: Mapping[str, Vintage],
    first: ForecastModel,
    new: NewEvaluation | NewStability,
) -> RunSettings:
    data = databank_of(home, vintage, joined)
    whole = first.sample_of(data, new.start, new.end)
    asked: dict[str, object] = (
        {"form": new.form, "stability": new.stability} if isinstance(new, NewStability) else {}
    )
    if isinstance(new, NewEvaluation):
        asked = {"models": new.models, "evaluation": new.evaluation}
        if new.evaluation.use_vintages and not new.evaluation.looks_ahead:
            periods = whole[whole.get_loc(samples_of(whole, new.evaluation)[0][-1]) :]
            by_dataset = {
                name: vintages_by_period(
                    _earlier(session, each), periods, new.evaluation.months_after
                )
                for name, each in {OWN: vintage, **joined}.items()
            }
            asked["vintages"] = {
                period: {name: ids[period] for name, ids in by_dataset.items() if period in ids}
                for period in sorted(set().union(*by_dataset.values()))
            }
    usual = {"sampling": Sampling(), "forecast": ForecastSettings()}
    settings = RunSettings.checked("Run", start=str(whole[0]), end=str(whole[-1]), **usual, **asked)
    exercise = exercise_of(home, session, version, data, settings)
    exercise.check()
    return settings.model_copy(update={"jobs": exercise.jobs})


def _earlier(session: Session, vintage: Vintage) -> list[tuple[datetime.date, int]]:
    """Simulated vintages never stand in for real ones, nor the other way round."""
    dated = timeline.by_date(session, vintage.dataset, vintage.date)
    return [(each.date, each.id) for each in dated if each.simulated == vintage.simulated]
