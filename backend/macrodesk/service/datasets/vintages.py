"""Storing a file as vintages, and getting a vintage's series back."""

import datetime
from contextlib import ExitStack
from pathlib import PurePath
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.series.published.options import ReadOptions
from macrodesk.series.published.reader import read_published
from macrodesk.series.revisions import differences
from macrodesk.series.series import Series
from macrodesk.service.artifacts import ArtifactStore
from macrodesk.service.audit.log import record
from macrodesk.service.datasets import rows, timeline
from macrodesk.service.datasets.drafts import Upload, draft_of, fitted
from macrodesk.service.datasets.schemas import ImportDetails
from macrodesk.service.datasets.stored import entries_of, load, pack
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.home import Home


def upload_of(
    file_name: str, content: bytes, details: ImportDetails, options: ReadOptions | None = None
) -> Upload:
    return Upload(
        file_name,
        content,
        read_published(content, file_name, options),
        labelled(details, file_name, content),
    )


def labelled(details: ImportDetails, file_name: str, content: bytes) -> ImportDetails:
    """An export of simulated data says so in its name, and keeps the label when it comes back."""
    is_known = is_simulated_sample(content) or PurePath(file_name).stem.endswith(" simulated")
    return details.model_copy(update={"simulated": details.simulated or is_known})


def import_vintage(
    home: Home, dataset_name: str, file_name: str, content: bytes, simulated: bool = False
) -> tuple[Vintage, bool]:
    """The vintage, and whether it is new: a repeat changes nothing."""
    vintage, added, _ = store(
        home, dataset_name, upload_of(file_name, content, ImportDetails(simulated=simulated))
    )
    return vintage, added > 0


class Stored(NamedTuple):
    """The last vintage that holds the file, how many were added, and what to tell the sender."""

    vintage: Vintage
    added: int
    warnings: list[str]


def store(home: Home, dataset_name: str, upload: Upload, is_sample: bool = False) -> Stored:
    """Adds all of the file's vintages that are new, or none."""
    artifacts = home.artifacts
    with home.database.writing() as session, ExitStack() as undoing:
        dataset = session.scalar(select(Dataset).filter_by(name=dataset_name))
        if dataset is None:
            session.add(dataset := Dataset(name=dataset_name, is_sample=is_sample))
            session.flush()
        upload = fitted(session, artifacts, dataset, upload)
        before = (
            session.scalar(select(func.max(Vintage.number)).filter_by(dataset_id=dataset.id)) or 0
        )
        added: list[Vintage] = []
        for release in upload.releases():
            draft = draft_of(session, artifacts, dataset, upload, release)
            if draft.repeats:
                repeated = draft.repeats
                continue
            file_key = (
                added[0].file_key if added else artifacts.put_undoably(upload.content, undoing)
            )
            values_key = artifacts.put_undoably(pack([*draft.carried, *draft.own]), undoing)
            added.append(
                rows.imported(dataset, before + len(added) + 1, draft, upload, file_key, values_key)
            )
            session.add(added[-1])
            session.flush()
        vintage = added[-1] if added else repeated
        # For use after the session.
        session.refresh(vintage, ["dataset", "series", "reading", "warnings"])
        remarks = (
            _catch_up(session, artifacts, vintage)
            if added
            else _superseded(session, artifacts, vintage)
        )
        if added:
            numbers = "-".join(dict.fromkeys(str(each.number) for each in (added[0], added[-1])))
            detail = f"{upload.file_name}, SHA-256 {vintage.file_key}"
            record(session, "data.imported", f"{dataset_name}, vintage {numbers}", detail)
        undoing.pop_all()
    return Stored(vintage, len(added) + len(remarks) * bool(added), [*vintage.warnings, *remarks])


def _catch_up(session: Session, artifacts: ArtifactStore, newest: Vintage) -> list[str]:
    """Runs use vintages, so the last one must hold whatever an older file adds."""
    last, entries = timeline.as_of(session, artifacts, newest.dataset, datetime.date.max)
    if last is None or last is newest:
        return []
    if not differences(load(artifacts, entries_of(last)), load(artifacts, entries)):
        return []
    session.add(rows.brought_up_to_date(last, newest, entries))
    session.flush()
    return [
        f"This file is older than vintage {last.number}, and adds to it. Vintage "
        f"{newest.number + 1}, of {last.date}, now holds the two together."
    ]


def _superseded(session: Session, artifacts: ArtifactStore, repeated: Vintage) -> list[str]:
    carried = {each.identity for each in entries_of(repeated) if each.vintage == repeated.number}
    _, entries = timeline.as_of(session, artifacts, repeated.dataset, datetime.date.max)
    if carried <= {each.identity for each in entries if each.vintage == repeated.number}:
        return []
    return ["Later vintages have updated this file's series. To go back to it, give a new date."]


def series_of(home: Home, vintage: Vintage) -> list[Series]:
    return load(home.artifacts, entries_of(vintage))
