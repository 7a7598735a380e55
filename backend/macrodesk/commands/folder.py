"""The folder of a run: its tables, its report, and a manifest that says how each command ended."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from macrodesk import __version__
from macrodesk.charts.document import Section, Table, commands_report
from macrodesk.commands.context import Context
from macrodesk.errors import DataError, counted
from macrodesk.files import write_together
from macrodesk.forecasting.export import csv_table
from macrodesk.forecasting.results import Evidence, Summary

MANIFEST = "run.json"


def write_folder(folder: Path, context: Context, sections: Sequence[Section]) -> list[str]:
    """Gives the files that an earlier run left there, and this one has not replaced."""
    model, files, uses = context.linked.model, {}, Counter[str]()
    for section in sections:
        tables = {f"{t.name}.csv": _csv(t, section.caveat) for t in section.tables if t.name}
        for name, content in (tables | section.files).items():
            uses[name] += 1
            section.written.append(name.replace(".", f"_{uses[name]}.") if uses[name] > 1 else name)
            files[section.written[-1]] = content
    size = f"{counted(len(model.variables), 'variable')} and {counted(len(model.shocks), 'shock')}."
    files["report.html"] = commands_report(
        model.source.name, size, sections, model.warnings, context.simulated
    )
    before = _manifest(folder)
    earlier = {*_files_of(before), *before.get("stale", [])}
    stale = sorted(name for name in earlier - files.keys() if (folder / name).exists())
    manifest = {
        "model": model.source.name,
        "version": __version__,
        "simulated": context.simulated,
        "warnings": model.warnings,
        "commands": [
            {
                "name": section.title,
                "place": section.place,
                "error": section.failure or None,
                "caveat": section.caveat or None,
                "warnings": section.warnings,
                "files": section.written,
            }
            for section in sections
        ],
        "stale": stale,
    }
    write_together(folder, files | {MANIFEST: json.dumps(manifest, indent=1).encode()})
    return stale


def read_estimation(folder: Path) -> Summary | Evidence:
    """That of the folder's last estimation. One that stopped at the mode has no summary."""
    names = [n for n in _files_of(_manifest(folder)) if n.startswith(("summary", "evidence"))]
    if not names:
        raise DataError(f"{folder} holds no Bayesian estimation by 'macrodesk run'.")
    kind = Summary if names[-1].startswith("summary") else Evidence
    try:
        return kind.model_validate_json((folder / names[-1]).read_bytes())
    except ValidationError:
        raise DataError(f"{folder / names[-1]} is damaged.") from None


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = dict(json.loads((folder / MANIFEST).read_bytes()))
        names = [*_files_of(manifest), *manifest["stale"]]
    except (OSError, ValueError, TypeError, KeyError):
        return {}
    return manifest if all(isinstance(name, str) for name in names) else {}


def _files_of(manifest: dict[str, Any]) -> list[str]:
    return [name for command in manifest.get("commands", []) for name in command["files"]]


def _csv(table: Table, caveat: str) -> bytes:
    """A caveat is a last column, so that it survives a copy of any row."""
    marked = [caveat] * bool(caveat)
    rows = (
        [*(None if isinstance(v, float) and math.isnan(v) else v for v in row), *marked]
        for row in table.rows
    )
    return csv_table([*table.header, *["caveat"] * bool(caveat)], rows)
