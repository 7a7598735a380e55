"""The folder that `macrodesk run` writes, and reading an estimation back from one."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from macrodesk.charts.document import Section
from macrodesk.dynare.context import Context
from macrodesk.errors import DataError, counted
from macrodesk.forecasting.results import Evidence, Summary
from macrodesk.reports.folder import files_in, write_sections
from macrodesk.results import Result

Kind = TypeVar("Kind", bound=Result)


def write_folder(folder: Path, context: Context, sections: Sequence[Section]) -> list[str]:
    """Gives the files that an earlier run left there, and this one has not replaced."""
    model = context.linked.model
    size = f"{counted(len(model.variables), 'variable')} and {counted(len(model.shocks), 'shock')}."
    return write_sections(
        folder, model.source.name, size, sections, model.warnings, context.simulated
    )


def read_estimation(folder: Path) -> Summary | Evidence:
    """That of the folder's last estimation. One that stopped at the mode has no summary."""
    names = [name for name in files_in(folder) if name.startswith(("summary", "evidence"))]
    if not names:
        raise DataError(f"{folder} holds no Bayesian estimation by 'macrodesk run' or 'estimate'.")
    path = folder / names[-1]
    return _read(path, Summary) if names[-1].startswith("summary") else _read(path, Evidence)


def read_result(folder: Path, kind: type[Kind]) -> Kind | None:
    name = f"{kind.__name__.lower()}.json"
    return _read(folder / name, kind) if name in files_in(folder) else None


def _read(path: Path, kind: type[Kind]) -> Kind:
    try:
        return kind.model_validate_json(path.read_bytes())
    except ValidationError:
        raise DataError(f"{path} is damaged.") from None
