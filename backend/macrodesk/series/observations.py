"""A data file for a regression, whose rows are periods or the units of a cross-section."""

import warnings
from collections.abc import Collection
from contextlib import suppress

import pandas as pd

from macrodesk.errors import DataError, DataWarning
from macrodesk.series.data_file import read_data_file
from macrodesk.series.published.options import AmbiguityError, ReadOptions
from macrodesk.series.published.reader import Reading, read_published
from macrodesk.series.series import by_frequency
from macrodesk.series.workbook import is_workbook

_SHARED_OPTIONS = {"sheets", "range"}


def read_observations(
    content: bytes,
    name: str,
    wanted: Collection[str],
    options: ReadOptions | None = None,
    is_cross_section: bool = False,
) -> tuple[pd.DataFrame | Reading, list[str]]:
    """With its warnings. A file is a cross-section if its first column holds no periods."""
    options = options or ReadOptions()
    given = set(options.model_dump(exclude_defaults=True))
    if is_cross_section and given - _SHARED_OPTIONS:
        raise DataError("A cross-section takes only the options for a sheet and a range.")
    if not is_cross_section and (given - _SHARED_OPTIONS or len(options.sheets) > 1):
        reading = read_published(content, name, options)
        return reading, list(reading.warnings)
    sheet = next(iter(options.sheets), None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        try:
            frame = read_data_file(
                content,
                name,
                wanted,
                sheet,
                options.range,
                "labelled" if is_cross_section else "periods_or_labelled",
            )
        except DataError as error:
            if is_cross_section:
                raise
            return _as_published(content, name, options, error)
    remarks = [str(each.message) for each in caught if each.category is DataWarning]
    is_dated = isinstance(frame.index, pd.PeriodIndex)
    is_doubtful = (
        not set(wanted) <= set(frame) or not is_dated or (is_workbook(content) and not sheet)
    )
    if is_doubtful and not is_cross_section:
        with suppress(DataError):
            reading = read_published(content, name, options)
            if _tells_more(reading, frame, wanted):
                return reading, list(reading.warnings)
    return frame, remarks


def _tells_more(reading: Reading, frame: pd.DataFrame, wanted: Collection[str]) -> bool:
    """As when a name is misspelt, a series is on several sheets, or the rows are days."""
    found = by_frequency([each for each in reading.series if each.name in wanted])
    if isinstance(frame.index, pd.PeriodIndex):
        return len(found) > 1 or not set(wanted) <= set(frame)
    return list(found) == ["daily"] or not set(wanted) <= set(frame)


def _as_published(
    content: bytes, name: str, options: ReadOptions, error: DataError
) -> tuple[Reading, list[str]]:
    try:
        reading = read_published(content, name, options)
    except DataError as other:
        hint = " If the rows are not periods, say that it is a cross-section."
        is_repeated = "are both for" in str(error)
        if isinstance(other, AmbiguityError) and not is_repeated:
            raise other from None
        raise DataError(f"{error}{hint * is_repeated}") from None
    return reading, list(reading.warnings)
