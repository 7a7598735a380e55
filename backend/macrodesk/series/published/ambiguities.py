"""Settles, over a whole column, what single labels leave open."""

from collections import Counter
from datetime import date

from macrodesk.errors import DataError
from macrodesk.series.published.calendar import Day, day_number, is_evenly_spaced
from macrodesk.series.published.grid import Grid
from macrodesk.series.published.options import Account, AmbiguityError
from macrodesk.series.published.stamps import HIJRI_YEARS, Stamp


def settle(grid: Grid, column: int, stamps: dict[int, Stamp], account: Account) -> dict[int, Stamp]:
    """Leaves no stamp that is `numbered` or `unordered`."""
    row = next(iter(stamps))
    if stamps[row].style == "short" and not account.options.calendar:
        year = stamps[row].year
        raise AmbiguityError(
            f"{_quoted(grid, row, column)} is a year without its century.",
            "calendar",
            {"gregorian": f"it is {year}", "solar_hijri": f"it is {_as_hijri(year)}"},
        )
    if account.options.calendar == "solar_hijri":
        short = {row: s for row, s in stamps.items() if "two digits" in s.remark}
        stamps = stamps | {
            r: s._replace(year=_as_hijri(s.year), remark="") for r, s in short.items()
        }
    stamps = dict(stamps)
    for is_roman in (True, False):
        numbered = {
            row: stamp
            for row, stamp in stamps.items()
            if stamp.kind == "numbered" and (stamp.style == "roman") == is_roman
        }
        if numbered:
            stamps |= _settle_numbered(grid, column, numbered, stamps, account)
    if unordered := {row: stamp for row, stamp in stamps.items() if stamp.kind == "unordered"}:
        stamps |= _settle_order(grid, column, unordered, account)
        stamps |= _swapped_back(grid, column, stamps, unordered, account)
    for row, stamp in stamps.items():
        if stamp.remark:
            account.warn(f"{_quoted(grid, row, column)} {stamp.remark}.", stamp.remark[:12])
        if stamp.kind == "day" and stamp.year and day_number(stamp[1:4]) is None:
            raise DataError(f"{_quoted(grid, row, column)} is not a date that exists.")
    return stamps


def _quoted(grid: Grid, row: int, column: int) -> str:
    return f"{grid.place(row, column)}: '{grid.text(row, column)}'"


def _as_hijri(short_year: int) -> int:
    return 1300 + short_year % 100 + 100 * (short_year % 100 < 30)


def _settle_numbered(
    grid: Grid,
    column: int,
    numbered: dict[int, Stamp],
    all_stamps: dict[int, Stamp],
    account: Account,
) -> dict[int, Stamp]:
    distinct = set(numbered.values())
    parts, styles = {stamp.part for stamp in distinct}, {stamp.style for stamp in distinct}
    years = Counter(stamp.year for stamp in distinct)
    others = {stamp for stamp in all_stamps.values() if stamp.kind != "numbered"}
    plain_years = {stamp.year for stamp in others if stamp.kind == "year"}
    one_a_year = 0 not in years and max(years.values()) == 1
    if one_a_year and styles == {"bracket"} and plain_years and plain_years.isdisjoint(years):
        return {
            row: Stamp("year", s.year, remark="is read as a year with a footnote")
            for row, s in numbered.items()
        }
    spans_years = all(stamp.part == (stamp.year + 1) % 100 for stamp in distinct)
    if spans_years and styles == {"padded"} and len(distinct) + len(plain_years) > 1:
        remark = "spans two years, and is put in the first"
        return {row: Stamp("year", s.year, remark=remark) for row, s in numbered.items()}

    asked = account.options.frequency
    if max(parts) > 4:
        is_month = True
    elif asked in ("monthly", "quarterly"):
        is_month = asked == "monthly"
    elif "padded" in styles:
        is_month = not _wraps(distinct)
        # RATS and others write quarters as 1990:04, but 1990-04 is the standard for April.
        if not is_month and ":" not in grid.text(next(iter(numbered)), column):
            raise AmbiguityError(
                f"{_quoted(grid, next(iter(numbered)), column)} is written like a month, but no "
                "year goes past 04.",
                "frequency",
                {"quarterly": "04 is the last quarter", "monthly": "04 is April"},
            )
    else:
        is_month = "roman" not in styles and any(stamp.kind == "month" for stamp in others)
        # Up to April, '01, 02' beside their year may be months as well as quarters.
        row = next(iter(numbered))
        is_month |= grid.text(row, column).startswith("0") and len(numbered) <= 4
    if not is_month:
        row = next(iter(numbered))
        remark = f"Labels such as '{grid.text(row, column)}' are quarters."
        # Only the turn of a year shows that there is no fifth.
        if len(years) == 1 and not asked and styles.isdisjoint({"roman", "bare"}):
            account.warn(f"{remark} If they are months, set frequency.", "numbered")
        else:
            account.note(remark, "numbered")
    return {row: s._replace(kind="month" if is_month else "quarter") for row, s in numbered.items()}


