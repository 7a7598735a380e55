"""A file as nested directives and lines of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from macrodesk.language.source import Source

_DIRECTIVE = re.compile(r"[ \t]*@#[ \t]*([A-Za-z]*)(.*)")
_CONTINUED = re.compile(r"\\\\[ \t]*(//.*)?$")
_CLOSES = {"endif": "if", "endfor": "for"}
_SIMPLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")


@dataclass
class Line:
    """`word` is empty for plain text. The body of an `if` is its branches, each with a body."""

    word: str
    text: str
    source: Source
    number: int
    position: int
    body: list["Line"] = field(default_factory=list)


def nest(source: Source) -> list[Line]:
    top: list[Line] = []
    opened: list[Line] = []
    for line in _lines(source):
        inner = opened[-1] if opened else None
        body = top if inner is None else inner.body[-1].body if inner.word == "if" else inner.body
        if line.word in ("if", "ifdef", "ifndef"):
            opened.append(Line("if", "", source, line.number, line.position, [line]))
            body.append(opened[-1])
        elif line.word == "for":
            opened.append(line)
            body.append(line)
        elif not line.word or line.word in _SIMPLE:
            body.append(line)
        elif line.word not in ("else", "elseif", *_CLOSES):
            raise source.error(f"'@#{line.word[:40]}' is not a macro directive.", line.position)
        elif inner is None or inner.word != _CLOSES.get(line.word, "if"):
            wanted = _CLOSES.get(line.word, "if")
            raise source.error(f"this '@#{line.word}' has no open '@#{wanted}'.", line.position)
        elif line.word in _CLOSES:
            opened.pop()
        elif inner.body[-1].word == "else":
            raise source.error(f"'@#{line.word}' cannot follow '@#else'.", line.position)
        else:
            inner.body.append(line)
    if opened:
        word = opened[-1].word
        message = f"this '@#{word}' is never closed with '@#end{word}'."
        raise source.error(message, opened[-1].position)
    return top


def _lines(source: Source) -> Iterator[Line]:
    position, texts = 0, enumerate(source.text.split("\n"), 1)
    for number, text in texts:
        line = Line("", text, source, number, position)
        position += len(text) + 1
        if directive := _DIRECTIVE.match(text):
            pieces = [directive[2]]
            while (more := _CONTINUED.search(pieces[-1])) and (following := next(texts, None)):
                pieces[-1:] = pieces[-1][: more.start()], following[1]
                position += len(following[1]) + 1
            line.word, line.text = directive[1].lower() or "?", " ".join(pieces)
        yield line
