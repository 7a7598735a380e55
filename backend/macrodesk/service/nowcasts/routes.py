from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import select

from macrodesk.charts.nowcast import nowcast_chart
from macrodesk.errors import DataError
from macrodesk.nowcasting.results import News, Nowcast, NowcastHistory
from macrodesk.service.accounts.access import Admitted
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.lookup import Id, NotFoundError
from macrodesk.service.nowcasts.vintages import RunNowcast
from macrodesk.service.rounds.states import published_run_ids
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import Results, StoredResults
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome, Figure, Reading

router = APIRouter(tags=["nowcasts"])

Vintages = Annotated[list[Id], Query(max_length=30, default_factory=list)]


class StoredNowcast(Nowcast):
    provenance: Provenance


class LatestNowcast(StoredNowcast):
    is_published: bool


@router.get("/nowcasts/latest", openapi_extra=PUBLISHED)
def get_latest_nowcast(
    home: CurrentHome,
    session: Reading,
    caller: Admitted,
    published: bool = False,
    dataset: str | None = None,
) -> LatestNowcast:
    """That of the newest run that has one, on the `dataset` that holds its GDP.

    Whoever may see only published rounds gets the newest of those, as others do with `published`.
    Real data comes before a sample.
    """
    open_to_all = set(published_run_ids(session))
    query = select(Run).where(Run.status == "succeeded", Run.kind.in_(("estimation", "forecast")))
    if published or not caller.sees_drafts:
        query = query.where(Run.id.in_(open_to_all))
    found = None
    for run in session.scalars(query.order_by(Run.id.desc()).execution_options(yield_per=50)):
        if "nowcast" in run.artifacts and dataset in (None, run.vintage.dataset_name):
            is_real = not (run.simulated or run.vintage.dataset.is_sample)
            found = run if is_real else found or run
            if is_real:
                break
    if found is None:
        is_hidden = published or not caller.sees_drafts
        raise NotFoundError(f"No {'published round' if is_hidden else 'run'} has a nowcast yet.")
    stored = get_nowcast(StoredResults(found.id, session, home))
    return LatestNowcast(**dict(stored), is_published=found.id in open_to_all)


@router.get("/runs/{run_id}/nowcast", openapi_extra=PUBLISHED)
def get_nowcast(run: Results) -> StoredNowcast:
    return StoredNowcast(**dict(run.load(Nowcast)), provenance=run.provenance)


@router.get("/runs/{run_id}/nowcast/news")
def get_news(
    run_id: int,
    home: CurrentHome,
    session: Reading,
    before: Vintages,
    after: Vintages,
    before_run: Id | None = None,
    variable: str | None = None,
    period: str | None = None,
) -> News:
    """From the vintages `before` to those `after`, at this run's parameters. Any dataset that is
    not named is as in the run. With neither, it is the news in the run's newest vintage.

    From `before_run`, the change of parameters counts too. `period` is by default the quarter that
    the earlier data was nowcasting.
    """
    if before and before_run:
        raise DataError("Give either 'before' or 'before_run'.")
    own = RunNowcast(home, session, run_id, variable)
    if before_run:
        earlier = RunNowcast(home, session, before_run, own.variable).reading
    else:
        earlier = own.on(before) if before or after else own.previous()
    return own.news(earlier, own.on(after), period)


@router.get("/runs/{run_id}/nowcast/history")
def get_nowcast_history(
    run_id: int, home: CurrentHome, session: Reading, variable: str | None = None
) -> NowcastHistory:
    return RunNowcast(home, session, run_id, variable).history()


@router.get("/runs/{run_id}/charts/nowcast", tags=["charts"])
def chart_nowcast(
    run: Results, home: CurrentHome, session: Reading, variable: str | None = None
) -> Figure:
    own = RunNowcast(home, session, run.provenance.run_id, variable)
    now = run.load(Nowcast).variables[own.variable].quarters[0]
    return run.figure(nowcast_chart(own.history(), now, run.note))
