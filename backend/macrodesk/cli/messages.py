"""Remarks go to standard error, which leaves standard output to the result."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from macrodesk.charts.document import Table


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def print_table(table: "Table") -> None:
    rows = [[str(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    print(f"\n{table.title}")
    for row in rows:
        print("".join(map(str.ljust, row, widths)).rstrip())
