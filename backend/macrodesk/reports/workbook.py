"""Tables as one Excel workbook. Text stays text, whatever it starts with."""

import csv
import io
import math
from collections.abc import Sequence
from contextlib import suppress

from macrodesk.charts.document import Table


def workbook(tables: Sequence[Table], about: Sequence[tuple[str, str]], caveat: str = "") -> bytes:
    """A sheet for each table, after one of notes. A `caveat` is a last column of every row."""
    import xlsxwriter

    buffer, marked = io.BytesIO(), [caveat] * bool(caveat)
    notes = Table("about", "", ["Item", "Text"], [*[("Caveat", caveat)] * bool(caveat), *about])
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for table in (notes, *(each for each in tables if each.rows)):
            sheet, extra = book.add_worksheet(table.name[:31]), marked * (table is not notes)
            for column, text in enumerate([*table.header, *["caveat"] * len(extra)]):
                sheet.write_string(0, column, text, bold)
            for row, values in enumerate(table.rows, 1):
                for column, value in enumerate([*values, *extra]):
                    if isinstance(value, bool):
                        sheet.write_boolean(row, column, value)
                    elif isinstance(value, int | float) and math.isfinite(value):
                        sheet.write_number(row, column, value)
                    elif value is not None:
                        sheet.write_string(row, column, str(value))
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(table.header), 24 if table is notes else 16)
    return buffer.getvalue()


def table_of_csv(name: str, content: bytes) -> Table:
    header, *rows = csv.reader(io.StringIO(content.decode()))
    return Table(name, "", header, [[_typed(cell) for cell in row] for row in rows])


def _typed(cell: str) -> object:
    with suppress(ValueError):
        if math.isfinite(number := float(cell)):
            return number
    return cell or None
