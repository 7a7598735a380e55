"""Model text, and errors that point into it."""

import codecs
from dataclasses import dataclass

from macrodesk.errors import ModelError

MAX_CHARACTERS = 2_000_000
_EXCERPT_REACH = 70


@dataclass(frozen=True)
class Source:
    text: str
    name: str

    @classmethod
    def of(cls, content: str | bytes, name: str) -> "Source":
        text = content if isinstance(content, str) else _decode(content)
        if len(text) > MAX_CHARACTERS:
            raise ModelError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters.")
        return cls(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), name)

    def line_of(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def remark(self, message: str, position: int) -> str:
        return f"{self.name}, line {self.line_of(position)}: {message}"

    def error(self, message: str, position: int) -> ModelError:
        """An error that shows the line, with a caret under the place."""
        start = self.text.rfind("\n", 0, position) + 1
        line, column = self.line_of(position), position - start + 1
        before = self.text[max(start, position - _EXCERPT_REACH) : position]
        after = self.text[position : position + _EXCERPT_REACH].partition("\n")[0]
        excerpt = "".join(c if c.isprintable() else " " for c in before + after)
        return ModelError(
            f"{self.name}, line {line}, column {column}: {message}\n"
            f"    {excerpt}\n    {' ' * len(before)}^",
            line,
            column,
        )


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Only comments and labels can hold other than ASCII, so a wrong guess moves no number.
        return content.decode("cp1252", errors="replace")
