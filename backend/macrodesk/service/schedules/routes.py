from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import delete, select

from macrodesk.service.accounts.scopes import ADMIN
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import find
from macrodesk.service.paging import Paged
from macrodesk.service.schedules import schemas, webhooks
from macrodesk.service.schedules.clock import coming_times
from macrodesk.service.schedules.definitions import describe_schedule, save_schedule, set_paused
from macrodesk.service.schedules.firing import fire_now
from macrodesk.service.schedules.tables import Firing, Schedule
from macrodesk.service.tables import now
from macrodesk.service.web import After, CurrentHome, Reading

router = APIRouter(prefix="/schedules", tags=["schedules"])


@router.get("")
def list_schedules(
    session: Reading, page: Paged, paused: bool | None = None, name: str = ""
) -> list[schemas.ScheduleDetail]:
    """Newest first. `name` keeps those whose name holds it."""
    query = select(Schedule).where(Schedule.name.icontains(name, autoescape=True))
    if paused is not None:
        query = query.filter_by(paused=paused)
    return [
        describe_schedule(session, row)
        for row in page.of(session, query.order_by(Schedule.id.desc()))
    ]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def add_schedule(
    definition: schemas.ScheduleDefinition, home: CurrentHome, response: Response
) -> schemas.ScheduleWithSecret:
    row = save_schedule(home, definition)
    response.headers["Location"] = f"/api/v1/schedules/{row.id}"
    return schemas.ScheduleWithSecret(**dict(_as_now(home, row.id)), secret=row.secret)


@router.get("/webhook-hosts")
def list_webhook_hosts(session: Reading) -> list[str]:
    """Those that an administrator has allowed."""
    return webhooks.allowed(session)


@router.post("/webhook-hosts", status_code=204, openapi_extra=ADMIN)
def allow_webhook_host(url: str, home: CurrentHome) -> None:
    with home.database.writing() as session:
        webhooks.allow(session, url)


@router.delete("/webhook-hosts", status_code=204, openapi_extra=ADMIN)
def forbid_webhook_host(url: str, home: CurrentHome) -> None:
    with home.database.writing() as session:
        webhooks.forbid(session, url)


@router.get("/times")
def list_times(clock: Annotated[schemas.Clock, Query()]) -> list[datetime]:
    """When a cron line is next due, in its time zone."""
    return coming_times(clock.cron, clock.time_zone, now())


@router.get("/{schedule_id}")
def get_schedule(schedule_id: int, home: CurrentHome) -> schemas.ScheduleDetail:
    return _as_now(home, schedule_id)


@router.put("/{schedule_id}")
def edit_schedule(
    schedule_id: int, definition: schemas.ScheduleDefinition, home: CurrentHome, after: After = None
) -> schemas.ScheduleDetail:
    _as_now(home, schedule_id)
    return _as_now(home, save_schedule(home, definition, schedule_id, after).id)


@router.delete("/{schedule_id}", status_code=204)
def remove_schedule(schedule_id: int, home: CurrentHome) -> None:
    """Its history goes with it, and its runs stay."""
    with home.database.writing() as session:
        row = find(session, Schedule, schedule_id)
        session.execute(delete(Firing).filter_by(schedule_id=row.id))
        session.delete(row)
        record(session, "schedule.deleted", row.name)


@router.post("/{schedule_id}/pause")
def pause_schedule(schedule_id: int, home: CurrentHome) -> schemas.ScheduleDetail:
    set_paused(home, schedule_id, True)
    return _as_now(home, schedule_id)


@router.post("/{schedule_id}/resume")
def resume_schedule(schedule_id: int, home: CurrentHome) -> schemas.ScheduleDetail:
    set_paused(home, schedule_id, False)
    return _as_now(home, schedule_id)


@router.post("/{schedule_id}/secret")
def renew_secret(schedule_id: int, home: CurrentHome) -> schemas.ScheduleWithSecret:
    """From now on its webhooks are signed with a new one."""
    with home.database.writing() as session:
        row = find(session, Schedule, schedule_id)
        secret = row.secret = webhooks.new_secret()
        record(session, "schedule.secret_renewed", row.name)
    return schemas.ScheduleWithSecret(**dict(_as_now(home, schedule_id)), secret=secret)


@router.post("/{schedule_id}/run", status_code=202, dependencies=IDEMPOTENT)
def run_schedule_now(schedule_id: int, home: CurrentHome) -> schemas.FiringDetail:
    """Follow the firing's `run_id`. If it has none, its `note` says why."""
    firing_id = fire_now(home, schedule_id)
    with home.database.reading() as session:
        return schemas.FiringDetail.model_validate(find(session, Firing, firing_id))


@router.get("/{schedule_id}/history")
def list_firings(
    schedule_id: int, session: Reading, page: Paged, status: schemas.FiringStatus | None = None
) -> list[schemas.FiringDetail]:
    """Newest first."""
    query = select(Firing).filter_by(schedule_id=find(session, Schedule, schedule_id).id)
    query = (query.filter_by(status=status) if status else query).order_by(Firing.id.desc())
    return [schemas.FiringDetail.model_validate(row) for row in page.of(session, query)]


def _as_now(home: Home, schedule_id: int) -> schemas.ScheduleDetail:
    with home.database.reading() as session:
        return describe_schedule(session, find(session, Schedule, schedule_id))
