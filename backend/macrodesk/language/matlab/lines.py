"""Finds where a MATLAB statement ends, without understanding it."""

import re
from typing import NamedTuple

from macrodesk.language.source import Source

_PIECE = re.compile(
    r"""(?P<continued>\.\.\.[^\n]*\n?)
      | (?P<comment>(?:%|//)[^\n]*|/\*.*?(?:\*/|\Z))
      | (?P<text>(?<![\w)\]}.'])'(?>(?:[^'\n]|'')*)'|"[^"\n]*")
      | (?P<other>[<>~!=]=|\w+|[ \t]+|.)""",
    re.VERBOSE | re.DOTALL,
)


class MatlabStatement(NamedTuple):
    """`code` has its comments and the insides of its texts blanked, so places carry over."""

    code: str
    position: int
    # The place in `code` of an equals sign outside all brackets, or -1.
    equals: int
    # Just past the semicolon, comma or line end.
    stop: int

    @property
    def end(self) -> int:
        return self.position + len(self.code)


def scan_statement(source: Source, start: int, limit: int) -> MatlabStatement:
    pieces: list[str] = []
    depth, equals, last, stop = 0, -1, "", limit
    for found in _PIECE.finditer(source.text, start, limit):
        piece = found.group()
        if found.lastgroup == "text":
            piece = last = "'" + " " * (len(piece) - 2) + "'"
        elif found.lastgroup != "other":
            piece = " " * len(piece)
        elif depth <= 0 and (
            piece in ";," or (piece == "\n" and not (equals >= 0 and last in "+-*/^"))
        ):
            stop = found.end()
            break
        elif not piece.isspace():
            if piece == "=" and depth == 0 and equals < 0:
                equals = found.start() - start
            depth += (piece in "([{") - (piece in ")]}")
            last = piece
        pieces.append(piece)
    if depth > 0:
        raise source.error("a bracket of this MATLAB statement is never closed.", start)
    return MatlabStatement("".join(pieces).rstrip(), start, equals, stop)
