"""Gathering what a round's pack is made from."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.results import Forecast, Summary
from macrodesk.pack.contents import Layout
from macrodesk.pack.document import Bank
from macrodesk.pack.inputs import PackInputs
from macrodesk.service.cache import Cache
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.versions import linked_version
from macrodesk.service.packs.tables import BankVersion
from macrodesk.service.rounds.scores import track_record
from macrodesk.service.rounds.states import entries_of
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.estimates import origin_of_run
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.sheets import about
from macrodesk.service.runs.stored import StoredResults
from macrodesk.service.runs.tables import Run

_unjudged = Cache[Forecast](room=4)


def bank_of(session: Session) -> Bank:
    row = session.scalar(select(BankVersion).order_by(BankVersion.id.desc()).limit(1))
    return Bank.model_validate(row.definition) if row else Bank()


def layout_of(row: Round) -> Layout:
    return Layout.model_validate(row.layout or {})


def inputs_of(home: Home, session: Session, row: Round) -> PackInputs:
    """The first entry is the forecast, and any others are set beside it."""
    entries = entries_of(row)
    runs = {each.entry.name: StoredResults(each.run_id, session, home) for each in entries}
    (name, first), *others = runs.items()
    run, earlier = find(session, Run, entries[0].run_id), first.settings.revises
    record = []
    for each, stored in zip(entries, runs.values(), strict=True):
        record += [("Forecast", each.entry.name)] * bool(others) + about(stored)
        record += [("Estimation", stored.load(Summary).verdict)] if stored.has(Summary) else []
        record += [("Carried over", remark) for remark in each.remarks]
    if row.published_at:
        record.append(
            ("Published", f"{row.published_at:%Y-%m-%d %H:%M} UTC {row.published_by}".strip())
        )
    is_simulated = any(each.provenance.simulated for each in runs.values())
    return PackInputs(
        name=row.name,
        forecast=first.load(Forecast),
        settings=first.settings.forecast,
        bank=bank_of(session),
        notes=row.notes,
        published=row.published_at.date() if row.published_at else None,
        target=getattr(
            linked_version(run.model_version, first.settings.form).form, "inflation_target", None
        ),
        previous=StoredResults(earlier, session, home).load(Forecast) if earlier else None,
        revision=first.load(Revision) if first.has(Revision) else None,
        unjudged=_without_judgement(home, session, run),
        others={title: each.load(Forecast) for title, each in others},
        accuracy=track_record(home, session, row).accuracy.get(
            name + " (simulated)" * is_simulated, ()
        ),
        model=first.settings.family.title,
        record=record,
        reviews={each.judgement.reason: each.reviewer for each in entries[0].carried},
        is_draft=not row.published_at,
        is_simulated=is_simulated,
        is_converged=all(each.provenance.converged for each in runs.values()),
    )


def _without_judgement(home: Home, session: Session, run: Run) -> Forecast | None:
    settings = RunSettings.model_validate(run.settings).forecast.baseline_only()
    if not (settings.baseline.judgement or settings.history):
        return None
    baseline = settings.baseline.model_copy(update={"judgement": ()})
    alone = settings.model_copy(update={"baseline": baseline, "history": ()})
    key = home.identity, run.id, run.finished_at
    return _unjudged.get(key) or _unjudged.put(
        key, origin_of_run(home, session, run).forecasts.forecast(alone)
    )
