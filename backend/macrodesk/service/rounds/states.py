"""Where a round stands, and its steps from draft to published."""

from collections.abc import Sequence

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError, counted, suggestion
from macrodesk.series.periods import parse_period
from macrodesk.service.audit.log import record
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, NotFoundError, find
from macrodesk.service.rounds.schemas import (
    EntryDetail,
    Publication,
    Review,
    RoundDetail,
    StoredEntry,
)
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.plan import describe
from macrodesk.service.runs.tables import Run
from macrodesk.service.tables import now


def published() -> Select[Round]:
    """The last published first."""
    query = select(Round).where(Round.published_at.is_not(None))
    return query.order_by(Round.published_at.desc(), Round.id.desc())


def last_published(session: Session) -> Round | None:
    return session.scalar(published().limit(1))


def published_run_ids(session: Session) -> set[int]:
    rounds = session.scalars(select(Round.entries).where(Round.published_at.is_not(None)))
    return {entry["run_id"] for entries in rounds for entry in entries}


def entries_of(row: Round) -> list[StoredEntry]:
    return [StoredEntry.model_validate(each) for each in row.entries]


def entry_named(row: Round, name: str | None) -> StoredEntry:
    """By default the headline."""
    entries = {each.entry.name: each for each in entries_of(row)}
    if name is not None and name not in entries:
        raise NotFoundError(
            f"The round '{row.name}' has no entry '{name}'.{suggestion(name, entries)}"
        )
    return entries[name or next(iter(entries))]


def origin_of(session: Session, stored: StoredEntry) -> str:
    """The last period of its data."""
    return str(find(session, Run, stored.run_id).settings["end"])


def require_draft(row: Round, edits: int | None = None) -> Round:
    if row.published_at:
        raise ConflictError(f"The round '{row.name}' is published, so it cannot change.")
    if edits not in (None, row.edits):
        raise ConflictError(f"The round '{row.name}' was changed meanwhile. Read it again.")
    return row


def describe_round(session: Session, row: Round, further: Sequence[str] = ()) -> RoundDetail:
    entries = [
        EntryDetail(**dict(each), run=describe(find(session, Run, each.run_id)))
        for each in entries_of(row)
    ]
    own = "id name notes created_at published_at published_by previous_id joined end edits"
    return RoundDetail(
        **{name: getattr(row, name) for name in own.split()},
        status="published" if row.published_at else "draft",
        vintage=VintageBrief.model_validate(row.vintage),
        entries=entries,
        obstacles=[] if row.published_at else [*_obstacles(session, row), *further],
    )


def review(home: Home, round_id: int, asked: Review) -> None:
    with home.database.writing() as session:
        row = require_draft(find(session, Round, round_id))
        stored = entry_named(row, asked.entry)
        for place in range(len(stored.carried)) if asked.places is None else asked.places:
            if not 0 <= place < len(stored.carried):
                raise MacrodeskError(f"places: the entry has no carried judgement at {place}.")
            if (each := stored.carried[place]).reviewer is None:
                each.reviewer, each.reviewed_at = asked.reviewer, now()
        row.entries = [
            (stored if each.entry.name == stored.entry.name else each).model_dump(mode="json")
            for each in entries_of(row)
        ]
        row.edits += 1
        detail = f"judgement of '{stored.entry.name}' kept, in the name of {asked.reviewer}"
        record(session, "round.reviewed", row.name, detail)


def publish(
    home: Home, round_id: int, asked: Publication, publisher: str, further: Sequence[str] = ()
) -> None:
    """`further` are obstacles that took too long to find within a transaction."""
    with home.database.writing() as session:
        row = require_draft(find(session, Round, round_id), asked.edits)
        if obstacles := [*_obstacles(session, row, asked.accept_unconverged), *further]:
            raise ConflictError(
                f"The round '{row.name}' cannot be published. {' '.join(obstacles)}"
            )
        row.layout = row.layout or {}
        row.published_at, row.published_by = now(), publisher
        runs = ", ".join(str(each.run_id) for each in entries_of(row))
        waiver = "; unconverged chains accepted" * asked.accept_unconverged
        record(session, "round.published", row.name, f"runs {runs}{waiver}")


def _obstacles(session: Session, row: Round, accept_unconverged: bool = False) -> list[str]:
    obstacles, last = [], last_published(session)
    if last and last.vintage.dataset_id == row.vintage.dataset_id:
        theirs, ours = (parse_period(origin_of(session, entries_of(r)[0])) for r in (last, row))
        if theirs.end_time > ours.end_time:
            obstacles.append(
                f"'{last.name}' is published with data to {theirs}, and this has {ours}."
            )
    for each in entries_of(row):
        run, place = find(session, Run, each.run_id), f"Entry '{each.entry.name}':"
        if run.status != "succeeded":
            state = f"failed. {run.error}" if run.error else f"is {run.status}."
            obstacles.append(f"{place} run {run.id} {state}")
        elif "forecast" not in run.artifacts:
            obstacles.append(f"{place} run {run.id} has no forecast. Its summary says why.")
        elif not (run.converged or accept_unconverged):
            obstacles.append(
                f"{place} its chains have not converged. Estimate with more draws, or accept that "
                "as you publish ('accept_unconverged')."
            )
        if waiting := sum(flag.reviewer is None for flag in each.carried):
            obstacles.append(f"{place} review {counted(waiting, 'carried-over judgement')}.")
    return obstacles
