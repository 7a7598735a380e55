"""Reads one table into pieces: runs of values that share a name and a frequency."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import DataError
from macrodesk.series.periods import Frequency
from macrodesk.series.published import words
from macrodesk.series.published.axes import Axis
from macrodesk.series.published.blocks import Block, main_title
from macrodesk.series.published.calendar import days_of
from macrodesk.series.published.columns import is_value_heading, sort_columns
from macrodesk.series.published.crosstab import HeadingError, heads_with_parts
from macrodesk.series.published.dimensions import Label
from macrodesk.series.published.grid import Grid
from macrodesk.series.published.groups import Group, groups_of
from macrodesk.series.published.headers import Head, heads_of
from macrodesk.series.published.lengths import check_lengths
from macrodesk.series.published.numbers import Kind
from macrodesk.series.published.options import Account
from macrodesk.series.published.runs import Run, runs_of, without_repeats
from macrodesk.series.published.stamps import Stamp, read_stamp
from macrodesk.series.published.values import MixedUnitsError, Values


@dataclass(frozen=True)
class Piece:
    """`context` tells it from another of the same name: sheet and title, section, then caption."""

    name: str
    frequency: Frequency
    ordinals: Indices
    values: Floats
    unit: str
    description: str
    context: tuple[str, ...]


class Table:
    def __init__(self, grid: Grid, axis: Axis, block: Block, account: Account) -> None:
        self._grid, self._axis, self._block, self._account = grid, axis, block, account
        self._rows, self._days = np.array(block.rows), days_of(block.stamps)
        self._columns = columns = sort_columns(grid, axis, block)
        # With no numbers at all, reading the text as values gives an error that names a cell.
        self._read = columns.values or columns.labels[-1:]
        is_tidy = len(set(block.stamps)) == len(block.rows) and len(block.header) == 1
        if (
            is_tidy
            and not grid.is_turned
            and not any(map(is_value_heading, columns.headings.values()))
        ):
            self._read = sorted(self._read + columns.captions)
        self._runs: dict[tuple[int, Stamp | None], list[Run]] = {}

    def pieces(self, fallback_name: str) -> Iterator[Piece]:
        grid, block, account = self._grid, self._block, self._account
        if not self._read:
            return
        values, heads, title = (
            Values(grid, block.rows, self._read, account),
            self._heads(),
            self._title(),
        )
        check_lengths(grid, self._axis, block, self._columns, account)
        is_sole = len(heads) == 1 or (
            bool(heads[0].name) and len({head.name for head in heads}) == 1
        )
        is_generic = all(not head.name or is_value_heading(head.name) for head in heads)
        groups = groups_of(grid, self._axis, block, self._columns, is_generic, account)
        # A sheet called '2' or 'Sheet2' says less than its title.
        is_named = not set(words.words_of(grid.sheet.name)) <= words.SHEET
        places = (grid.sheet.name, title) if is_named else (title, grid.sheet.name)
        has_parts = any(head.part for head in heads)
        for column, head, caption in zip(self._read, heads, self._captions(heads), strict=True):
            try:
                numbers, written_unit = values.of(column, head.name)
            except MixedUnitsError as error:
                if len(self._read) == 1:
                    raise
                account.warn(f"{error} This series is left out.")
                continue
            own = head.name or ("" if is_sole or has_parts else self._unnamed(column, numbers))
            for group in groups:
                if (grid.is_turned or len(groups) > 1 or has_parts or not own) and np.isnan(
                    numbers[group.positions]
                ).all():
                    continue
                section = block.sections[group.positions[0]]
                name = (
                    f"{group.name} {'' if is_generic and is_sole and group.name else own}".strip()
                )
                name = name or caption or section or title or fallback_name
                for run in self._runs_of(group, head.part):
                    kept = without_repeats(grid, run, numbers[run.positions], name, account)
                    yield Piece(
                        name=name + " (year to date)" * run.to_date,
                        frequency=run.frequency,
                        ordinals=run.ordinals[kept],
                        values=numbers[run.positions[kept]],
                        unit=written_unit or head.unit or group.unit,
                        description=head.description or group.description,
                        context=(*places, section, caption),
                    )

    def _heads(self) -> list[Head]:
        grid, count = self._grid, len(self._read)
        levels = [self._level(row) for row in self._block.header]
        if (asked := self._account.options.names_in) is not None:
            rows = [row for row in range(len(grid.cells)) if grid.row_number(row) == asked]
            if not rows or not self._level(rows[0]).distinct:
                raise DataError(f"names_in is {asked}, but there are no names there.")
            return heads_of(levels, count, grid.is_turned, self._level(rows[0]))
        try:
            is_by_year = all(stamp.kind == "year" for stamp in self._block.stamps)
            heads = heads_with_parts(levels, count) if is_by_year else None
        except HeadingError as error:
            row, column = self._block.header[0], self._read[error.position]
            raise DataError(
                f"under {grid.row_name(row)}, {grid.column_name(column)} {error}"
            ) from None
        is_fiscal = any(head.part and head.part.year for head in heads or [])
        if is_fiscal and not all("spans" in stamp.remark for stamp in self._block.stamps):
            raise DataError(
                f"the months in {grid.row_name(self._block.header[-1])} run past December, and a "
                "fiscal year may be named after its start or its end. Write the years as 2019/20."
            )
        return heads or heads_of(levels, count, grid.is_turned)

    def _level(self, row: int) -> Label:
        beside = (self._grid.text(row, column) for column in self._axis.own)
        cells = [self._grid.text(row, column) for column in self._read]
        return Label(next(filter(None, beside), ""), cells)

    def _title(self) -> str:
        """Across, the titles above the periods are columns to their left."""
        grid, first = self._grid, min(self._axis.own)
        if not grid.is_turned:
            return self._block.title
        columns = range(max(0, first - (3 if self._axis.span[0] else 12)), first)
        filled = [
            (np.flatnonzero(grid.kinds[:, column] != Kind.EMPTY), column) for column in columns
        ]
        alone = [(int(rows[0]), column) for rows, column in filled if len(rows) == 1]
        if title := main_title(
            [grid.text(*cell) for cell in alone if grid.kinds[cell] == Kind.TEXT]
        ):
            return title
        corner = self._columns.headings[first]
        return "" if words.is_time_heading(corner) else corner

    def _captions(self, heads: list[Head]) -> list[str]:
        """What each column comes under: a caption, or else the last name that is not repeated."""
        headings = self._columns.headings
        captions = [
            column
            for column in self._columns.captions
            if self._grid.is_turned
            and column > max(self._axis.own)
            and not read_stamp(headings[column])
        ]
        texts = ["", *(headings[column] for column in captions)]
        under = [texts[index] for index in np.searchsorted(captions, self._read)]
        names = [head.name for head in heads]
        overall, within = Counter(names), Counter(zip(names, under, strict=True))
        found, last = [], ""
        for head, caption in zip(heads, under, strict=True):
            last = head.name if overall[head.name] == 1 else last
            is_enough = head.part or not head.name or within[head.name, caption] == 1
            found.append(caption if is_enough else last)
        return found

    def _unnamed(self, column: int, numbers: Floats) -> str:
        if np.isnan(numbers).all():
            return ""
        name = self._grid.column_name(column)
        self._account.warn(f"{name} has values but no name, so it is called '{name}'.", "unnamed")
        return name

    def _runs_of(self, group: Group, part: Stamp | None) -> list[Run]:
        key = int(group.positions[0]), part
        if key not in self._runs:
            stamps = [self._block.stamps[position] for position in group.positions.tolist()]
            if part:
                stamps = [part._replace(year=stamp.year + part.year) for stamp in stamps]
            self._runs[key] = runs_of(
                self._grid, self._rows, group.positions, stamps, self._days, self._account
            )
        return self._runs[key]
