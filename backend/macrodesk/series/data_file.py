"""A data file as Dynare takes it: CSV, a workbook, a `.mat` file or an `.m` list of numbers."""

import warnings
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, DataWarning, suggestion
from macrodesk.series.limits import MAX_BYTES, require_size
from macrodesk.series.m_file import read_listed_vectors
from macrodesk.series.mat_file import read_arrays
from macrodesk.series.plain_table import Rows, frame_of
from macrodesk.series.published.delimited import split
from macrodesk.series.published.encoding import decode
from macrodesk.series.published.options import Account, ReadOptions
from macrodesk.series.published.reader import read_published
from macrodesk.series.series import by_frequency, table_of
from macrodesk.series.workbook import is_workbook, read_cells

SUFFIXES = (".csv", ".xlsx", ".xls", ".mat", ".m")


def read_data_file(
    content: bytes,
    name: str,
    wanted: Collection[str],
    sheet: str | None = None,
    cell_range: str | None = None,
    rows_are: Rows = "periods_or_numbered",
) -> pd.DataFrame:
    """Those of the `wanted` series that it holds. What else it holds cannot make it fail."""
    if len(content) > MAX_BYTES:
        raise DataError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.")
    if content.startswith(b"MATLAB ") or name.lower().endswith(".mat"):
        return _of_vectors(read_arrays(content, name), name, wanted)
    if name.lower().endswith(".m"):
        return _of_vectors(read_listed_vectors(content, name), name, wanted)
    if rows_are == "labelled":
        return read_plain_table(content, name, wanted, sheet, cell_range, rows_are)
    try:
        plain = read_plain_table(content, name, wanted, sheet, cell_range, rows_are)
    except DataError:
        if (published := _as_published(content, name, wanted, sheet, cell_range)) is None:
            raise
        return published
    held = plain[[column for column in plain if column in wanted]]
    if not held.empty and isinstance(plain.index, pd.PeriodIndex):
        return plain
    published = _as_published(content, name, wanted, sheet, cell_range, held.count().to_dict())
    return plain if published is None else published


def read_plain_table(
    content: bytes,
    name: str,
    wanted: Collection[str] = (),
    sheet: str | None = None,
    cell_range: str | None = None,
    rows_are: Rows = "periods_or_numbered",
) -> pd.DataFrame:
    try:
        require_size(content)
        if is_workbook(content):
            return frame_of(read_cells(content, sheet, cell_range), "comma", wanted, rows_are)
        account = Account(ReadOptions())
        lines, rows = split(decode(content, account), account)
        numbered = list(zip(lines, rows, strict=True))
        return frame_of(numbered, account.chosen["separator"], wanted, rows_are)
    except DataError as error:
        raise DataError(f"{name}: {error}") from None


def _as_published(
    content: bytes,
    name: str,
    wanted: Collection[str],
    sheet: str | None,
    cell_range: str | None,
    counts: Mapping[str, int] | None = None,
) -> pd.DataFrame | None:
    """For other layouts and spellings of periods, if that keeps the `counts` of values."""
    sheets = (sheet,) if sheet and is_workbook(content) else ()
    try:
        reading = read_published(content, name, ReadOptions(sheets=sheets, range=cell_range))
    except DataError:
        return None
    found = by_frequency([each for each in reading.series if each.name in wanted])
    if len(found) != 1 or "daily" in found:
        return None
    table = table_of(*found.values())
    if not (counts or {}).items() <= table.count().to_dict().items():
        return None
    for warning in reading.warnings:
        warnings.warn(f"{name}: {warning}", DataWarning, stacklevel=2)
    return table


def _of_vectors(
    arrays: Mapping[str, Floats | None], name: str, wanted: Collection[str]
) -> pd.DataFrame:
    columns: dict[str, Floats] = {}
    for series in (series for series in wanted if series in arrays):
        array = arrays[series]
        if array is None or 1 not in array.shape or not array.size or np.isinf(array).any():
            raise DataError(f"{name}: '{series}' is not one row or column of finite numbers.")
        columns[series] = array.ravel()
        first = next(iter(columns))
        if array.size != len(columns[first]):
            raise DataError(
                f"{name}: '{series}' has {array.size} values, and '{first}' {len(columns[first])}."
            )
    if not columns:
        hint = suggestion(next(iter(wanted), ""), arrays)
        raise DataError(f"{name} lacks the series that the model needs: {', '.join(wanted)}.{hint}")
    return pd.DataFrame(columns)
