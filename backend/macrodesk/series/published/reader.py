"""Reads the series of a published table, and says how it read them."""

import math
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NamedTuple

from macrodesk.errors import DataError, counted
from macrodesk.series.limits import MAX_VINTAGES
from macrodesk.series.periods import EXAMPLES
from macrodesk.series.published import words
from macrodesk.series.published.assembly import assemble
from macrodesk.series.published.grid import Sheet
from macrodesk.series.published.layout import find_layout, read_layout
from macrodesk.series.published.matrix import Release, releases_in
from macrodesk.series.published.options import Account, ReadOptions, within
from macrodesk.series.published.sheets import sheets_of
from macrodesk.series.published.tables import Piece
from macrodesk.series.series import Series

_MOST_REMARKS = 40


@dataclass(frozen=True)
class Reading:
    """`chosen` has the options as they were worked out, and `sheets` the name of every sheet.
    A real-time matrix has `releases`, which hold `series` again under their vintages' dates."""

    series: list[Series]
    releases: list[Release]
    sheets: list[str]
    chosen: ReadOptions
    notes: list[str]
    warnings: list[str]
    has_one_date: bool


def read_published(content: bytes, file_name: str, options: ReadOptions | None = None) -> Reading:
    try:
        return _read(
            content, PureWindowsPath(file_name).stem or "series", Account(options or ReadOptions())
        )
    except DataError as error:
        raise within(file_name, error) from None


def _read(content: bytes, stem: str, account: Account) -> Reading:
    names, sheets = sheets_of(content, account)
    outcomes = [_of_sheet(sheet, stem, len(sheets) > 1, account) for sheet in sheets]
    largest = max((each.periods for each in outcomes if each.pieces), default=0)
    for _, periods, error in outcomes:
        if error is None:
            continue
        # A few dates among notes or weights do not make a sheet one of data.
        is_minor = periods < max(min(3, largest), largest / 20)
        if account.options.sheets or not is_minor:
            raise error
        account.warn(f"Left out: {error}")
    longest = [max((len(piece.values) for piece in each.pieces), default=0) for each in outcomes]
    for index, sheet in enumerate(sheets):
        if (
            longest[index] == 1
            and max(longest) > 5
            and _is_notes(sheet)
            and not account.options.sheets
        ):
            account.note(f"The sheet '{sheet.name}' lists dates, and is left out.")
            outcomes[index].pieces.clear()
    pieces = [piece for each in outcomes for piece in each.pieces]
    used = [sheet.name for sheet, each in zip(sheets, outcomes, strict=True) if each.pieces]
    series = assemble(pieces, account)
    if not any(each.known() for each in series):
        raise DataError(
            "no table of values by period was found. It needs a row of series names and a column "
            f"of periods, such as {EXAMPLES}, or the other way round."
        )
    releases = _releases(series, stem, account)
    chosen = account.chosen | {"sheets": tuple(filter(None, used)), "vintages": bool(releases)}
    given = account.options.model_dump(exclude_defaults=True)
    return Reading(
        series=series,
        releases=releases,
        sheets=names,
        chosen=ReadOptions(**chosen | given),
        notes=_cut(account.notes),
        warnings=_cut(account.warnings),
        has_one_date=account.has_one_date and all(len(each.values) == 1 for each in series),
    )


class _Outcome(NamedTuple):
    pieces: list[Piece]
    periods: float
    error: DataError | None = None


def _is_notes(sheet: Sheet) -> bool:
    found = set(words.words_of(sheet.name)) - {"table", "of"}
    return bool(found) and found <= words.NO_DATA_SHEETS


def _of_sheet(sheet: Sheet, stem: str, is_one_of_several: bool, account: Account) -> _Outcome:
    own = Account(account.options, chosen={} if sheet.name else dict(account.chosen))
    is_notes = is_one_of_several and _is_notes(sheet)
    periods = math.inf
    try:
        layout = find_layout(sheet, own)
        periods = sum(axis.size for axis in layout[1]) if layout else 0
        if layout is None or (is_notes and periods < 6 and not account.options.sheets):
            if is_one_of_several:
                account.note(f"The sheet '{sheet.name}' has no table of periods.")
            return _Outcome([], 0)
        pieces = read_layout(layout, sheet.name if is_one_of_several else stem, own)
    except DataError as error:
        return _Outcome(
            [], periods, within(f"sheet '{sheet.name}'", error) if sheet.name else error
        )
    account.include(own, f"Sheet '{sheet.name}': " if is_one_of_several else "")
    return _Outcome(pieces, periods)


def _releases(series: list[Series], stem: str, account: Account) -> list[Release]:
    asked = account.options.vintages
    releases = [] if asked is False else releases_in(series, stem, insist=bool(asked))
    if asked and not releases:
        raise DataError(
            "vintages is set, but not every series is named after a different date, as in GDP15Q4 "
            "or GDP_20151030."
        )
    if len(releases) > MAX_VINTAGES:
        raise DataError(f"it has more than the limit of {MAX_VINTAGES:,} vintages.")
    if releases:
        first, last = releases[0], releases[-1]
        account.note(
            f"It is a real-time matrix of {counted(len(releases), 'vintage')}, from {first.label} "
            f"({first.date}) to {last.label} ({last.date})."
        )
    return releases


def _cut(remarks: list[str]) -> list[str]:
    more = len(remarks) - _MOST_REMARKS
    return remarks[:_MOST_REMARKS] + [f"And {more} more like these."] * (more > 0)
