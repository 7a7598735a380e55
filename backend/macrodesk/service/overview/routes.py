from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.service.accounts.access import Admitted
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.datasets.tables import Dataset
from macrodesk.service.lookup import FromRow, find
from macrodesk.service.rounds.states import entries_of, last_published
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.plan import describe
from macrodesk.service.runs.schemas import RunDetail
from macrodesk.service.runs.tables import OPEN_STATUSES, Run
from macrodesk.service.schedules.saving import describe_schedule
from macrodesk.service.schedules.schemas import ScheduleDetail
from macrodesk.service.schedules.tables import Schedule
from macrodesk.service.web import Reading

router = APIRouter(prefix="/overview", tags=["overview"])

_MOST_LISTED, _MOST_SEARCHED = 6, 20


class RoundBrief(FromRow):
    id: int
    name: str
    published_at: datetime | None


class Freshness(BaseModel):
    """`used` is the number of the vintage that the forecast has, if it uses this dataset."""

    latest: VintageBrief
    used: int | None


class Overview(BaseModel):
    """`forecast` is the headline of the last published `round` or, before any, the latest run with
    a forecast. `datasets` has those that it uses, and then the last updated."""

    forecast: RunDetail | None
    round: RoundBrief | None
    drafts: list[RoundBrief]
    datasets: list[Freshness]
    open_runs: list[RunDetail]
    open_count: int
    schedules: list[ScheduleDetail]


@router.get("", openapi_extra=PUBLISHED)
def get_overview(session: Reading, caller: Admitted) -> Overview:
    """A viewer gets only the published round."""
    published = last_published(session)
    run = find(session, Run, entries_of(published)[0].run_id) if published else None
    brief = RoundBrief.model_validate(published) if published else None
    if not caller.sees_drafts:
        nothing = {"drafts": [], "datasets": [], "open_runs": [], "open_count": 0, "schedules": []}
        return Overview.model_validate(
            {"forecast": run and describe(run), "round": brief} | nothing
        )
    run = run or _latest(session)
    is_open = Run.status.in_(OPEN_STATUSES)
    open_runs = select(Run).where(is_open).order_by(Run.status.desc(), Run.id)
    drafts = select(Round).filter_by(published_at=None).order_by(Round.id.desc())
    schedules = select(Schedule).filter_by(paused=False).order_by(Schedule.next_due.nulls_last())
    return Overview(
        forecast=describe(run) if run else None,
        round=brief,
        drafts=[RoundBrief.model_validate(r) for r in session.scalars(drafts.limit(_MOST_LISTED))],
        datasets=_freshness(session, run),
        open_runs=[describe(each) for each in session.scalars(open_runs.limit(_MOST_LISTED))],
        open_count=session.scalar(select(func.count(Run.id)).where(is_open)) or 0,
        schedules=[
            describe_schedule(session, row)
            for row in session.scalars(schedules.limit(_MOST_LISTED))
        ],
    )


def _latest(session: Session) -> Run | None:
    finished = select(Run).filter_by(status="succeeded")
    query = finished.where(Run.kind.in_(("estimation", "forecast"))).order_by(Run.id.desc())
    runs = session.scalars(query.limit(_MOST_SEARCHED))
    return next((run for run in runs if "forecast" in run.artifacts), None)


def _freshness(session: Session, run: Run | None) -> list[Freshness]:
    used = {each.dataset_id: each for each in ((run.vintage, *run.joined.values()) if run else ())}
    others = [
        timeline.latest(session, dataset)
        for dataset in session.scalars(select(Dataset).where(Dataset.id.not_in(used)))
    ]
    newest = sorted(filter(None, others), key=lambda each: (each.dataset.is_sample, -each.id))
    pairs = [(timeline.latest_like(session, each), each.number) for each in used.values()]
    return [
        Freshness(latest=VintageBrief.model_validate(vintage), used=number)
        for vintage, number in [*pairs, *((each, None) for each in newest)][:_MOST_LISTED]
    ]
