"""What importing a file would add to a dataset. Nothing here is stored."""

import datetime
import hashlib
import json
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from macrodesk.errors import DataError, listed, suggestion
from macrodesk.series.mistakes import changes_of_scale, likely_mistakes
from macrodesk.series.published.matrix import Release
from macrodesk.series.published.reader import Reading, read_published
from macrodesk.series.revisions import differences, laid_over
from macrodesk.series.series import Series
from macrodesk.service.artifacts import ArtifactStore, key_of
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.schemas import ImportDetails
from macrodesk.service.datasets.stored import Entry, entries_of, load
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.tables import now


@dataclass(frozen=True)
class Upload:
    file_name: str
    content: bytes
    reading: Reading
    details: ImportDetails

    def releases(self) -> list[Release]:
        """One for each vintage in the file, with the units that were given."""
        details, found = self.details, self.reading.releases
        if found and details.date:
            raise DataError(
                f"{self.file_name} is a real-time matrix, whose vintages have their own dates. "
                "Leave out the date, or set vintages to false."
            )
        found = found or [Release(details.date or now().date(), "", self.reading.series)]
        units, names = details.units_by_name(), {s.name for each in found for s in each.series}
        for name in units.keys() - names - {""}:
            raise DataError(
                f"The units name '{name}', which is not in the file.{suggestion(name, names)}"
            )
        return [
            replace(
                each,
                series=[
                    replace(s, unit=units.get(s.name) or s.unit or units.get("", ""))
                    for s in each.series
                ],
            )
            for each in found
        ]


@dataclass(frozen=True)
class Draft:
    """`carried` is what the vintage would store, and `replaced` the earlier values of these.
    `own` is the file's part of those that it updates by periods. `standing` is the dataset on its
    date, and `repeats` a vintage that makes it needless."""

    date: datetime.date
    label: str
    carried: list[Series]
    own: list[Series]
    replaced: list[Series]
    standing: list[Entry]
    warnings: list[str]
    fingerprint: str
    repeats: Vintage | None


def draft_of(
    session: Session,
    artifacts: ArtifactStore,
    dataset: Dataset | None,
    upload: Upload,
    release: Release,
) -> Draft:
    update, names = upload.details.update, {each.name for each in release.series}
    standing = timeline.as_of(session, artifacts, dataset, release.date)[1] if dataset else []
    replaced = load(artifacts, (each for each in standing if each.name in names or update == "all"))
    earlier = {each.key: each for each in replaced}
    # An empty column is a series that is not out yet, and must not wipe out its past.
    given = [s for s in release.series if s.known() or s.key not in earlier or update == "all"]
    warnings = likely_mistakes(given, replaced, keeps_rest=update == "periods")
    warnings += _of_names(release.series, given, standing, update)
    if dataset and not standing and (later := timeline.first_after(session, dataset, release.date)):
        warnings += changes_of_scale(
            given, load(artifacts, (e for e in entries_of(later) if e.name in names))
        )
    carried = [_updated(each, earlier.get(each.key), update == "periods") for each in given]
    own = [each for each in given if each.key in earlier and update == "periods"]
    if update != "all":
        replaced = [earlier[each.key] for each in carried if each.key in earlier]
    fingerprint = _fingerprint(upload, release)
    repeats = _repeated(session, dataset, upload, release, fingerprint) if dataset else None
    if (
        repeats
        and upload.details.date not in (None, repeats.date)
        and differences(replaced, carried)
    ):
        repeats = None
    return Draft(
        date=release.date,
        label=release.label,
        carried=carried,
        own=own,
        replaced=replaced,
        standing=standing,
        warnings=warnings,
        fingerprint=fingerprint,
        repeats=repeats,
    )


def fitted(
    session: Session, artifacts: ArtifactStore, dataset: Dataset | None, upload: Upload
) -> Upload:
    """One date shows no frequency, so it takes that of the series that it updates."""
    reading = upload.reading
    if dataset is None or not reading.has_one_date:
        return upload
    names = {each.name for each in reading.series}
    entries = timeline.as_of(session, artifacts, dataset, datetime.date.max)[1]
    held = {entry.frequency for entry in entries if entry.name in names}
    if len(held) != 1:
        return upload
    options = reading.chosen.model_copy(update={"frequency": held.pop()})
    return replace(upload, reading=read_published(upload.content, upload.file_name, options))


def _of_names(
    read: list[Series], given: list[Series], standing: list[Entry], update: str
) -> list[str]:
    keys, warnings = {each.key for each in given}, []
    if empty := [each.name for each in read if each.key not in keys]:
        warnings.append(
            f"These series are empty in the file, and keep their values: {listed(empty)}."
        )
    if update == "all" and (dropped := [e.name for e in standing if e.identity not in keys]):
        warnings.append(f"These series are dropped from the dataset: {listed(dropped)}.")
    if standing and update != "all" and {s.name for s in read}.isdisjoint(e.name for e in standing):
        warnings.append(
            "No series of the file is in the dataset yet. If it is an update, check its names."
        )
    return warnings


def _updated(new: Series, old: Series | None, by_periods: bool) -> Series:
    if old is None:
        return new
    new = replace(new, unit=new.unit or old.unit, description=new.description or old.description)
    return laid_over(new, old) if by_periods else new


def _fingerprint(upload: Upload, release: Release) -> str:
    """A matrix grows by a column at a time, so there the date stands in for the file."""
    details = upload.details
    facts = [
        str(release.date) if release.label else key_of(upload.content),
        details.simulated,
        details.update,
    ]
    facts += [[each.name, each.frequency, each.start, each.unit] for each in release.series]
    digest = hashlib.sha256(json.dumps(facts).encode())
    for each in release.series:
        digest.update(each.values.tobytes())
    return digest.hexdigest()


def _repeated(
    session: Session, dataset: Dataset, upload: Upload, release: Release, fingerprint: str
) -> Vintage | None:
    same = timeline.live(dataset).filter_by(fingerprint=fingerprint)
    if on_its_date := session.scalar(same.filter_by(date=release.date).limit(1)):
        return on_its_date
    if release.label:
        return None
    # Vintages from before format 0003 have no fingerprint.
    details = upload.details
    same_file = timeline.live(dataset).filter_by(
        fingerprint="", file_key=key_of(upload.content), simulated=details.simulated
    )
    found = session.scalar(same.order_by(Vintage.number.desc()).limit(1))
    return found or (None if details.units else session.scalar(same_file.limit(1)))
