"""Splits a model file into statements.

As in Dynare, a line that starts with neither a keyword nor a declared name is MATLAB to its end.
"""

import re
from collections.abc import Iterator

from macrodesk.language import keywords, syntax
from macrodesk.language.blocks import BlockParser
from macrodesk.language.clauses import (
    opens_statement,
    parse_name,
    parse_names,
    parse_options,
    parse_value,
)
from macrodesk.language.companions import Companions
from macrodesk.language.expressions import FUNCTIONS, Expression, parse_expression
from macrodesk.language.matlab.lines import MatlabStatement, scan_statement
from macrodesk.language.source import Source
from macrodesk.language.tokens import Tokens

_BLOCKS = (
    "model",
    "initval",
    "endval",
    "histval",
    "steady_state_model",
    "shocks",
    "shock_groups",
    "estimated_params",
    "estimated_params_init",
    "estimated_params_bounds",
    "observation_trends",
    "conditional_forecast_paths",
)
_TREND_OPTIONS = ("deflator", "log_deflator", "growth_factor", "log_growth_factor")
_WORD_ALONE = re.compile(r"(else|try|otherwise)\b")
_VERBATIM_END = re.compile(r"\bend\s*;")
_VERBATIM_BLANK = re.compile(r"(?>(?:%\{[ \t]*\n.*?\n[ \t]*%\}|[\s;,]+|%[^\n]*)*)", re.DOTALL)


class Parser:
    def __init__(self, source: Source, companions: Companions) -> None:
        self._source, self._companions = source, companions
        self._tokens = Tokens(source)
        self._blocks = BlockParser(self._tokens)
        self._declared: set[str] = set()
        # Where the statement that was last begun starts.
        self.position = 0

    def statements(self) -> Iterator[syntax.Statement]:
        tokens, matlab_until = self._tokens, 0
        while tokens.next.kind != "end":
            if tokens.accept(";"):
                continue
            first, self.position = tokens.next, tokens.next.position
            is_assigned = first.kind == "name" and tokens.following().text == "="
            in_matlab = first.position < matlab_until
            if is_assigned and first.text in self._declared and not in_matlab:
                yield self._blocks.assignment()
            elif is_assigned and first.text == "Sigma_e":
                tokens.skip_statement()
                yield syntax.Skipped(first.text, True, first.position)
            elif not is_assigned and (found := self._keyword_statements()) is not None:
                yield from found
            else:
                statement = self._matlab(first.position, len(self._source.text))
                yield statement
                line_end = self._source.text.find("\n", statement.stop - 1)
                matlab_until = line_end if line_end >= 0 else len(self._source.text)
                tokens.move_to(statement.stop)

    def _keyword_statements(self) -> list[syntax.Statement] | None:
        tokens = self._tokens
        word, position = tokens.next.word, tokens.next.position
        if tokens.next.kind != "name" or tokens.following().text == ".":
            return None
        if word in keywords.DECLARATIONS:
            return list(self._declarations())
        if word in _BLOCKS:
            return [self._blocks.block(tokens.take())]
        if word in (*keywords.COMMANDS, "unit_root_vars"):
            return [self._command()]
        if word in (*keywords.IDLE_BLOCKS, *keywords.CHANGING_BLOCKS):
            self._blocks.skip(tokens.take())
            return [syntax.Skipped(word, word in keywords.CHANGING_BLOCKS, position)]
        if word in (*keywords.IDLE_COMMANDS, *keywords.CHANGING_COMMANDS):
            tokens.skip_statement()
            return [syntax.Skipped(word, word in keywords.CHANGING_COMMANDS, position)]
        if word in ("periods", "load_params_and_steady_state"):
            tokens.take()
            closing = ")" if tokens.accept("(") else ";"
            value = parse_value(tokens, closing)
            tokens.skip_statement()
            return [syntax.Command(word, {word: value}, (), position)]
        if word == "external_function":
            return self._external_function()
        return list(self._verbatim()) if word == "verbatim" else None

    def _matlab(self, start: int, limit: int) -> MatlabStatement:
        if word := _WORD_ALONE.match(self._source.text, start, limit):
            return MatlabStatement(word.group(), start, -1, word.end())
        return scan_statement(self._source, start, limit)

    def _verbatim(self) -> Iterator[MatlabStatement]:
        text, keyword = self._source.text, self._tokens.take()
        if self._tokens.next.text != ";":
            raise self._tokens.unexpected("';'")
        position = self._tokens.next.end
        closing = _VERBATIM_END.search(text, position)
        if closing is None:
            message = "this 'verbatim' block is never closed with 'end;'."
            raise self._source.error(message, keyword.position)
        limit = closing.start()
        while (blank := _VERBATIM_BLANK.match(text, position, limit)) and blank.end() < limit:
            statement = self._matlab(blank.end(), limit)
            position = statement.stop
            yield statement
        self._tokens.move_to(closing.end())

    def _external_function(self) -> list[syntax.Statement]:
        self._tokens.take()
        name = parse_options(self._tokens).get("name", "")
        self._tokens.expect(";")
        if name not in FUNCTIONS or self._companions.read(f"{name}.m") is not None:
            self._blocks.externals |= {name}
        return []

    def _declarations(self) -> Iterator[syntax.Declaration]:
        tokens = self._tokens
        kind = tokens.take().word
        trend = self._trend(kind) if tokens.accept("(") else None
        while not tokens.accept(";"):
            if opens_statement(tokens) or (tokens.starts_line() and tokens.following().text == "="):
                tokens.expect(";")
            name = parse_name(tokens)
            if tokens.next.kind == "tex":
                tokens.take()
            self._declared.add(name.text)
            yield syntax.Declaration(kind, name, parse_options(tokens).get("long_name"), trend)
            tokens.accept(",")

    def _trend(self, kind: str) -> tuple[str, Expression]:
        tokens = self._tokens
        option = tokens.take()
        if option.word not in _TREND_OPTIONS or ("deflator" in option.word) != (kind == "var"):
            raise self._source.error(f"this option of '{kind}' is not supported.", option.position)
        tokens.expect("=")
        expression = parse_expression(tokens)
        tokens.expect(")")
        return option.word, expression

    def _command(self) -> syntax.Command:
        tokens = self._tokens
        keyword = tokens.take()
        if keyword.word == "resid" and tokens.accept("("):
            parse_value(tokens, ")")
            tokens.expect(")")
        options = parse_options(tokens)
        return syntax.Command(keyword.word, options, parse_names(tokens), keyword.position)