def _wraps(stamps: set[Stamp]) -> bool:
    held = {stamp[1:3] for stamp in stamps}
    return any(part == 4 and (year + 1, 1) in held for year, part in held)


def _settle_order(
    grid: Grid, column: int, unordered: dict[int, Stamp], account: Account
) -> dict[int, Stamp]:
    order = account.options.date_order or _order_of(grid, column, unordered)
    account.chosen["date_order"] = order
    if order == "month_first":
        return {row: stamp._replace(kind="day") for row, stamp in unordered.items()}
    return {row: s._replace(kind="day", part=s.day, day=s.part) for row, s in unordered.items()}


def _swapped_back(
    grid: Grid, column: int, stamps: dict[int, Stamp], unordered: dict[int, Stamp], account: Account
) -> dict[int, Stamp]:
    """A spreadsheet that expects the other order misreads 10/01, and leaves 13/01 as text."""
    dates = {row: s for row, s in stamps.items() if isinstance(grid.cells[row, column], date)}
    if not all(max(s.part, s.day) > 12 for s in unordered.values()) or any(
        s.day > 12 for s in dates.values()
    ):
        return {}
    swapped = {
        row: s._replace(part=s.day, day=s.part) for row, s in dates.items() if s.part != s.day
    }
    days = [stamp[1:4] for stamp in (stamps | swapped).values()]
    if not swapped or days not in (sorted(days), sorted(days, reverse=True)):
        return {}
    account.warn(
        f"{_quoted(grid, min(swapped), column)} has had its day and month swapped by a "
        "spreadsheet, to judge by the dates that are still text. All such dates are swapped back."
    )
    return swapped


def _order_of(grid: Grid, column: int, unordered: dict[int, Stamp]) -> str:
    day_first = next((row for row, stamp in unordered.items() if stamp.part > 12), None)
    month_first = next((row for row, stamp in unordered.items() if stamp.day > 12), None)
    if day_first is not None and month_first is not None:
        raise DataError(
            f"{_quoted(grid, day_first, column)} has the day first, but "
            f"{_quoted(grid, month_first, column)} has the month first."
        )
    if month_first is not None:
        return "month_first"
    differing = [row for row, stamp in unordered.items() if stamp.part != stamp.day]
    if day_first is not None or not differing:
        return "day_first"
    readings: dict[str, set[Day]] = {
        "day_first": {(s.year, s.day, s.part) for s in unordered.values()},
        "month_first": {(s.year, s.part, s.day) for s in unordered.values()},
    }
    even = [order for order, days in readings.items() if is_evenly_spaced(frozenset(days))]
    if len(even) == 1:
        return even[0]
    stamp = unordered[differing[0]]
    # No country writes the month first with points.
    if stamp.style == "." or stamp.year in HIJRI_YEARS:
        return "day_first"
    first, second = date(2000, stamp.day, stamp.part), date(2000, stamp.part, stamp.day)
    raise AmbiguityError(
        f"{_quoted(grid, differing[0], column)} may have the day or the month first.",
        "date_order",
        {"day_first": f"{first.day} {first:%B}", "month_first": f"{second.day} {second:%B}"},
    )
