"""Carries out the directives. Each line of the result remembers where it was written."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache

from macrodesk.errors import ModelError
from macrodesk.language.companions import Companions
from macrodesk.language.macros.directives import Line, nest
from macrodesk.language.macros.grammar import Parser, Tree
from macrodesk.language.macros.scope import Scope
from macrodesk.language.macros.values import MacroError, truth
from macrodesk.language.source import MAX_CHARACTERS, Source

MAX_DEPTH = 40

_SUBSTITUTION = re.compile(r'@\{((?>(?:"[^"]*"|[^}"])*))(\}?)')
_COMMENT = re.compile(r"(?://|%)[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_FIRST_LINE_OPTIONS = re.compile(r"\s*//\s*--\+\s*options:(.*)\+--")


def expand(source: Source, companions: Companions, defines: Mapping[str, str]) -> Source:
    """`defines` are Dynare's `-D NAME=VALUE`."""
    expansion = _Expansion(companions)
    if options := _FIRST_LINE_OPTIONS.match(source.text):
        defines = dict(re.findall(r"-D(\w+)=([^\s,]+)", options[1])) | dict(defines)
    for name, value in defines.items():
        expansion.define(name, value)
    if not _has_macros(source.text):
        return source
    try:
        expansion.run(nest(source), 0)
    except ModelError:
        if _has_macros(_COMMENT.sub("", source.text)):
            raise
        return source
    return Source("\n".join(expansion.lines), source.name, tuple(expansion.origins))


def _has_macros(text: str) -> bool:
    return "@#" in text or "@{" in text


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Tree:
    return Parser(text).whole()


@contextmanager
def _placed(line: Line) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        raise line.source.error(str(error), line.position) from None
    except RecursionError:
        raise line.source.error("the macros are nested too deeply.", line.position) from None


class _Expansion:
    def __init__(self, companions: Companions) -> None:
        self._companions, self._scope = companions, Scope()
        self._folders = [""]
        self._included: dict[str, list[Line]] = {}
        self._size = 0
        self.lines: list[str] = []
        self.origins: list[tuple[str, int]] = []

    def define(self, name: str, value: str) -> None:
        # A shell strips the quotes of -D country="US".
        is_word = value.isidentifier() and value.lower() not in ("true", "false")
        try:
            if is_word and not self._scope.is_defined(value):
                value = f'"{value}"'
            self._scope.define(f"{name} = {value}")
        except (MacroError, RecursionError) as error:
            raise ModelError(f"-D {name}={value}: {error}") from None

    def run(self, lines: list[Line], depth: int) -> None:
        for line in lines:
            with _placed(line):
                self._scope.operations.spend(1 + len(line.text) / 20 if line.word else 1)
                if depth > MAX_DEPTH:
                    raise MacroError(
                        f"directives and included files are nested more than {MAX_DEPTH} deep. "
                        "Does a file include itself?"
                    )
                self._carry_out(line, depth + 1)

    def _carry_out(self, line: Line, depth: int) -> None:
        match line.word:
            case "":
                self._write(line)
            case "if":
                self.run(next((b.body for b in line.body if self._holds(b)), []), depth)
            case "for":
                parser = Parser(line.text)
                loop = parser.loop()
                parser.expect("")
                for _ in self._scope.rounds(*loop):
                    self.run(line.body, depth)
            case "define":
                self._scope.define(line.text)
            case "include":
                self.run(self._include(self._text(line.text)), depth)
            case "includepath":
                self._folders.append(self._text(line.text))
            case "error":
                raise MacroError(f"the file stops itself: {self._text(line.text)[:300]}")

    def _holds(self, branch: Line) -> bool:
        with _placed(branch):
            self._scope.operations.spend()
            if branch.word in ("ifdef", "ifndef"):
                name = str(_parsed(branch.text).value)
                return self._scope.is_defined(name) == (branch.word == "ifdef")
            return branch.word == "else" or truth(self._scope.value(_parsed(branch.text)))

    def _text(self, expression: str) -> str:
        return self._scope.operations.text(self._scope.value(_parsed(expression)))

    def _write(self, line: Line) -> None:
        comment = re.search(r"//|%|$", line.text)

        def substitute(found: re.Match[str]) -> str:
            try:
                if not found[2]:
                    raise MacroError("this '@{' is never closed with '}'.")
                return self._text(found[1])
            except MacroError:
                self._scope.operations.spend(20)
                if comment and comment.start() < found.start():
                    return found[0]
                raise

        text = _SUBSTITUTION.sub(substitute, line.text)
        self._size += len(text) + 1
        if self._size > MAX_CHARACTERS:
            raise MacroError(f"the macros expand past the limit of {MAX_CHARACTERS:,} characters.")
        self.lines.append(text)
        self.origins.append((line.source.name, line.number))

    def _include(self, name: str) -> list[Line]:
        for folder in self._folders:
            path = posixpath.join(folder, name)
            self._scope.operations.spend(10)
            if path not in self._included and (content := self._companions.read(path)) is not None:
                self._scope.operations.spend(len(content) / 10)
                self._included[path] = nest(Source.of(content, name))
            if path in self._included:
                return self._included[path]
        raise MacroError(self._companions.missing(name))
