"""A dataset through time: which vintage, and which values, were in force on a date."""

import datetime

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session, undefer

from macrodesk.series.series import Key
from macrodesk.service.artifacts import ArtifactStore
from macrodesk.service.datasets.stored import Entry, entries_of, respanned
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.lookup import NotFoundError


def live(dataset: Dataset) -> Select[Vintage]:
    return select(Vintage).filter_by(dataset_id=dataset.id, deleted_at=None)


def by_date(
    session: Session, dataset: Dataset, until: datetime.date = datetime.date.max
) -> list[Vintage]:
    query = live(dataset).where(Vintage.date <= until).order_by(Vintage.date, Vintage.number)
    return list(session.scalars(query.options(undefer(Vintage.series))))


def numbered(session: Session, dataset: Dataset, number: int) -> Vintage:
    found = session.scalar(live(dataset).filter_by(number=number)) if 0 < number < 2**31 else None
    if found is None:
        raise NotFoundError(f"Dataset {dataset.id} has no vintage {number}.")
    return found


def latest(
    session: Session, dataset: Dataset, until: datetime.date = datetime.date.max
) -> Vintage | None:
    query = live(dataset).where(Vintage.date <= until)
    return session.scalar(query.order_by(Vintage.date.desc(), Vintage.number.desc()).limit(1))


def latest_like(session: Session, vintage: Vintage) -> Vintage:
    """Of its dataset. Simulated vintages never stand in for real ones, nor the other way round."""
    query = live(vintage.dataset).filter_by(simulated=vintage.simulated)
    return (
        session.scalar(query.order_by(Vintage.date.desc(), Vintage.number.desc()).limit(1))
        or vintage
    )


def as_of(
    session: Session, artifacts: ArtifactStore, dataset: Dataset, date: datetime.date
) -> tuple[Vintage | None, list[Entry]]:
    """The last vintage up to that day, and each series from the last one that carried it."""
    last = latest(session, dataset, date)
    if last is None:
        return None, []
    stored_later = live(dataset).where(Vintage.number > last.number, Vintage.date <= date)
    if not session.scalar(select(func.count()).select_from(stored_later.subquery())):
        return last, entries_of(last)
    # An older file came in afterwards, which the last vintage knows nothing of.
    entries: dict[Key, Entry] = {}
    for vintage in by_date(session, dataset, date):
        carried = {
            each.identity: each for each in entries_of(vintage) if each.vintage == vintage.number
        }
        if vintage.update == "periods":
            carried = {
                key: e.over(entries[key]) if key in entries else e for key, e in carried.items()
            }
        entries = carried if vintage.update == "all" else entries | carried
    return last, respanned(artifacts, list(entries.values()))


def first_after(session: Session, dataset: Dataset, date: datetime.date) -> Vintage | None:
    query = live(dataset).where(Vintage.date > date).order_by(Vintage.date, Vintage.number)
    return session.scalar(query.limit(1))
