"""Splits model text into tokens, on demand, since MATLAB lines follow other rules."""

import re
from typing import NamedTuple

from macrodesk.errors import ModelError
from macrodesk.language.source import Source

_BLANK = re.compile(r"(?:[\s\x1a]+|(?://|%)[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<string>'[^'\n]*'|"[^"\n]*")
      | (?P<tex>\$[^$]*\$)
      | (?P<symbol><=|>=|==|!=|.)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str
    text: str
    position: int

    @property
    def word(self) -> str:
        """Keywords match in any case."""
        return self.text.lower()


class Tokens:
    """A cursor over the tokens of one file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.previous_end = 0
        self.next = self._scan(0)

    def take(self) -> Token:
        token = self.next
        self.previous_end = token.position + len(token.text)
        self.next = self._scan(self.previous_end)
        return token

    def following(self) -> Token:
        """The token after the next."""
        return self._scan(self.next.position + len(self.next.text))

    def accept(self, word: str) -> bool:
        if self.next.word != word:
            return False
        self.take()
        return True

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(f"'{word}'", belongs_before=word in (";", ")"))

    def expect_kind(self, kind: str, description: str) -> Token:
        if self.next.kind != kind:
            raise self.unexpected(description)
        return self.take()

    def rest_of_line(self) -> str:
        return self.source.text[self.next.position : self._line_end()].strip()

    def skip_line(self) -> None:
        self.previous_end = self._line_end()
        self.next = self._scan(self.previous_end)

    def starts_line(self) -> bool:
        return "\n" in self.source.text[self.previous_end : self.next.position]

    def unexpected(self, wanted: str, belongs_before: bool = False) -> ModelError:
        """`belongs_before` marks a closing sign, whose place is the end of the line before."""
        found = "the end of the file" if self.next.kind == "end" else f"'{self.next.text[:40]}'"
        position = self.next.position
        if self.next.kind == "end" or (belongs_before and self.starts_line()):
            position = self.previous_end
        return self.source.error(f"expected {wanted} but found {found}.", position)

    def _line_end(self) -> int:
        end = self.source.text.find("\n", self.next.position)
        return len(self.source.text) if end < 0 else end

    def _scan(self, position: int) -> Token:
        text = self.source.text
        if blank := _BLANK.match(text, position):
            position = blank.end()
        if text.startswith("/*", position):
            raise self.source.error("this comment is never closed with '*/'.", position)
        if text.startswith(("@#", "@{"), position):
            raise self.source.error(
                "the macro processor is not supported. Expand the file with Dynare's "
                "'savemacro onlymacro' options and use the result.",
                position,
            )
        match = _TOKEN.match(text, position)
        if match is None:
            return Token("end", "", position)
        return Token(str(match.lastgroup), match.group(), position)
