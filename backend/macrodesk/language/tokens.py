"""Splits model text into tokens, on demand, since MATLAB lines follow other rules."""

import re
from typing import NamedTuple

from macrodesk.errors import ModelError
from macrodesk.language.source import Source

# Not `*+`, which matches wrongly after a group in Python 3.11.2, as Debian 12 has.
_BLANK = re.compile(r"(?>(?:[\s\x1a]+|(?://|%|\.\.\.)[^\n]*|/\*.*?\*/)*)", re.DOTALL)
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<string>'[^'\n]*'|"[^"\n]*")
      | (?P<tex>\$[^$]*\$)
      | (?P<symbol><=|>=|==|!=|~=|&&|\|\||\.[*/^]|.)""",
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

    @property
    def end(self) -> int:
        return self.position + len(self.text)


class Tokens:
    """A cursor over the tokens of a file, or of a stretch of it."""

    blank, pattern = _BLANK, _TOKEN

    def __init__(self, source: Source, start: int = 0, end: int | None = None) -> None:
        self.source = source
        self._end = len(source.text) if end is None else end
        self.move_to(start)

    def move_to(self, position: int) -> None:
        self.previous_end = position
        self.next = self._scan(position)

    def take(self) -> Token:
        token = self.next
        self.move_to(token.end)
        return token

    def following(self) -> Token:
        """The token after the next."""
        return self._scan(self.next.end)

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

    def skip_statement(self) -> None:
        while not self.accept(";"):
            if self.take().kind == "end":
                raise self.unexpected("';'")

    def starts_line(self) -> bool:
        return "\n" in self.source.text[self.previous_end : self.next.position]

    def unexpected(self, wanted: str, belongs_before: bool = False) -> ModelError:
        """`belongs_before` marks a closing sign, whose place is the end of the line before."""
        whole = "file" if self._end == len(self.source.text) else "statement"
        found = f"the end of the {whole}" if self.next.kind == "end" else f"'{self.next.text[:40]}'"
        position = self.next.position
        if self.next.kind == "end" or (belongs_before and self.starts_line()):
            position = self.previous_end
        return self.source.error(f"expected {wanted} but found {found}.", position)

    def _scan(self, position: int) -> Token:
        text = self.source.text
        if blank := self.blank.match(text, position, self._end):
            position = blank.end()
        if text.startswith("/*", position, self._end):
            raise self.source.error("this comment is never closed with '*/'.", position)
        match = self.pattern.match(text, position, self._end)
        if match is None:
            return Token("end", "", position)
        return Token(str(match.lastgroup), match.group(), position)
