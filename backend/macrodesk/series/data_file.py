"""A data file as Dynare takes it: CSV, a workbook, a `.mat` file or an `.m` list of numbers."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, suggestion
from macrodesk.series.m_file import read_listed_vectors
from macrodesk.series.mat_file import read_arrays
from macrodesk.series.table import MAX_BYTES, frame_of, rows_of_text
from macrodesk.series.workbook import read_cells

SUFFIXES = (".csv", ".xlsx", ".xls", ".mat", ".m")


def read_data_file(
    content: bytes,
    name: str,
    wanted: Collection[str],
    sheet: str | None = None,
    cell_range: str | None = None,
) -> pd.DataFrame:
    """Those of the `wanted` series that it holds. What else it holds cannot make it fail."""
    if len(content) > MAX_BYTES:
        raise DataError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.")
    if content.startswith(b"MATLAB ") or name.lower().endswith(".mat"):
        return _of_vectors(read_arrays(content, name), name, wanted)
    if name.lower().endswith(".m"):
        return _of_vectors(read_listed_vectors(content, name), name, wanted)
    try:
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return frame_of(read_cells(content, sheet, cell_range), ",", True, wanted)
        return frame_of(*rows_of_text(content), True, wanted)
    except DataError as error:
        raise DataError(f"{name}: {error}") from None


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
