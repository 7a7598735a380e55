from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlalchemy import select

from macrodesk.service.home import Home
from macrodesk.service.lookup import LARGEST_ID, Id, find
from macrodesk.service.runs import jobs
from macrodesk.service.runs.plan import describe
from macrodesk.service.runs.schemas import NewRun, RunDetail
from macrodesk.service.runs.submit import submit_run
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/runs", tags=["runs"])


@router.get("")
def list_runs(
    session: Reading,
    estimation_id: Id | None = None,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    offset: Annotated[int, Query(ge=0, le=LARGEST_ID)] = 0,
) -> list[RunDetail]:
    """Newest first. `estimation_id` keeps the forecasts made from one estimation."""
    query = select(Run).order_by(Run.id.desc()).limit(limit).offset(offset)
    if estimation_id:
        query = query.where(Run.estimation_id == estimation_id)
    return [describe(run) for run in session.scalars(query)]


@router.post("", status_code=202)
def start_run(new: NewRun, home: CurrentHome, response: Response) -> RunDetail:
    """Queues the run. Follow it at the `Location` header until its status is final."""
    run_id = submit_run(home, new)
    response.headers["Location"] = f"/api/v1/runs/{run_id}"
    return _as_now(home, run_id)


@router.get("/{run_id}")
def get_run(run_id: int, home: CurrentHome) -> RunDetail:
    return _as_now(home, run_id)


@router.post("/{run_id}/cancel")
def cancel_run(run_id: int, home: CurrentHome) -> RunDetail:
    jobs.cancel(home, run_id)
    return _as_now(home, run_id)


def _as_now(home: Home, run_id: int) -> RunDetail:
    with home.database.reading() as session:
        return describe(find(session, Run, run_id))
