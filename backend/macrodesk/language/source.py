"""Model text, and errors that point into it."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from macrodesk.errors import ModelError

MAX_CHARACTERS = 2_000_000
_EXCERPT_REACH = 70


@dataclass(frozen=True)
class Source:
    text: str
    name: str
    # After macro expansion: for each line, the file and line where it was written.
    origins: tuple[tuple[str, int], ...] = ()

    @classmethod
    def of(cls, content: str | bytes, name: str) -> "Source":
        text = content if isinstance(content, str) else _decode(content)
        if len(text) > MAX_CHARACTERS:
            raise ModelError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters.")
        return cls(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), name)

    def line_of(self, position: int) -> int:
        return self._origin(position)[1]

    def place(self, position: int) -> str:
        return "{}, line {}".format(*self._origin(position))

    def remark(self, message: str, position: int) -> str:
        return f"{self.place(position)}: {message}"

    def error(self, message: str, position: int) -> ModelError:
        """An error that shows the line, with a caret under the place."""
        start = self._starts[bisect_right(self._starts, position) - 1]
        line, column = self.line_of(position), position - start + 1
        before = self.text[max(start, position - _EXCERPT_REACH) : position]
        after = self.text[position : position + _EXCERPT_REACH].partition("\n")[0]
        excerpt = "".join(c if c.isprintable() else " " for c in before + after)
        return ModelError(
            f"{self.place(position)}, column {column}: {message}\n"
            f"    {excerpt}\n    {' ' * len(before)}^",
            line,
            column,
        )

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def _origin(self, position: int) -> tuple[str, int]:
        line = bisect_right(self._starts, position)
        return self.origins[line - 1] if self.origins else (self.name, line)


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Only comments and labels can hold other than ASCII, so a wrong guess moves no number.
        return content.decode("cp1252", errors="replace")
