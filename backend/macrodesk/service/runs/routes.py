import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from datetime import UTC
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import AwareDatetime
from sqlalchemy import select

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.access import Bearer, admit
from macrodesk.service.home import Home
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import LARGEST_ID, Id, find
from macrodesk.service.paging import Paged
from macrodesk.service.runs import jobs
from macrodesk.service.runs.plan import describe
from macrodesk.service.runs.repetition import Repetition, repeat_run, repetition_of
from macrodesk.service.runs.response_cache import described
from macrodesk.service.runs.schemas import NewRun, RunDetail, RunKind, RunStatus
from macrodesk.service.runs.submit import submit_run
from macrodesk.service.runs.tables import OPEN_STATUSES, Run
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/runs", tags=["runs"])

# A stream ends after this, so that none outlives a deployment by long. Clients then reconnect.
STREAM_SECONDS = 600.0
_POLL_SECONDS, _QUIET_SECONDS = 0.25, 15.0


@router.get("")
def list_runs(
    home: CurrentHome,
    session: Reading,
    page: Paged,
    estimation_id: Id | None = None,
    kind: RunKind | None = None,
    status: RunStatus | None = None,
    model_version_id: Id | None = None,
    vintage_id: Id | None = None,
    since: Annotated[AwareDatetime | None, Query(description="Created then or later.")] = None,
) -> list[RunDetail]:
    """Newest first. `estimation_id` keeps the forecasts made from one estimation."""
    wanted = {"estimation_id": estimation_id, "kind": kind, "status": status}
    wanted |= {"model_version_id": model_version_id, "vintage_id": vintage_id}
    query = select(Run.id).filter_by(**{name: value for name, value in wanted.items() if value})
    if since:
        if not 1900 < since.year < 9999:
            raise MacrodeskError(f"since: {since.year} is not a year of any run.")
        query = query.where(Run.created_at >= since.astimezone(UTC))
    return described(home, session, page.of(session, query.order_by(Run.id.desc())))


@router.post("", status_code=202, dependencies=IDEMPOTENT)
def start_run(new: NewRun, home: CurrentHome, response: Response) -> RunDetail:
    """Queues the run. Follow it at the `Location` header until its status is final."""
    return _queued(home, submit_run(home, new), response)


@router.get("/{run_id}")
def get_run(run_id: int, home: CurrentHome, session: Reading) -> RunDetail:
    found = described(home, session, [run_id] * (0 < run_id <= LARGEST_ID))
    return found[0] if found else describe(find(session, Run, run_id))


@router.get(
    "/{run_id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}},
)
def follow_run(
    run_id: int, request: Request, home: CurrentHome, session: Reading, bearer: Bearer
) -> StreamingResponse:
    """Server-sent events, each with the run as its data: `progress` at every change, and `end`."""
    find(session, Run, run_id)

    def look() -> RunDetail | None:
        """None once the caller has lost the right to."""
        with home.database.reading() as fresh, suppress(HTTPException):
            admit(request, fresh, bearer)
            return describe(find(fresh, Run, run_id))
        return None

    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(_events(look), headers=headers, media_type="text/event-stream")


@router.post("/{run_id}/cancel")
def cancel_run(run_id: int, home: CurrentHome) -> RunDetail:
    jobs.cancel(home, run_id)
    return _as_now(home, run_id)


@router.post("/{run_id}/resume", status_code=202)
def resume_run(run_id: int, home: CurrentHome, response: Response) -> RunDetail:
    """Goes on with a cancelled or failed run, to the numbers that it would have given."""
    jobs.resume(home, run_id)
    return _queued(home, run_id, response)


@router.post("/{run_id}/repeat", status_code=202, dependencies=IDEMPOTENT)
def repeat(run_id: int, home: CurrentHome, response: Response) -> RunDetail:
    """Queues a new run with this one's data, model, settings and seeds."""
    return _queued(home, repeat_run(home, run_id), response)


@router.get("/{run_id}/repetition")
def get_repetition(run_id: int, home: CurrentHome) -> Repetition:
    """Whether this repeat gave the numbers of the run that it repeats."""
    return repetition_of(home, run_id)


async def _events(look: Callable[[], RunDetail | None]) -> AsyncIterator[str]:
    began = spoke = time.monotonic()
    last = None
    while run := await run_in_threadpool(look):
        is_open = run.status in OPEN_STATUSES
        if run != last:
            yield f"event: {'progress' if is_open else 'end'}\ndata: {run.model_dump_json()}\n\n"
            last, spoke = run, time.monotonic()
        elif time.monotonic() - spoke > _QUIET_SECONDS:
            yield ": waiting\n\n"
            spoke = time.monotonic()
        if not is_open or time.monotonic() - began >= STREAM_SECONDS:
            return
        await asyncio.sleep(_POLL_SECONDS)


def _queued(home: Home, run_id: int, response: Response) -> RunDetail:
    response.headers["Location"] = f"/api/v1/runs/{run_id}"
    return _as_now(home, run_id)


def _as_now(home: Home, run_id: int) -> RunDetail:
    with home.database.reading() as session:
        return describe(find(session, Run, run_id))
