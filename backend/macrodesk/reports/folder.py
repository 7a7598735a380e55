"""The folder of a run: its tables, its report, and a manifest that says how each command ended."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from macrodesk import __version__
from macrodesk.charts.document import Section, Table, commands_report
from macrodesk.files import write_together
from macrodesk.forecasting.export import csv_table

MANIFEST = "run.json"


def write_sections(
    folder: Path,
    title: str,
    subtitle: str,
    sections: Sequence[Section],
    warnings: Sequence[str],
    simulated: bool,
) -> list[str]:
    """Gives the files that an earlier run left there, and this one has not replaced."""
    files, uses = {}, Counter[str]()
    for section in sections:
        named = (t for t in (*section.parts, *section.tables) if isinstance(t, Table) and t.name)
        tables = {f"{table.name}.csv": _csv(table, section.caveat) for table in named}
        for name, content in (tables | section.files).items():
            uses[name] += 1
            section.written.append(name.replace(".", f"_{uses[name]}.") if uses[name] > 1 else name)
            files[section.written[-1]] = content
    files["report.html"] = commands_report(title, subtitle, sections, warnings, simulated)
    before = _manifest(folder)
    earlier = {*_files_of(before), *before.get("stale", [])}
    stale = sorted(name for name in earlier - files.keys() if (folder / name).exists())
    manifest = {
        "model": title,
        "version": __version__,
        "simulated": simulated,
        "warnings": list(warnings),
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


def files_in(folder: Path) -> list[str]:
    """Those that the last run wrote."""
    return _files_of(_manifest(folder))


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
