"""The options that override the reader's guesses, and reading a file with them."""

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macrodesk.errors import DataError

if TYPE_CHECKING:
    from macrodesk.series.published.options import ReadOptions
    from macrodesk.series.published.reader import Reading

Overrides = dict[str, Any]

_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "sheets": (list[str], "--sheet", "A name or a number; may be repeated. By default, all."),
    "range": (str, "--range", "The cells to read, such as A5:F90."),
    "encoding": (str, "--encoding", "Such as utf-8 or windows-1251."),
    "separator": (str, "--separator", "comma, semicolon, tab, bar or space."),
    "decimal": (str, "--decimal", "point, comma or slash."),
    "date_order": (str, "--date-order", "day_first or month_first."),
    "calendar": (str, "--calendar", "gregorian or solar_hijri."),
    "frequency": (str, "--frequency", "Of dates: annual, quarterly, monthly or daily."),
    "layout": (str, "--layout", "Whether periods run down or across."),
    "periods_in": (int, "--periods-in", "The periods' column or, across, their row."),
    "names_in": (int, "--names-in", "The names' row or, across, their column."),
    "missing": (list[str], "--missing", "Another marker of a gap; may be repeated."),
    "duplicates": (str, "--duplicates", "Keep the first or last of a period given twice."),
    "vintages": (bool, "--vintages/--no-vintages", "Whether each column is a dated vintage."),
}
_SIGNS = {",": "comma", ";": "semicolon", "\t": "tab", "\\t": "tab", "|": "bar", " ": "space"}
_SIGNS |= {".": "point", "/": "slash", "dmy": "day_first", "mdy": "month_first"}


def with_overrides(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command all these options, which it gets as its parameter `overrides`."""

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        given = {name: value for name in _OPTIONS if (value := arguments.pop(name)) is not None}
        command(overrides=given, **arguments)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "overrides"]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None, typer.Option(flag, help=text, rich_help_panel="Overriding a guess")
            ],
        )
        for name, (kind, flag, text) in _OPTIONS.items()
    ]
    wrapped.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
    return wrapped


def options_of(overrides: Overrides) -> "ReadOptions":
    from macrodesk.series.published.options import ReadOptions

    spelt = {
        name: str(_SIGNS.get(value, value)).replace("-", "_")
        for name, value in overrides.items()
        if name in ("separator", "decimal", "date_order", "calendar")
    }
    return ReadOptions.checked("Options", **overrides | spelt)


def read(file: Path, overrides: Overrides) -> tuple[bytes, "Reading"]:
    """'-' is standard input. At a terminal, an ambiguity is put to the user."""
    from macrodesk.series.limits import MAX_BYTES, read_content
    from macrodesk.series.published.options import AmbiguityError
    from macrodesk.series.published.reader import read_published

    is_piped = str(file) == "-"
    content = sys.stdin.buffer.read(MAX_BYTES + 1) if is_piped else read_content(file)
    while True:
        try:
            return content, read_published(content, name_of(file), options_of(overrides))
        except AmbiguityError as error:
            flag = _OPTIONS[error.option][1]
            if is_piped or not (sys.stdin.isatty() and sys.stderr.isatty()):
                raise DataError(f"{error.doubt} Give {flag} {error.alternatives()}.") from None
            print(
                f"{error.doubt}\nIs {flag} {error.alternatives()}? ",
                end="",
                file=sys.stderr,
                flush=True,
            )
            overrides = overrides | {error.option: sys.stdin.readline().strip()}


def name_of(file: Path) -> str:
    return "pasted.txt" if str(file) == "-" else file.name


def explain(reading: "Reading") -> None:
    """How the file was read, on standard error."""
    from macrodesk.series.series import by_frequency

    filled = by_frequency([each for each in reading.series if each.known()])
    held = (f"{len(group)} {name}" for name, group in filled.items())
    values = sum(len(each.known()) for each in reading.series)
    chosen = reading.chosen.model_dump(exclude_defaults=True)
    flags = (
        f"{_OPTIONS[name][1]} {each!r}"
        if isinstance(value, tuple)
        else f"{_OPTIONS[name][1]} {each}"
        for name, value in chosen.items()
        if name != "vintages"
        for each in (value if isinstance(value, tuple) else [value])
    )
    print(
        f"Read {' and '.join(held)} series, {values:,} values, as if with: {' '.join(flags)}",
        file=sys.stderr,
    )
    for note in reading.notes:
        print(f"note: {note}", file=sys.stderr)
