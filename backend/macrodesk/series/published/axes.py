"""Finds the column of periods of each table in a sheet."""

from dataclasses import dataclass, replace

import numpy as np

from macrodesk.series.published import words
from macrodesk.series.published.ambiguities import settle
from macrodesk.series.published.grid import Grid
from macrodesk.series.published.labels import Labels, label_columns, read_labels
from macrodesk.series.published.numbers import Kind
from macrodesk.series.published.options import Account
from macrodesk.series.published.parts import with_parts
from macrodesk.series.published.stamps import Stamp
from macrodesk.series.published.years import with_years


@dataclass(frozen=True)
class Axis:
    """`own` are the columns that the periods are made of, and `span` all the table's others.
    `asides` are any that hold periods."""

    main: Labels
    own: list[int]
    span: list[int]
    stamps: dict[int, Stamp]
    parts: Labels | None
    asides: list[int]

    @property
    def size(self) -> int:
        return len(set(self.stamps.values())) if self.parts is None else len(self.stamps)


def find_axes(grid: Grid, periods_in: int | None = None, year: int = 0) -> list[Axis]:
    """One for each table, where several stand side by side. `year` is for labels that have none."""
    found = label_columns(grid)
    if year:
        found = [_in_year(each, year) for each in found if not each.is_bare]
    chosen = None
    if periods_in is not None:
        numbers = [grid.column_number(column) for column in range(grid.cells.shape[1])]
        if periods_in in numbers:
            chosen = read_labels(grid, numbers.index(periods_in), is_leading=True, insist=True)
        if chosen is None or not chosen.has_years:
            return []
        others = [each for each in found if each.column != chosen.column]
        found = sorted([*others, chosen], key=lambda each: each.column)
    groups = _side_by_side(grid, found)
    starts = [0, *(group[0].column for group in groups[1:]), grid.cells.shape[1]]
    axes = [
        _axis(grid, group, range(starts[index], starts[index + 1]), chosen)
        for index, group in enumerate(groups)
    ]
    return [axis for axis in axes if axis and axis.stamps]


def settled(grid: Grid, axis: Axis, account: Account) -> dict[int, Stamp]:
    column = (axis.parts or axis.main).column
    stamps = with_years(grid, settle(grid, column, axis.stamps, account))
    if axis.main.is_serial:
        row, (_, year, month, day, *_) = next(iter(stamps.items()))
        written = grid.text(row, axis.main.column)
        account.note(f"The periods are Excel dates: {written} is {year}-{month:02}-{day:02}.")
    return settle(grid, column, stamps, account)


def _in_year(labels: Labels, year: int) -> Labels:
    remark = f"has no year, and is put in {year} after the sheet's name or title"
    stamps = {
        row: s if s.year else s._replace(year=year, remark=remark)
        for row, s in labels.stamps.items()
    }
    return replace(labels, stamps=stamps)


def _side_by_side(grid: Grid, found: list[Labels]) -> list[list[Labels]]:
    has_numbers = np.asarray((grid.kinds >= Kind.PLAIN).any(axis=0))
    is_value = has_numbers.copy()
    is_value[[each.column for each in found if each.is_headed or not each.is_bare]] = False
    groups: list[list[Labels]] = []
    for labels in found:
        dated = [each for each in groups[-1] if each.has_years] if groups else []
        column, first = labels.column, dated[0] if dated else labels
        is_set_apart = not has_numbers[column - 1] or labels.heading == first.heading
        starts_table = (
            labels.has_years
            and not labels.is_aside
            and is_value[first.column + 1 : column].any()
            and is_value[column + 1 :].any()
            and (
                not labels.is_bare
                or (is_set_apart and (grid.is_turned or labels.is_headed or not labels.heading))
            )
        )
        if starts_table or not groups:
            groups.append([])
        groups[-1].append(labels)
    return groups


def _axis(grid: Grid, group: list[Labels], columns: range, chosen: Labels | None) -> Axis | None:
    dated = [each for each in group if each.has_years]
    if not dated:
        return None
    most = max(len(each.stamps) for each in dated)
    dated = [each for each in dated if each.is_bare or len(each.stamps) > most / 10]
    first = max(columns.start, grid.first_filled)
    main = (
        chosen if chosen and chosen in group else max(dated, key=lambda each: _merit(each, first))
    )
    stamps, own, parts = with_parts(grid, main, group, columns)
    repeats = {each.column for each in group if _repeats(each, main)}
    span = [column for column in columns if column not in repeats and column not in own]
    stamps = _in_use(grid, _beside_values(grid, stamps, span), span)
    return Axis(main, own, span, stamps, parts, [each.column for each in group])


def _beside_values(grid: Grid, stamps: dict[int, Stamp], span: list[int]) -> dict[int, Stamp]:
    """The OECD merges each period over a cell for flags and then one for the value."""
    rows = np.array(list(stamps))
    has_numbers = np.asarray((grid.kinds[:, span] >= Kind.PLAIN).any(axis=1))
    if len(rows) < 3 or rows[-1] + 1 == len(grid.cells) or np.diff(rows).min() != 2:
        return stamps
    is_late = has_numbers[rows + 1].any() and not has_numbers[rows].any()
    return {row + 1: stamp for row, stamp in stamps.items()} if is_late else stamps


def _repeats(labels: Labels, main: Labels) -> bool:
    """A column that gives the year, quarter or month of the dates again, in some calendar."""
    pairs = {(s, main.stamps[row]) for row, s in labels.stamps.items() if row in main.stamps}
    if not (labels.is_bare and labels.is_headed and pairs) or labels.is_aside:
        return False
    if labels.has_years:
        return {abs(mine.year - theirs.year) for mine, theirs in pairs} <= {0, 1, 621, 622}
    parts = {(mine.part, theirs.part) for mine, theirs in pairs}
    is_implied = len({theirs for _, theirs in parts}) == len(parts) and all(t for _, t in parts)
    return is_implied and words.is_about(labels.heading, words.QUARTER | words.MONTH)


def _merit(labels: Labels, first_column: int) -> tuple[bool, int]:
    """Values may happen to run like years, so it takes several signs."""
    is_finer = any(stamp.kind != "year" for stamp in labels.stamps.values())
    strong = (not labels.is_bare, labels.is_headed, labels.column == first_column)
    weak = (
        is_finer and not labels.is_serial,
        not labels.heading or (labels.is_headed and not labels.is_bare),
        len(set(labels.stamps.values())) > 1,
    )
    return not labels.is_aside, 2 * sum(strong) + sum(weak)


def _in_use(grid: Grid, stamps: dict[int, Stamp], span: list[int]) -> dict[int, Stamp]:
    """A date with no values beside it is a title or a footer, unless it adjoins the table."""
    kinds = grid.kinds[:, span]
    has_values = ((kinds != Kind.EMPTY) & (kinds != Kind.TEXT)).any(axis=1)
    kept = stamps.keys() & np.flatnonzero(has_values).tolist()
    if not kept:
        # Text in the place of values is reported later, with its cell.
        return stamps if (kinds[list(stamps)] == Kind.TEXT).any() else {}
    empty = [row for row in stamps if row not in kept]
    for step in (1, -1):
        for row in empty[::step]:
            adjoins = row - step in kept and stamps[row].kind == stamps[row - step].kind
            # The first row is the header, even if its corner holds a date.
            if adjoins and (row or not (kinds[row] == Kind.TEXT).any()):
                kept.add(row)
    needs_years = any(not stamps[row].year for row in kept)
    return {row: s for row, s in stamps.items() if row in kept or (needs_years and s.year)}
