"""A whole installation as one archive, which opens on either kind of database.

It holds `manifest.json`, a JSON line for each row in `tables/`, and the `artifacts/` that rows
name. Tables are read from the database itself, so any stored format can be backed up, and a
later release restores it as that format and then migrates it.
"""

import json
import os
import secrets
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import Session

from macrodesk import __version__
from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.credentials import withdraw_start_token
from macrodesk.service.artifacts import key_of
from macrodesk.service.audit.log import record
from macrodesk.service.database import revision_of, revisions, upgrade
from macrodesk.service.home import Home
from macrodesk.service.tables import AnyText, UtcDateTime, now

_LEFT_OUT = ("alembic_version", "presences", "attempts")
_BATCH = 200


class Contents(NamedTuple):
    """`missing` are the artifacts that were lost or damaged before the backup was made."""

    rows: int
    artifacts: int
    missing: list[str]


def back_up(home: Home, file: Path) -> Contents:
    """Of one moment, while the server goes on. The file appears only once it is whole."""
    if file.exists():
        raise MacrodeskError(f"{file} exists. Choose another name.")
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}.partial")
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as output:
            contents, lacked = _write_anew(home, output), list[str]()
            # A vintage that is deleted meanwhile takes its files along. Lost ones stay missing.
            while set(contents.missing) - set(lacked):
                lacked, contents = contents.missing, _write_anew(home, output)
            output.flush()
            os.fsync(output.fileno())
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
    return contents


def restore(home: Home, file: Path) -> Contents:
    """Into an empty database, in one transaction."""
    try:
        with zipfile.ZipFile(file) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] not in revisions():
                raise MacrodeskError(f"{file} is from a later Macrodesk, {manifest['version']}.")
            with home.database.reading() as session:
                _require_empty(session.connection())
            for key in manifest["artifacts"]:
                if key_of(content := archive.read(f"artifacts/{key}")) != key:
                    raise ValueError(f"the file {key} has changed")
                home.artifacts.put(content)
            with home.database.writing() as session:
                _load(session, archive, manifest)
                record(session, "backup.restored", file.name, f"made at {manifest['made_at']}")
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError) as error:
        raise MacrodeskError(f"{file} is no backup, or is damaged: {error}") from None
    rows = sum(manifest["rows"].values())
    return Contents(rows, len(manifest["artifacts"]), manifest["missing"])


def _write_anew(home: Home, output: BinaryIO) -> Contents:
    output.seek(0)
    output.truncate()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        return _write(home, archive)


def _write(home: Home, archive: zipfile.ZipFile) -> Contents:
    counts, keys, missing = dict[str, int](), set[str](), []
    with home.database.engine.connect() as connection:
        if (revision := revision_of(connection)) is None:
            raise MacrodeskError("This database holds no Macrodesk data.")
        tables = _tables(connection)
        for table in tables:
            counts[table.name] = 0
            query = table.select().order_by(table.c.id).execution_options(yield_per=_BATCH)
            with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as lines:
                for row in map(dict, connection.execute(query).mappings()):
                    lines.write(json.dumps(row, default=lambda v: v.isoformat()).encode() + b"\n")
                    counts[table.name] += 1
                    keys.update(_keys_in(table.name, row))
        last_ids = {table.name: _last_id(connection, table) for table in tables}
    for key in sorted(keys):
        try:
            archive.writestr(f"artifacts/{key}", home.artifacts.get(key))
        except MacrodeskError:
            missing.append(key)
    manifest = {"format": revision, "version": __version__, "made_at": now().isoformat()}
    held = sorted(keys - set(missing))
    parts = {"rows": counts, "last_ids": last_ids, "artifacts": held, "missing": missing}
    archive.writestr("manifest.json", json.dumps(manifest | parts))
    return Contents(sum(counts.values()), len(held), missing)


def _keys_in(table: str, row: Mapping[str, Any]) -> list[str]:
    if table == "vintages" and not row.get("deleted_at"):
        return [row["file_key"], row["values_key"]]
    if table == "pack_files":
        return [row["artifact"]]
    return list(row["artifacts"].values()) if table in ("runs", "jobs") else []


def _require_empty(connection: sa.Connection) -> None:
    if sa.inspect(connection).get_table_names():
        raise MacrodeskError(
            "The database is not empty, and is left as it is. Restore into a new home or a new "
            "database, before anything else is run on it."
        )


def _load(session: Session, archive: zipfile.ZipFile, manifest: Mapping[str, Any]) -> None:
    connection = session.connection()
    _require_empty(connection)
    upgrade(connection, manifest["format"])
    for table in _tables(connection):
        rows, count = _rows(archive, table), 0
        while batch := list(islice(rows, _BATCH)):
            connection.execute(table.insert(), batch)
            count += len(batch)
        if count != manifest["rows"][table.name]:
            raise ValueError(f"the table {table.name} is cut short")
        _go_on_after(connection, table, manifest["last_ids"][table.name])
    upgrade(connection)
    withdraw_start_token(session)


def _rows(archive: zipfile.ZipFile, table: sa.Table) -> Iterator[dict[str, Any]]:
    readers = {UtcDateTime: datetime.fromisoformat, sa.Date: date.fromisoformat}
    dated = {
        c.name: read for c in table.c for kind, read in readers.items() if isinstance(c.type, kind)
    }
    with archive.open(f"tables/{table.name}.jsonl") as lines:
        for row in map(json.loads, lines):
            yield row | {name: read(row[name]) for name, read in dated.items() if row[name]}


def _tables(connection: sa.Connection) -> list[sa.Table]:
    """Each after those that it refers to."""
    schema = sa.MetaData()

    @sa.event.listens_for(schema, "column_reflect")
    def as_the_service_has_it(_: object, __: object, column: dict[str, Any]) -> None:
        if isinstance(column["type"], sa.DateTime):
            column["type"] = UtcDateTime()
        elif isinstance(column["type"], sa.String):
            column["type"] = AnyText()

    schema.reflect(connection)
    return [table for table in schema.sorted_tables if table.name not in _LEFT_OUT]


def _last_id(connection: sa.Connection, table: sa.Table) -> int:
    """A deleted row's counts too, so that its id never comes to mean another."""
    last, name = connection.scalar(sa.select(sa.func.max(table.c.id))) or 0, {"name": table.name}
    if connection.dialect.name != "sqlite":
        counter = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:name, 'id')::regclass)"
    elif connection.dialect.has_table(connection, "sqlite_sequence"):
        counter = "SELECT seq FROM sqlite_sequence WHERE name = :name"
    else:
        return last
    return max(last, connection.scalar(sa.text(counter), name) or 0)


def _go_on_after(connection: sa.Connection, table: sa.Table, last: int) -> None:
    if connection.dialect.name != "sqlite":
        statements = ["SELECT setval(pg_get_serial_sequence(:name, 'id'), :last + 1, false)"]
    elif connection.dialect.has_table(connection, "sqlite_sequence"):
        statements = ["DELETE FROM sqlite_sequence WHERE name = :name"]
        statements.append("INSERT INTO sqlite_sequence VALUES (:name, :last)")
    else:
        statements = []
    for statement in statements:
        connection.execute(sa.text(statement), {"name": table.name, "last": last})
