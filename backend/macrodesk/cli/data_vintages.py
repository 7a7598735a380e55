"""`data import` and `data export`, which work on a home directly, with or without its server."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import select

from macrodesk.cli.data_files import Overrides, explain, name_of, read
from macrodesk.cli.home import login_name, opened, require_stored
from macrodesk.cli.messages import warn
from macrodesk.errors import DataError, counted, suggestion
from macrodesk.files import write_together
from macrodesk.service.datasets.drafts import Upload
from macrodesk.service.datasets.schemas import ImportDetails
from macrodesk.service.datasets.snapshots import snapshot_of
from macrodesk.service.datasets.tables import Dataset
from macrodesk.service.datasets.vintages import labelled, store
from macrodesk.service.lookup import Name
from macrodesk.specification import Specification


class _Named(Specification):
    name: Name


def import_file(
    folder: Path, file: Path, name: str | None, overrides: Overrides, **given: Any
) -> None:
    given["author"] = given["author"] or login_name()
    details = ImportDetails.checked("Options", **given)
    name = _Named.checked("Options", **{"name": name or Path(name_of(file)).stem[:120]}).name
    content, reading = read(file, overrides)
    explain(reading)
    upload = Upload(name_of(file)[:200], content, reading, labelled(details, file.name, content))
    upload.releases()
    with opened(folder) as home:
        vintage, added, warnings = store(home, name, upload)
    warn(warnings)
    if added:
        print(
            f"Added {counted(added, 'vintage')} to {name}, up to number {vintage.number}, of "
            f"{vintage.date}."
        )
    else:
        print(f"Nothing changed: vintage {vintage.number} of {name} holds this file already.")


def export_dataset(
    folder: Path,
    name: str,
    out: Path,
    number: int | None,
    date: datetime.date | None,
    series: Sequence[str],
) -> None:
    suffix = out.suffix.lower()[1:]
    if suffix not in ("csv", "xlsx"):
        raise DataError(f"{out.name} must end in .csv or .xlsx.")
    require_stored(folder)
    with opened(folder) as home, home.database.reading() as session:
        datasets = {each.name: each for each in session.scalars(select(Dataset))}
        if name not in datasets:
            raise DataError(f"There is no dataset '{name}'.{suggestion(name, datasets)}")
        snapshot = snapshot_of(home, session, datasets[name], number, date, series)
        write_together(out.parent, {out.name: snapshot.exported(suffix)})
    warn([f"{snapshot.title}, is simulated data."] * snapshot.simulated)
    print(f"Wrote {len(snapshot.series)} series of {snapshot.title}, to {out}")
