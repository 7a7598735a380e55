"""A table as Dynare reads it: names across the top, and rows that need not be dated."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import pandas as pd

from macrodesk.errors import DataError, suggestion
from macrodesk.series.limits import require_cells
from macrodesk.series.periods import EXAMPLES, coarsest, frequency_name, match_period

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", ".", "..", "...", "-"}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PERIOD_HEADINGS = {"", "period", "date", "time", "year", "quarter", "month"}


Rows = Literal["periods_or_numbered", "periods_or_labelled", "labelled"]


class _Row(NamedTuple):
    line: int
    cells: list[str]


def frame_of(
    lines: Sequence[tuple[int, list[str]]],
    separator: str,
    wanted: Collection[str] = (),
    rows_are: Rows = "periods_or_numbered",
) -> pd.DataFrame:
    """From numbered rows of cells. Where it has any `wanted` series, the others are not read."""
    rows = _from_header([_Row(*line) for line in lines])
    if len(rows) < 2:
        raise DataError("it needs a row of series names and at least one row of values.")
    header, *body = rows
    heading, first = header.cells[0], body[0].cells[0]
    dated = heading.lower() in _PERIOD_HEADINGS or not _is_value(first)
    labels = _labels(header, body, wanted, rows_are == "labelled")
    others = [name for name in dict.fromkeys(header.cells) if name and name not in wanted]
    if rows_are != "periods_or_numbered" and labels and not match_period(first):
        for name in list(wanted)[:1] if set(wanted).isdisjoint(header.cells) else ():
            raise DataError(f"line {header.line} has no column '{name}'.{suggestion(name, others)}")
    if found := [name for name in header.cells if name in wanted]:
        # As in Dynare, labels that are not periods leave the rows in the order given.
        dated = dated and match_period(first) is not None and rows_are != "labelled"
        dated = dated and (heading not in wanted or rows_are == "periods_or_labelled")
        header, body = _only(found, header, body, dated)
    names = _names(header, body, start=int(dated))
    decimal = _decimal_mark(body, names, separator)
    frame = pd.DataFrame(
        {
            name: [_value(row, column, name, decimal) for row in body]
            for column, name in names.items()
        }
    )
    if not dated and rows_are != "periods_or_numbered":
        # The other columns come empty, so that a misspelt name can be matched with theirs.
        frame = frame.reindex(columns=list(dict.fromkeys([*frame, *others])))
        return frame if labels is None else frame.set_axis(labels)
    if not dated:
        return frame
    frame.index = _periods(body)
    index = pd.period_range(frame.index.min(), frame.index.max(), name="period")
    require_cells(len(names) * len(index))
    frame = frame.reindex(index)
    is_year_wanted = heading in wanted and frequency_name(index) == "annual"
    return frame.assign(**{heading: index.year * 1.0}) if is_year_wanted else frame


def _labels(
    header: _Row, body: list[_Row], wanted: Collection[str], is_known_to_have: bool
) -> list[str] | None:
    """The first column, if it holds words and not a series."""
    cells = [row.cells[0] for row in body]
    if header.cells[0] in wanted:
        return None
    if all(map(_is_value, cells)) and not (is_known_to_have and len(set(cells)) == len(cells)):
        return None
    return [cell or f"line {row.line}" for cell, row in zip(cells, body, strict=True)]


def _from_header(rows: list[_Row]) -> list[_Row]:
    """Titles above the header, with one cell filled, are passed over."""
    if max((len(row.cells) for row in rows), default=0) == 1:
        # With one column, an empty line is a gap.
        while rows and not rows[-1].cells:
            rows.pop()
        return [_Row(row.line, row.cells or [""]) for row in rows]
    start = next((i for i, row in enumerate(rows) if any(row.cells[1:])), 0)
    rows = rows[start:]
    undated = len(rows) > 1 and all(match_period(row.cells[0]) is None for row in rows if row.cells)
    # Without periods, a row of empty cells still takes up one.
    return [row for row in rows if any(row.cells) or (undated and len(row.cells) > 1)]


def _only(names: list[str], header: _Row, body: list[_Row], dated: bool) -> tuple[_Row, list[_Row]]:
    """Blanks the other series' cells, so that each keeps its column's number."""
    last = max(column for column, name in enumerate(header.cells) if name)
    others = {c for c, name in enumerate(header.cells[: last + 1]) if name not in names}
    others -= {0} if dated else set()
    rows = [
        _Row(row.line, ["" if c in others else cell for c, cell in enumerate(row.cells)])
        for row in (header, *body)
    ]
    return rows[0], rows[1:]


def _names(header: _Row, body: list[_Row], start: int) -> dict[int, str]:
    if match_period(header.cells[0]) is not None or _NUMBER.fullmatch(header.cells[0]):
        raise DataError(f"line {header.line} holds values where the series' names belong.")
    names: dict[int, str] = {}
    seen: set[str] = set()
    for column, name in enumerate(header.cells[start:], start):
        if name in seen:
            raise DataError(f"line {header.line} names the series '{name}' twice.")
        if name:
            names[column] = name
            seen.add(name)
    if not names:
        raise DataError(f"line {header.line} names no series. Separate the columns with commas.")
    for row in body:
        unnamed = [c for c in range(start, len(row.cells)) if row.cells[c] and c not in names]
        if unnamed:
            raise DataError(
                f"line {row.line} has a value in column {unnamed[0] + 1}, which has no name."
            )
        if len(row.cells) <= max(names):
            raise DataError(
                f"line {row.line} has {len(row.cells)} cells, and the header {max(names) + 1}."
            )
    return names


def _decimal_mark(body: list[_Row], names: dict[int, str], separator: str) -> str:
    """Taken from the numbers that can be read in only one way."""
    marked = [
        (row.line, cell)
        for row in body
        for column in names
        if ("," in (cell := row.cells[column]) or "." in cell) and cell.lower() not in _MISSING
    ]
    for _, cell in marked:
        if not _MAYBE_THOUSANDS.fullmatch(cell) and _NUMBER.fullmatch(cell.replace(",", ".")):
            return "," if "," in cell else "."
    for line, cell in marked:
        if _MAYBE_THOUSANDS.fullmatch(cell) and ("," in cell or separator == "semicolon"):
            raise DataError(
                f"on line {line}, '{cell}' may hold a decimal mark or a thousands mark. "
                "Save the table with commas between cells and no thousands marks."
            )
    return "."


def _is_value(cell: str) -> bool:
    return cell.lower() in _MISSING or bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def _value(row: _Row, column: int, name: str, decimal: str) -> float:
    cell = row.cells[column]
    if cell.lower() in _MISSING:
        return math.nan
    text = cell.replace("\N{MINUS SIGN}", "-")
    if decimal == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if not _NUMBER.fullmatch(text) or math.isinf(value := float(text)):
        raise DataError(
            f"line {row.line}, column {column + 1} ('{name}'): '{cell[:40]}' is not a number. "
            f"Use '{decimal}' as the decimal mark, no thousands marks, and an empty cell for a gap."
        )
    return value


def _periods(body: list[_Row]) -> pd.PeriodIndex:
    labels = [row.cells[0] for row in body]
    periods = []
    for row, label in zip(body, labels, strict=True):
        period = match_period(label)
        if period is None:
            raise DataError(
                f"line {row.line} starts with '{label[:40]}', not a period such as {EXAMPLES}."
            )
        periods.append(period)
    lines: dict[pd.Period, int] = {}
    periods = coarsest(labels, periods)
    for row, period in zip(body, periods, strict=True):
        if period.freqstr != periods[0].freqstr:
            raise DataError(
                f"line {row.line} is {frequency_name(period)} ({period}), but the table starts "
                f"as {frequency_name(periods[0])}."
            )
        if lines.setdefault(period, row.line) != row.line:
            raise DataError(f"lines {lines[period]} and {row.line} are both for {period}.")
    return pd.PeriodIndex(periods)
