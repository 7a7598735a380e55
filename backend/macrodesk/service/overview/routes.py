from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.service.accounts.access import Admitted
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import FromRow
from macrodesk.service.rounds.states import entries_of, last_published
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.response_cache import described
from macrodesk.service.runs.schemas import RunDetail
from macrodesk.service.runs.tables import OPEN_STATUSES, Run
from macrodesk.service.schedules.definitions import describe_schedule
from macrodesk.service.schedules.schemas import ScheduleDetail
from macrodesk.service.schedules.tables import Schedule
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/overview", tags=["overview"])

_MOST_LISTED, _MOST_SEARCHED = 6, 20

# Built once, since every open page asks for the overview again and again.
_OPEN_RUNS = select(Run.id).where(Run.status.in_(OPEN_STATUSES)).order_by(Run.status.desc(), Run.id)
_FINISHED = (
    select(Run.id, Run.artifacts)
    .where(Run.status == "succeeded", Run.kind.in_(("estimation", "forecast")))
    .order_by(Run.id.desc())
    .limit(_MOST_SEARCHED)
)
_DRAFTS = select(Round).filter_by(published_at=None).order_by(Round.id.desc()).limit(_MOST_LISTED)
_SCHEDULES = (
    select(Schedule)
    .filter_by(paused=False)
    .order_by(Schedule.next_due.nulls_last())
    .limit(_MOST_LISTED)
)
_place = func.row_number().over(
    partition_by=(Vintage.dataset_id, Vintage.simulated),
    order_by=(Vintage.date.desc(), Vintage.number.desc()),
)
_ranked = select(Vintage.id, _place.label("place")).filter_by(deleted_at=None).subquery()
# Each dataset's real one and its simulated one, the later last.
_LATEST_VINTAGES = (
    select(Vintage)
    .join(_ranked, _ranked.c.id == Vintage.id)
    .where(_ranked.c.place == 1)
    .order_by(Vintage.date, Vintage.number)
)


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
def get_overview(home: CurrentHome, session: Reading, caller: Admitted) -> Overview:
    """A viewer gets only the published round."""
    published = last_published(session)
    brief = RoundBrief.model_validate(published) if published else None
    run: RunDetail | None
    if published:
        run = described(home, session, [entries_of(published)[0].run_id])[0]
    else:
        run = _latest(home, session) if caller.sees_drafts else None
    if not caller.sees_drafts:
        nothing = {"drafts": [], "datasets": [], "open_runs": [], "open_count": 0, "schedules": []}
        return Overview.model_validate({"forecast": run, "round": brief} | nothing)
    open_ids = session.scalars(_OPEN_RUNS).all()
    return Overview(
        forecast=run,
        round=brief,
        drafts=[RoundBrief.model_validate(row) for row in session.scalars(_DRAFTS)],
        datasets=_freshness(session, run),
        open_runs=described(home, session, open_ids[:_MOST_LISTED]),
        open_count=len(open_ids),
        schedules=[describe_schedule(session, row) for row in session.scalars(_SCHEDULES)],
    )


def _latest(home: Home, session: Session) -> RunDetail | None:
    for run_id, artifacts in session.execute(_FINISHED).all():
        if "forecast" in artifacts:
            return described(home, session, [run_id])[0]
    return None


def _freshness(session: Session, run: RunDetail | None) -> list[Freshness]:
    """A simulated vintage never stands in for a real one, nor the other way round."""
    used = {each.dataset_id: each for each in ((run.vintage, *run.joined.values()) if run else ())}
    latest = session.scalars(_LATEST_VINTAGES).all()
    like = {(each.dataset_id, each.simulated): each for each in latest}
    others = {each.dataset_id: each for each in latest if each.dataset_id not in used}
    newest = sorted(others.values(), key=lambda each: (each.dataset.is_sample, -each.id))
    pairs = [(like[each.dataset_id, each.simulated], each.number) for each in used.values()]
    return [
        Freshness(latest=VintageBrief.model_validate(vintage), used=number)
        for vintage, number in [*pairs, *((each, None) for each in newest)][:_MOST_LISTED]
    ]
