"""Accepting a run. Whatever can be checked without sampling is refused before it is queued."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy.orm import Session

from macrodesk import __version__
from macrodesk.service.datasets.joining import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs import jobs, vetting
from macrodesk.service.runs.plan import queue_next_stage
from macrodesk.service.runs.schemas import (
    FollowUp,
    NewEstimation,
    NewEvaluation,
    NewRun,
    NewStability,
    RunSettings,
)
from macrodesk.service.runs.subjects import problem_of, problem_of_run
from macrodesk.service.runs.tables import Join, Run
from macrodesk.service.scenarios.saved import saved_scenarios


class _Accepted(NamedTuple):
    version: ModelVersion
    vintage: Vintage
    joined: Mapping[str, Vintage]
    settings: RunSettings
    basis: Run | None = None


def submit_run(home: Home, new: NewRun) -> int:
    with home.database.reading() as session:
        if isinstance(new, FollowUp):
            version, vintage, joined, settings, basis = _from_estimation(home, session, new)
        else:
            version, vintage, joined, settings, basis = _from_data(home, session, new)
    run = Run(
        kind=new.kind,
        model_version_id=version.id,
        vintage_id=vintage.id,
        joins=[Join(name=name, vintage_id=each.id) for name, each in joined.items()],
        estimation_id=basis.id if basis else None,
        converged=basis.converged if basis else None,
        settings=settings.model_dump(mode="json"),
        package_version=__version__,
    )
    queue_next_stage(run)
    with home.database.writing() as session:
        # One may have been deleted while the run was checked.
        for each in (vintage.id, *(other.id for other in joined.values()), *settings.vintage_ids()):
            find(session, Vintage, each)
        session.add(run)
    jobs.send_waiting(home)
    return run.id


def _from_data(
    home: Home, session: Session, new: NewEstimation | NewEvaluation | NewStability
) -> _Accepted:
    version = find(session, ModelVersion, new.model_version_id)
    vintage = find(session, Vintage, new.vintage_id)
    if isinstance(new, NewEvaluation):
        new = vetting.with_named_models(session, version, new)
        versions = [find(session, ModelVersion, each.model_version_id or 0) for each in new.models]
        models = list(map(linked_version, versions, (each.form for each in new.models)))
        version = versions[0]
    else:
        models = [linked_version(version, new.form)]
    names = list(dict.fromkeys(name for model in models for name in model.joins()))
    joined = joined_vintages(session, names, new.joined, vintage.simulated)
    if isinstance(new, NewEstimation):
        problem = problem_of(home, version, vintage, new.start, new.end, joined, new.form)
        settings = vetting.of_estimation(problem, new, saved_scenarios(session))
    else:
        settings = vetting.of_exercise(home, session, version, vintage, joined, models[0], new)
    kind = {} if isinstance(new, NewEvaluation) else {"model_kind": models[0].kind}
    return _Accepted(version, vintage, joined, settings.model_copy(update=kind))


def _from_estimation(home: Home, session: Session, new: FollowUp) -> _Accepted:
    basis = find(session, Run, new.estimation_id)
    if (basis.kind, basis.status) != ("estimation", "succeeded"):
        raise ConflictError(
            f"Run {basis.id} is not a finished estimation: it is a {basis.status} {basis.kind}."
        )
    earlier, problem = RunSettings.model_validate(basis.settings), problem_of_run(home, basis)
    settings = vetting.of_follow_up(problem, earlier, new, saved_scenarios(session))
    return _Accepted(basis.model_version, basis.vintage, basis.joined, settings, basis)
