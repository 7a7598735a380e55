"""One pass of the scheduler. Each step is a transaction that may be taken again, or by another.

After downtime, only the latest due time fires, and the earlier ones are recorded as missed. A due
time that finds the last firing still open is skipped. A new vintage waits for it instead.
"""

import logging
import secrets
from collections import deque
from datetime import datetime
from itertools import chain, takewhile

from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError, counted
from macrodesk.forecasting.roll_forward import carried
from macrodesk.series.periods import parse_period
from macrodesk.service.audit.log import Actor, acting, record
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs import jobs
from macrodesk.service.runs.estimates import finished_estimation
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.outlooks import request_for
from macrodesk.service.runs.submit import accepted_run, store_run
from macrodesk.service.runs.tables import OPEN_STATUSES, Run
from macrodesk.service.scenarios.references import ScenarioResolver
from macrodesk.service.schedules.clock import times_after
from macrodesk.service.schedules.schemas import ScheduleDefinition
from macrodesk.service.schedules.tables import OPEN_FIRINGS, Firing, Schedule
from macrodesk.service.tables import now

log = logging.getLogger(__name__)


def advance(home: Home, moment: datetime | None = None) -> None:
    moment = moment or now()
    with home.database.writing() as session:
        _note_endings(session, moment)
        for schedule in session.scalars(select(Schedule).filter_by(paused=False)).all():
            _fire_by_vintage(session, schedule, moment)
            _fire_by_cron(session, schedule, moment)
        waiting = session.scalars(select(Firing.id).filter_by(status="waiting")).all()
    for firing_id in waiting:
        _start(home, firing_id, moment)


def fire_now(home: Home, schedule_id: int) -> int:
    """A paused schedule fires too."""
    with home.database.writing() as session:
        _note_endings(session, moment := now())
        schedule = find(session, Schedule, schedule_id)
        if _is_busy(session, schedule):
            raise ConflictError(
                f"The schedule '{schedule.name}' is still running. Wait, or cancel its run."
            )
        firing = _add(session, schedule, "manual", secrets.token_hex(8), moment)
        record(session, "schedule.fired", schedule.name)
    _start(home, firing.id, moment)
    return firing.id


def latest_run_of(home: Home, session: Session, definition: ScheduleDefinition) -> Run:
    """Dated assumptions keep their dates, and what has become the past is dropped."""
    basis, forecast = finished_estimation(session, definition.estimation_id), definition.forecast
    vintage = timeline.latest_like(session, basis.vintage)
    parts = (p for s in forecast.all_scenarios() for p in (*s.conditions, *s.judgement, s.regime))
    if any(each and each.start for each in (*parts, *(forecast.near_term or ()))):
        joined = joined_vintages(session, list(basis.joined), {}, vintage.simulated)
        first = RunInputs.of(basis).on(vintage, joined).problem(home).sample[-1] + 1
        if first > parse_period(basis.settings["end"]) + 1:
            rolled = carried(forecast, first, first, ScenarioResolver(home, session, first).find)
            definition = definition.model_copy(update={"forecast": rolled})
    return accepted_run(home, session, request_for(session, definition, vintage.id))


def _fire_by_cron(session: Session, schedule: Schedule, moment: datetime) -> None:
    if (first := schedule.next_due) is None or first > moment:
        return
    line, zone = schedule.definition["cron"], schedule.definition["time_zone"]
    due = takewhile(lambda time: time <= moment, chain([first], times_after(line, zone, first)))
    ((missed, latest),) = deque(enumerate(due), maxlen=1)
    if missed:
        note = f"No scheduler was running for {counted(missed, 'due time')}, from this one on."
        _end(_add(session, schedule, "cron", first.isoformat(), first), "missed", note, moment)
    is_busy = _is_busy(session, schedule)
    firing = _add(session, schedule, "cron", latest.isoformat(), latest)
    if is_busy:
        _end(firing, "skipped", "The firing before it was still running.", moment)
    schedule.next_due = next(times_after(line, zone, moment), None)


def _fire_by_vintage(session: Session, schedule: Schedule, moment: datetime) -> None:
    watched = [*filter(None, [schedule.definition["on_vintage_of"]])]
    if schedule.definition.get("on_any_vintage"):
        basis = find(session, Run, schedule.definition["estimation_id"])
        watched += [each.dataset_id for each in (basis.vintage, *basis.joined.values())]
    if watched:
        query = select(func.max(Vintage.id)).filter_by(deleted_at=None)
        newest = session.scalar(query.where(Vintage.dataset_id.in_(watched))) or 0
        if newest > (schedule.seen_vintage_id or 0) and not _is_busy(session, schedule):
            _add(session, schedule, "vintage", str(newest), moment)
            schedule.seen_vintage_id = newest


def _start(home: Home, firing_id: int, moment: datetime) -> None:
    """The run and the firing's link to it are one commit, so it starts once."""
    run, failure = None, ""
    try:
        with home.database.reading() as session:
            definition = ScheduleDefinition.model_validate(
                find(session, Firing, firing_id).definition
            )
            run = latest_run_of(home, session, definition)
    except MacrodeskError as error:
        failure = str(error)
    except OperationalError:
        # It stays waiting, for a pass when the database is back.
        raise
    except Exception as error:
        log.exception("Firing %d could not start.", firing_id)
        failure = f"{type(error).__name__}: {error}. The server's log has the details."
    with home.database.writing() as session:
        if (firing := find(session, Firing, firing_id)).status != "waiting":
            return
        if run is None:
            _end(firing, "failed", failure, moment)
        else:
            with acting(Actor(f"schedule '{firing.schedule.name}'", firing.trigger)):
                firing.run_id, firing.status = store_run(home, session, run), "running"
    jobs.send_waiting(home)


def _note_endings(session: Session, moment: datetime) -> None:
    query = select(Firing, Run).join(Run, Run.id == Firing.run_id)
    ended = query.where(Firing.status == "running", Run.status.not_in(OPEN_STATUSES))
    for firing, run in session.execute(ended).all():
        status, note = run.status, run.error or ""
        if status == "succeeded" and "forecast" not in run.artifacts:
            status, note = "failed", "The run has no forecast. The warnings of its summary say why."
        _end(firing, status, note, moment)


def _is_busy(session: Session, schedule: Schedule) -> bool:
    query = (
        select(Firing.id).filter_by(schedule_id=schedule.id).where(Firing.status.in_(OPEN_FIRINGS))
    )
    return session.scalar(query.limit(1)) is not None


def _add(
    session: Session, schedule: Schedule, trigger: str, occasion: str, due: datetime
) -> Firing:
    firing = Firing(
        schedule_id=schedule.id,
        trigger=trigger,
        occasion=f"{trigger} {occasion}",
        due_at=due,
        definition=schedule.definition,
    )
    session.add(firing)
    session.flush()
    return firing


def _end(firing: Firing, status: str, note: str, moment: datetime) -> None:
    firing.status, firing.note, firing.finished_at = status, note, moment
    if firing.definition["webhook"] and status not in ("missed", "skipped"):
        firing.call, firing.call_due = "pending", moment
