"""Reads the cells of one sheet of an Excel or OpenDocument workbook, as text."""

import datetime
import io
import re
import zipfile
import zlib
from contextlib import suppress

from macrodesk.errors import DataError, suggestion

MAX_UNPACKED_BYTES = 300_000_000
MAX_SPANNED_CELLS = 30_000_000
_NOT_AN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_FILLED_CELL = re.compile(rb'<(?:\w{1,9}:)?c\s[^<>]{0,99}?\br="([A-Z]{1,3})([0-9]{1,9})"[^<>/]*>')
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})")


def read_cells(
    content: bytes, sheet: str | None = None, cell_range: str | None = None
) -> list[tuple[int, list[str]]]:
    """Each row with its number. `sheet` is a name, or a number from 1."""
    rows = list(enumerate(_values(content, sheet), 1))
    if cell_range:
        found = _RANGE.fullmatch(re.sub(r"[\s$]", "", cell_range.upper()))
        if found is None:
            raise DataError(f"'{cell_range[:40]}' is not a range of cells such as B2:F90.")
        columns = slice(_column(found[1]) - 1, _column(found[3]))
        rows = [(line, row[columns]) for line, row in rows[int(found[2]) - 1 : int(found[4])]]
    return [(line, [_text(value) for value in row]) for line, row in rows]


def _values(content: bytes, sheet: str | None) -> list[list[object]]:
    from python_calamine import CalamineWorkbook

    with suppress(*_NOT_AN_ARCHIVE), zipfile.ZipFile(io.BytesIO(content)) as archive:
        _require_room(archive)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        chosen = sheet if sheet in names else by_number.get(sheet or "1")
        if chosen is not None:
            return [list(row) for row in book.get_sheet_by_name(chosen).to_python(False)]
    except (KeyboardInterrupt, SystemExit):
        raise
    # A damaged file can make the reader panic, which is no Exception.
    except BaseException:
        raise DataError("it is not a workbook, or is damaged or protected.") from None
    raise DataError(f"it has no sheet '{sheet}'.{suggestion(sheet or '', names)}")


def _require_room(archive: zipfile.ZipFile) -> None:
    """The reader lays out every cell up to the last filled one, and aborts if memory runs out."""
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise DataError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB.")
    for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
        letters, row = b"A", 1
        for cell in _FILLED_CELL.finditer(archive.read(name)):
            letters = cell[1] if (len(cell[1]), cell[1]) > (len(letters), letters) else letters
            row = max(row, int(cell[2]))
        if _column(letters.decode()) * row > MAX_SPANNED_CELLS:
            raise DataError(
                f"a sheet reaches to {letters.decode()}{row}, past the limit of "
                f"{MAX_SPANNED_CELLS:,} cells. Clear any stray cell far from the table."
            )


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(value: object) -> str:
    if isinstance(value, float):
        # In exponent form, 1.234 cannot be mistaken for a number with a thousands mark.
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value).strip()
