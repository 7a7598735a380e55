"""Accepting a run. Whatever can be checked without sampling is refused before it is queued."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy.orm import Session

from macrodesk import __version__
from macrodesk.forecasting.plausibility import require_plausible
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.service.audit.log import actor, record
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs import jobs, request_checks
from macrodesk.service.runs.admission import require_few_enough_draws, require_room_in_queue
from macrodesk.service.runs.estimates import finished_estimation, forecast_origin
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.plan import queue_next_stage
from macrodesk.service.runs.revision import require_revisable
from macrodesk.service.runs.schemas import (
    FollowUp,
    NewEstimation,
    NewEvaluation,
    NewForecast,
    NewRun,
    NewStability,
    RunSettings,
)
from macrodesk.service.runs.stored import source_of
from macrodesk.service.runs.tables import Join, Run
from macrodesk.service.scenarios.references import ScenarioResolver


class _Accepted(NamedTuple):
    version: ModelVersion
    vintage: Vintage
    joined: Mapping[str, Vintage]
    settings: RunSettings
    basis: Run | None = None


def submit_run(home: Home, new: NewRun) -> int:
    with home.database.reading() as session:
        run = accepted_run(home, session, new)
    with home.database.writing() as session:
        store_run(home, session, run)
    jobs.send_waiting(home)
    return run.id


def accepted_run(home: Home, session: Session, new: NewRun) -> Run:
    """It is not stored yet."""
    if isinstance(new, FollowUp):
        version, vintage, joined, settings, basis = _from_estimation(home, session, new)
    else:
        version, vintage, joined, settings, basis = _from_data(home, session, new)
    revises = new.revises if isinstance(new, NewEstimation | NewForecast) else None
    if revises:
        require_revisable(session, revises, settings.end)
    run = Run(
        kind=new.kind,
        model_version_id=version.id,
        vintage_id=vintage.id,
        joins=[Join(name=name, vintage_id=each.id) for name, each in joined.items()],
        estimation_id=basis.id if basis else None,
        converged=basis.converged if basis else None,
        settings=settings.model_copy(update={"revises": revises}).model_dump(mode="json"),
        package_version=__version__,
    )
    require_few_enough_draws(home, run)
    queue_next_stage(run)
    return run


def store_run(home: Home, session: Session, run: Run) -> int:
    """Send its jobs once the session has committed."""
    others = RunSettings.model_validate(run.settings).vintage_ids()
    # One may have been deleted while the run was checked.
    for each in (run.vintage_id, *(join.vintage_id for join in run.joins), *others):
        find(session, Vintage, each)
    require_room_in_queue(home, session, actor().name)
    run.started_by = actor().name
    session.add(run)
    session.flush()
    detail = source_of(run) + f"; a repeat of run {run.repeat_of}" * bool(run.repeat_of)
    record(session, "run.started", f"{run.kind} {run.id}", detail)
    return run.id


def _from_data(
    home: Home, session: Session, new: NewEstimation | NewEvaluation | NewStability
) -> _Accepted:
    version = find(session, ModelVersion, new.model_version_id)
    vintage = find(session, Vintage, new.vintage_id)
    if isinstance(new, NewEvaluation):
        new = request_checks.with_named_models(session, version, new)
        versions = [find(session, ModelVersion, each.model_version_id or 0) for each in new.models]
        models = list(map(linked_version, versions, (each.form for each in new.models)))
        version = versions[0]
    else:
        models = [linked_version(version, new.form)]
    names = list(dict.fromkeys(name for model in models for name in model.joins()))
    joined = joined_vintages(session, names, new.joined, vintage.simulated)
    if isinstance(new, NewEstimation):
        problem = RunInputs(version, vintage, joined, new.form, new.start, new.end).problem(home)
        resolver = ScenarioResolver(home, session, problem.sample[-1] + 1)
        settings = request_checks.of_estimation(problem, new, resolver)
    else:
        settings = request_checks.of_exercise(
            home, session, version, vintage, joined, models[0], new
        )
    kind = {} if isinstance(new, NewEvaluation) else {"model_kind": models[0].kind}
    return _Accepted(version, vintage, joined, settings.model_copy(update=kind))


def _from_estimation(home: Home, session: Session, new: FollowUp) -> _Accepted:
    basis = finished_estimation(session, new.estimation_id)
    if not isinstance(new, NewForecast):
        earlier = RunSettings.model_validate(basis.settings)
        settings = request_checks.of_follow_up(RunInputs.of(basis).problem(home), earlier, new)
        return _Accepted(basis.model_version, basis.vintage, basis.joined, settings, basis)
    vintage, joined, earlier, first, forecasts = forecast_origin(home, session, basis, new)
    resolver = ScenarioResolver(home, session, first)

    def check(settings: ForecastSettings) -> None:
        require_plausible(forecasts.preview(settings), settings)

    check(asked := resolver.resolve(new.forecast, new.saved, check))
    settings = earlier.model_copy(
        update={"forecast": asked, "saved": resolver.versions, "left_out": resolver.left_out}
    )
    return _Accepted(basis.model_version, vintage, joined, settings, basis)
