from contextlib import suppress
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Path, Response
from sqlalchemy import select

from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.export import forecast_csv
from macrodesk.forecasting.results import Forecast
from macrodesk.service.accounts.access import Admitted, Author
from macrodesk.service.accounts.scopes import PUBLISHED
from macrodesk.service.home import Home
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import Id, NotFoundError, find
from macrodesk.service.packs.files import RoundPack, languages
from macrodesk.service.packs.texts import text_obstacles
from macrodesk.service.paging import Paged
from macrodesk.service.rounds import drafts, schemas, scores, states
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.outlook_routes import RunRevision
from macrodesk.service.runs.stored import StoredResults
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/rounds", tags=["rounds"])


def _chosen(
    session: Reading,
    caller: Admitted,
    round_id: Annotated[
        Literal["latest"] | Id, Path(description="An id, or `latest` for the last published.")
    ],
) -> Round:
    if round_id != "latest":
        found = find(session, Round, round_id)
        if not (found.published_at or caller.sees_drafts):
            raise NotFoundError(f"There is no round {round_id}.")
        return found
    if (row := states.last_published(session)) is None:
        raise NotFoundError("No round is published yet.")
    return row


Chosen = Annotated[Round, Depends(_chosen)]


@router.get("", openapi_extra=PUBLISHED)
def list_rounds(
    session: Reading,
    page: Paged,
    caller: Admitted,
    status: Literal["draft", "published"] | None = None,
    name: str = "",
) -> list[schemas.RoundDetail]:
    """Newest first. `name` keeps those whose name holds it."""
    query = select(Round).where(Round.name.icontains(name, autoescape=True))
    if not caller.sees_drafts:
        query = query.where(Round.published_at.is_not(None))
    if status:
        query = query.where(Round.published_at.is_(None) == (status == "draft"))
    return [
        states.describe_round(session, row)
        for row in page.of(session, query.order_by(Round.id.desc()))
    ]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def start_round(
    new: schemas.NewRound, home: CurrentHome, response: Response
) -> schemas.RoundDetail:
    """Makes a draft, and queues a run for each entry."""
    round_id = drafts.start_round(home, new)
    response.headers["Location"] = f"/api/v1/rounds/{round_id}"
    return _as_now(home, round_id)


@router.get("/scores")
def get_track_record(home: CurrentHome, session: Reading) -> schemas.TrackRecord:
    """Every published round against the latest outturns, and the accuracy by horizon."""
    return scores.track_record(home, session)


@router.get("/{round_id}", openapi_extra=PUBLISHED)
def get_round(row: Chosen, home: CurrentHome, session: Reading) -> schemas.RoundDetail:
    return states.describe_round(session, row, text_obstacles(home, session, row))


@router.put("/{round_id}")
def edit_round(row: Chosen, edit: schemas.RoundEdit, home: CurrentHome) -> schemas.RoundDetail:
    """Replaces a draft. Only the entries that changed, or whose run failed, run again."""
    drafts.edit_round(home, row.id, edit)
    return _as_now(home, row.id)


@router.delete("/{round_id}", status_code=204)
def discard_round(row: Chosen, home: CurrentHome) -> None:
    drafts.discard_round(home, row.id)


@router.post("/{round_id}/review")
def review_judgement(row: Chosen, asked: schemas.Review, home: CurrentHome) -> schemas.RoundDetail:
    """Confirms judgement that was carried over from the previous round."""
    states.review(home, row.id, asked)
    return _as_now(home, row.id)


@router.post("/{round_id}/publish", dependencies=IDEMPOTENT)
def publish_round(
    row: Chosen,
    home: CurrentHome,
    session: Reading,
    publisher: Author,
    asked: schemas.Publication | None = None,
) -> schemas.RoundDetail:
    """After this neither the round nor its pack can change."""
    asked, outdated = asked or schemas.Publication(), text_obstacles(home, session, row)
    states.require_draft(row, asked.edits)
    states.publish(home, row.id, asked.model_copy(update={"edits": row.edits}), publisher, outdated)
    with home.database.reading() as later:
        pack = RoundPack(home, later, find(later, Round, row.id))
        for language in languages(home):
            # The round is published, whatever is wrong with a catalogue. A download will say.
            with suppress(MacrodeskError):
                pack.document(language)
    return _as_now(home, row.id)


@router.get("/{round_id}/forecast", openapi_extra=PUBLISHED)
def get_round_forecast(
    row: Chosen, home: CurrentHome, session: Reading, entry: str | None = None
) -> schemas.RoundForecast:
    """`/rounds/latest/forecast` is the bank's latest published forecast."""
    stored = states.entry_named(row, entry)
    run = StoredResults(stored.run_id, session, home)
    return schemas.RoundForecast(
        **dict(run.load(Forecast)),
        round_id=row.id,
        round=row.name,
        entry=stored.entry.name,
        status="published" if row.published_at else "draft",
        published_at=row.published_at,
        provenance=run.provenance,
    )


@router.get("/{round_id}/forecast.csv", response_class=Response, openapi_extra=PUBLISHED)
def download_round_forecast(
    row: Chosen, home: CurrentHome, session: Reading, entry: str | None = None
) -> Response:
    run = StoredResults(states.entry_named(row, entry).run_id, session, home)
    name = f"round-{row.id}" + "-draft" * (not row.published_at)
    return run.as_csv(name, forecast_csv(run.load(Forecast)))


@router.get("/{round_id}/changes", openapi_extra=PUBLISHED)
def get_changes(
    row: Chosen, home: CurrentHome, session: Reading, entry: str | None = None
) -> RunRevision:
    """The revision since the previous round, split by cause."""
    stored = states.entry_named(row, entry)
    run = StoredResults(stored.run_id, session, home)
    if not run.has(Revision):
        raise NotFoundError(
            f"No previous round has an entry '{stored.entry.name}' to compare with."
        )
    return RunRevision(**dict(run.load(Revision)), provenance=run.provenance)


@router.get("/{round_id}/scores")
def get_round_scores(
    row: Chosen, home: CurrentHome, session: Reading, vintage_id: Id | None = None
) -> list[schemas.EntryScores]:
    """Against the outturns of a vintage, by default the latest of the round's dataset."""
    return scores.scores_of(home, session, row, vintage_id)


def _as_now(home: Home, round_id: int) -> schemas.RoundDetail:
    with home.database.reading() as session:
        return get_round(find(session, Round, round_id), home, session)
