"""Storing, changing, pausing and describing a schedule."""

from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.service.audit.log import record
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find, require_latest
from macrodesk.service.schedules import webhooks
from macrodesk.service.schedules.clock import coming_times, times_after
from macrodesk.service.schedules.firing import latest_run_of
from macrodesk.service.schedules.schemas import FiringDetail, ScheduleDefinition, ScheduleDetail
from macrodesk.service.schedules.tables import Firing, Schedule
from macrodesk.service.tables import now


def save_schedule(
    home: Home,
    definition: ScheduleDefinition,
    schedule_id: int | None = None,
    after: int | None = None,
) -> Schedule:
    """What it would run today is checked, so that a mistake shows now and not when it is due."""
    with home.database.reading() as session:
        if definition.on_vintage_of:
            find(session, Dataset, definition.on_vintage_of)
        if definition.webhook is not None:
            webhooks.require_allowed(session, definition.webhook)
        latest_run_of(home, session, definition)
    with home.database.writing() as session:
        if session.scalar(select(Schedule.id).filter_by(name=definition.name)) not in (
            None,
            schedule_id,
        ):
            raise ConflictError(
                f"A schedule named '{definition.name}' exists. Choose another name."
            )
        is_new = schedule_id is None
        row = (
            Schedule(secret=webhooks.new_secret(), definition={}, version=0)
            if is_new
            else find(session, Schedule, schedule_id or 0)
        )
        require_latest(f"the schedule '{row.name}'", row.version, after)
        row.version += 1
        record(session, "schedule.saved", definition.name, _in_short(definition))
        before, row.name, row.definition = (
            row.definition,
            definition.name,
            definition.model_dump(mode="json"),
        )
        # Otherwise what is due just now stays due.
        if any(before.get(key) != row.definition[key] for key in ("cron", "time_zone")):
            _wind(row)
        watched = before.get("on_vintage_of"), before.get("on_any_vintage", False)
        if watched != (definition.on_vintage_of, definition.on_any_vintage):
            _watch(session, row)
        session.add(row)
    return row


def set_paused(home: Home, schedule_id: int, paused: bool) -> None:
    """What falls due during a pause is not made up for."""
    with home.database.writing() as session:
        row = find(session, Schedule, schedule_id)
        if row.paused and not paused:
            _wind(row)
            _watch(session, row)
        if row.paused != paused:
            record(session, "schedule.paused" if paused else "schedule.resumed", row.name)
        row.paused = paused


def describe_schedule(session: Session, row: Schedule) -> ScheduleDetail:
    definition, times = ScheduleDefinition.model_validate(row.definition), list[datetime]()
    if definition.cron and definition.time_zone and row.next_due and not row.paused:
        times = coming_times(
            definition.cron, definition.time_zone, row.next_due - timedelta(seconds=1)
        )
    last = session.scalar(
        select(Firing).filter_by(schedule_id=row.id).order_by(Firing.id.desc()).limit(1)
    )
    return ScheduleDetail(
        id=row.id,
        created_at=row.created_at,
        definition=definition,
        version=row.version,
        paused=row.paused,
        next_times=times,
        last_firing=FiringDetail.model_validate(last) if last else None,
    )


def _in_short(definition: ScheduleDefinition) -> str:
    """A webhook's path may hold a secret, so only its host is named."""
    parts = definition.model_dump(
        include={"cron", "time_zone", "on_vintage_of", "on_any_vintage", "estimation_id"}
    )
    parts["webhook"] = definition.webhook and webhooks.address_of(definition.webhook)
    return "; ".join(f"{name} {value}" for name, value in parts.items() if value)


def _wind(row: Schedule) -> None:
    cron, zone = row.definition["cron"], row.definition["time_zone"]
    row.next_due = next(times_after(cron, zone, now()), None) if cron else None


def _watch(session: Session, row: Schedule) -> None:
    row.seen_vintage_id = session.scalar(select(func.max(Vintage.id))) or 0
