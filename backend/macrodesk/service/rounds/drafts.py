"""Making and changing a draft. A round and its runs are stored together, or not at all."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.roll_forward import carried, losses
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import parse_period
from macrodesk.service.audit.log import record
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, NotFoundError, find
from macrodesk.service.rounds.schemas import (
    CarriedJudgement,
    Entry,
    NewRound,
    RoundDraft,
    RoundEdit,
    StoredEntry,
)
from macrodesk.service.rounds.states import entries_of, last_published, require_draft
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs import jobs
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.outlooks import request_for
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.submit import accepted_run, store_run
from macrodesk.service.runs.tables import OPEN_STATUSES, Run
from macrodesk.service.scenarios.references import ScenarioResolver
from macrodesk.service.scenarios.saved import referred_to


def start_round(home: Home, new: NewRound) -> int:
    with home.database.reading() as session:
        _require_name(session, new.name)
        vintage = find(session, Vintage, new.vintage_id)
        previous = (
            find(session, Round, new.previous_id) if new.previous_id else last_published(session)
        )
        if previous and not previous.published_at:
            raise ConflictError(
                f"The round '{previous.name}' is a draft, so none can follow it yet."
            )
        if not (previous or new.entries):
            raise MacrodeskError("No round is published yet, so this one needs 'entries'.")
        if previous and new.entries and not new.previous_id:
            is_declined = "previous_id" in new.model_fields_set
            is_related = previous.vintage.dataset_id == vintage.dataset_id
            previous = previous if is_related and not is_declined else None
        entries, remarks = [_pinned(session, each) for each in new.entries], {}
        for stored in entries_of(previous) if previous and not entries else ():
            entry, remarks[stored.entry.name] = _carried(home, session, stored, new, vintage)
            entries.append(entry)
        flags = [_flags(session, previous, entry) for entry in entries]
        runs = [_run_for(home, session, new, entry, previous) for entry in entries]
    with home.database.writing() as session:
        _require_name(session, new.name)
        row = Round(previous_id=previous.id, layout=previous.layout) if previous else Round()
        _store(home, session, row, new, entries, runs, flags, remarks)
        record(session, "round.drafted", row.name)
        session.add(row)
    jobs.send_waiting(home)
    return row.id


def edit_round(home: Home, round_id: int, edit: RoundEdit) -> None:
    """An entry whose run would be the same keeps it."""
    if not edit.entries:
        raise MacrodeskError("entries: a round needs at least one.")
    with home.database.reading() as session:
        row = require_draft(find(session, Round, round_id), edit.edits)
        _require_name(session, edit.name, round_id)
        previous = find(session, Round, row.previous_id) if row.previous_id else None
        before, seen = {each.entry.name: each for each in entries_of(row)}, row.edits
        is_same_data = (row.vintage_id, row.joined, row.end) == (
            edit.vintage_id,
            edit.joined,
            edit.end,
        )
        runs, flags = list[Run | int](), []
        entries = [_pinned(session, each) for each in edit.entries]
        for entry in entries:
            earlier = before.get(entry.name)
            reviewed = {(e.scenario, e.judgement): e for e in (earlier.carried if earlier else ())}
            flags.append(
                [
                    reviewed.get((e.scenario, e.judgement), e)
                    for e in _flags(session, previous, entry)
                ]
            )
            runs.append(
                _run_for(home, session, edit, entry, previous, earlier if is_same_data else None)
            )
    with home.database.writing() as session:
        row = require_draft(find(session, Round, round_id), seen)
        _require_name(session, edit.name, round_id)
        remarks = {name: each.remarks for name, each in before.items()}
        _store(home, session, row, edit, entries, runs, flags, remarks)
        record(session, "round.changed", row.name, f"round {row.id}")
        row.edits += 1
        _stop(session, [each.run_id for each in before.values() if each.run_id not in runs])
    jobs.send_waiting(home)


def change_assumptions(
    home: Home,
    session: Session,
    row: Round,
    stored: StoredEntry,
    forecast: ForecastSettings,
    apply: bool,
) -> None:
    """Unless it is to `apply` them, it only refuses what their run would."""
    entry = stored.entry.model_copy(update={"forecast": forecast, "saved": ()})
    own = {
        name: getattr(row, name)
        for name in ("name", "notes", "vintage_id", "joined", "end", "edits")
    }
    entries = tuple(
        entry if each.entry.name == entry.name else each.entry for each in entries_of(row)
    )
    edit = RoundEdit.checked("Round", **own, entries=entries)
    if apply:
        edit_round(home, row.id, edit)
    else:
        _run_for(home, session, edit, entry, None, stored)


def discard_round(home: Home, round_id: int) -> None:
    """Its finished runs stay."""
    with home.database.writing() as session:
        row = require_draft(find(session, Round, round_id))
        _stop(session, [each.run_id for each in entries_of(row)])
        session.delete(row)
        record(session, "round.discarded", row.name)


def _carried(
    home: Home, session: Session, stored: StoredEntry, new: NewRound, vintage: Vintage
) -> tuple[Entry, list[str]]:
    """With the scenarios as they ran, whatever has become of the saved ones."""
    run = find(session, Run, stored.run_id)
    then = RunSettings.model_validate(run.settings)
    with _naming(stored.entry):
        chosen = {name: each for name, each in new.joined.items() if name in run.joined}
        joined = joined_vintages(session, list(run.joined), chosen, vintage.simulated)
        problem = RunInputs.of(run).on(vintage, joined, new.end).problem(home)
    before, now = parse_period(then.end) + 1, problem.sample[-1] + 1
    forecast = carried(then.forecast, before, now, ScenarioResolver(home, session, now).find)
    basis, name = run.estimation_id or run.id, stored.entry.name
    entry = Entry(name=name, estimation_id=basis, reestimate=new.reestimate, forecast=forecast)
    return entry, losses(then.forecast, forecast, now) if now > before else []


def _pinned(session: Session, entry: Entry) -> Entry:
    """To the versions of its saved scenarios, so that editing one leaves the draft alone."""
    with _naming(entry):
        versions = referred_to(session, entry.saved)
    saved = tuple(f"{each.scenario.name}@{each.number}" for each in versions)
    return entry.model_copy(update={"saved": saved})


def _flags(session: Session, previous: Round | None, entry: Entry) -> list[CarriedJudgement]:
    """Judgement counts as carried over if the last round had it from the same author, for the same
    reason. New values alone do not make it new."""
    old = set()
    for stored in entries_of(previous) if previous else ():
        settings = RunSettings.model_validate(find(session, Run, stored.run_id).settings)
        judged = (
            each for scenario in settings.forecast.all_scenarios() for each in scenario.judgement
        )
        old |= {(each.subject, each.author, each.reason) for each in judged}
    saved = [each.scenario for each in referred_to(session, entry.saved)]
    return [
        CarriedJudgement(scenario=scenario.name, judgement=each)
        for scenario in (*entry.forecast.all_scenarios(), *saved)
        for each in scenario.judgement
        if (each.subject, each.author, each.reason) in old
    ]


def _run_for(
    home: Home,
    session: Session,
    draft: RoundDraft,
    entry: Entry,
    previous: Round | None,
    earlier: StoredEntry | None = None,
) -> Run | int:
    """A run to queue, or the id of the `earlier` one, on the same data, if that will do."""
    same_name = (
        e.run_id for e in (entries_of(previous) if previous else ()) if e.entry.name == entry.name
    )
    revises, last = next(same_name, None), find(session, Run, earlier.run_id) if earlier else None
    asked = {"forecast", "saved"}
    if not (
        earlier
        and last
        and earlier.entry.model_dump(exclude=asked) == entry.model_dump(exclude=asked)
    ):
        last = None
    with _naming(entry):
        request = request_for(session, entry, draft.vintage_id, draft.joined, draft.end, revises)
        run = accepted_run(home, session, request)
        if last is None:
            return run
        is_alive = last.status not in ("failed", "cancelled")
        if is_alive and last.settings["forecast"] == run.settings["forecast"]:
            return last.id
        # New assumptions need no new estimates, if this draft has made them already.
        if entry.reestimate and (last.estimation_id or last.status == "succeeded"):
            kept = {"estimation_id": last.estimation_id or last.id, "reestimate": False}
            joined = {name: each.id for name, each in last.joined.items()}
            outlook = entry.model_copy(update=kept)
            request = request_for(session, outlook, draft.vintage_id, joined, draft.end, revises)
            return accepted_run(home, session, request)
        return run


def _store(
    home: Home,
    session: Session,
    row: Round,
    draft: RoundDraft,
    entries: Sequence[Entry],
    runs: Sequence[Run | int],
    flags: Sequence[list[CarriedJudgement]],
    remarks: Mapping[str, list[str]],
) -> None:
    ids = [run if isinstance(run, int) else store_run(home, session, run) for run in runs]
    used = {name for each in ids for name in find(session, Run, each).joined}
    for name in draft.joined.keys() - used:
        raise MacrodeskError(f"joined: no entry joins a dataset '{name}'.")
    row.name, row.notes, row.end = draft.name, draft.notes, draft.end
    row.vintage_id, row.joined = draft.vintage_id, draft.joined
    row.entries = [
        StoredEntry(
            entry=entry, run_id=run_id, carried=own, remarks=remarks.get(entry.name, [])
        ).model_dump(mode="json")
        for entry, run_id, own in zip(entries, ids, flags, strict=True)
    ]


def _stop(session: Session, run_ids: Sequence[int]) -> None:
    for run in (find(session, Run, each) for each in run_ids):
        if run.status in OPEN_STATUSES:
            jobs.call_off(session, run)


def _require_name(session: Session, name: str, own_id: int | None = None) -> None:
    if session.scalar(select(Round.id).filter_by(name=name)) not in (None, own_id):
        raise ConflictError(f"A round named '{name}' exists. Choose another name.")


@contextmanager
def _naming(entry: Entry) -> Iterator[None]:
    try:
        yield
    except MacrodeskError as error:
        kind = type(error) if isinstance(error, ConflictError | NotFoundError) else MacrodeskError
        raise kind(f"Entry '{entry.name}': {error}") from None
