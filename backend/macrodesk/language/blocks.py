"""Parses the blocks that end with `end;`."""

from collections.abc import Callable
from typing import TypeVar

from macrodesk.language import syntax
from macrodesk.language.clauses import opens_statement, parse_name, parse_names, parse_options
from macrodesk.language.expressions import (
    EquationParser,
    Expression,
    Name,
    Number,
    parse_shift,
)
from macrodesk.language.matlab.formulas import FormulaParser
from macrodesk.language.tokens import Token, Tokens

MAX_PERIOD = 100_000

Entry = TypeVar("Entry")


class BlockParser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self.externals: frozenset[str] = frozenset()

    def block(self, keyword: Token) -> syntax.Statement:
        options, word, at = parse_options(self._tokens), keyword.word, keyword.position
        match word:
            case "model":
                return syntax.ModelBlock(
                    "linear" in options, self._entries(keyword, self._equation), at
                )
            case "shocks":
                return syntax.ShocksBlock(
                    "overwrite" in options, self._entries(keyword, self._shock), at
                )
            case "conditional_forecast_paths":
                return syntax.ConditionsBlock(self._entries(keyword, self._condition), at)
            case "shock_groups":
                groups = self._entries(keyword, self._shock_group)
                return syntax.ShockGroups(options.get("name", "default"), groups)
            case _ if word.startswith("estimated_params"):
                entries = self._entries(keyword, self._estimated)
                return syntax.EstimatedBlock(word, "use_calibration" in options, entries, at)
        entry = {
            "steady_state_model": self._definition,
            "observation_trends": self._trend,
            "histval": self._history,
        }.get(word, self.assignment)
        return syntax.AssignmentBlock(word, self._entries(keyword, entry), at)

    def skip(self, keyword: Token) -> None:
        parse_options(self._tokens)
        self._entries(keyword, self._tokens.skip_statement)

    def assignment(self) -> syntax.Assignment:
        return self._assign(parse_name(self._tokens), self._formula)

    def _entries(self, keyword: Token, entry: Callable[[], Entry]) -> tuple[Entry, ...]:
        tokens, entries = self._tokens, []
        tokens.expect(";")
        while not tokens.accept("end"):
            if tokens.next.kind == "end" or (opens_statement(tokens) and tokens.next.word != "var"):
                raise tokens.source.error(
                    f"this '{keyword.word}' block is never closed with 'end;'.", keyword.position
                )
            if not tokens.accept(";"):
                entries.append(entry())
        tokens.expect(";")
        return tuple(entries)

    def _formula(self) -> Expression:
        return FormulaParser(self._tokens).expression()

    def _expression(self) -> Expression:
        return EquationParser(self._tokens, self.externals).expression()

    def _assign(self, name: Name, value: Callable[[], Expression]) -> syntax.Assignment:
        self._tokens.expect("=")
        assignment = syntax.Assignment(name, value())
        self._tokens.expect(";")
        return assignment

    def _definition(self) -> syntax.Assignment:
        if self._tokens.next.text == "[":
            raise self._tokens.source.error(
                "a MATLAB function gives these values, and it is not run.",
                self._tokens.next.position,
            )
        return self._assign(parse_name(self._tokens), self._expression)

    def _history(self) -> syntax.Assignment:
        name = parse_name(self._tokens)
        self._tokens.expect("(")
        shift = parse_shift(self._tokens, name.text)
        return self._assign(Name(name.text, name.position, shift), self._formula)

    def _trend(self) -> syntax.Assignment:
        assignment = syntax.Assignment(parse_name(self._tokens), self._expression())
        self._tokens.expect(";")
        return assignment

    def _equation(self) -> syntax.Equation | syntax.Assignment:
        tokens = self._tokens
        if tokens.accept("#"):
            return self._definition()
        tags: syntax.Options = {}
        while tokens.next.text == "[":
            tags |= parse_options(tokens, "[", "]")
        position = tokens.next.position
        left = self._expression()
        right = self._expression() if tokens.accept("=") else Number(0.0)
        tokens.expect(";")
        return syntax.Equation(left, right, tags, position)

    def _shock(self) -> syntax.ShockEntry | syntax.PathEntry:
        tokens = self._tokens
        if tokens.next.word not in ("var", "corr"):
            raise tokens.unexpected("'var', 'corr' or 'end'")
        kind = tokens.take().word
        names = [parse_name(tokens)]
        if kind == "corr" or tokens.next.text == ",":
            tokens.expect(",")
            names.append(parse_name(tokens))
        if len(names) == 1 and tokens.accept(";"):
            if tokens.next.word == "periods":
                return self._path(names[0])
            tokens.expect("stderr")
            kind = "stderr"
        else:
            tokens.expect("=")
        value = self._formula()
        tokens.expect(";")
        return syntax.ShockEntry(kind, tuple(names), value)

    def _condition(self) -> syntax.PathEntry:
        self._tokens.expect("var")
        name = parse_name(self._tokens)
        self._tokens.expect(";")
        return self._path(name)

    def _path(self, name: Name) -> syntax.PathEntry:
        tokens, periods, values = self._tokens, [], []
        tokens.expect("periods")
        while not tokens.accept(";"):
            first = self._period()
            periods.append(range(first, (self._period() if tokens.accept(":") else first) + 1))
            tokens.accept(",")
        tokens.expect("values")
        while not tokens.accept(";"):
            values.append(FormulaParser(tokens).power())
            tokens.accept(",")
        if len(periods) != len(values) or not all(periods) or not periods:
            raise tokens.source.error(
                "give one value for each period or rising range of periods.", name.position
            )
        return syntax.PathEntry(name, tuple(periods), tuple(values))

    def _period(self) -> int:
        text = self._tokens.next.text
        if not (text.isascii() and text.isdigit() and 1 <= float(text) <= MAX_PERIOD):
            raise self._tokens.unexpected(f"a period from 1 to {MAX_PERIOD:,}")
        return int(float(self._tokens.take().text))

    def _estimated(self) -> syntax.EstimatedEntry:
        tokens = self._tokens
        kind = tokens.take().word if tokens.next.word in ("stderr", "corr") else "parameter"
        names = [parse_name(tokens)]
        if kind == "corr":
            tokens.expect(",")
            names.append(parse_name(tokens))
        before: list[Expression | None] = []
        after: list[Expression | None] = []
        shape = None
        while tokens.accept(","):
            if shape is None and tokens.next.word.endswith("_pdf"):
                shape = tokens.take().word
            else:
                field = None if tokens.next.text in (",", ";") else self._formula()
                (after if shape else before).append(field)
        tokens.expect(";")
        return syntax.EstimatedEntry(kind, tuple(names), tuple(before), shape, tuple(after))

    def _shock_group(self) -> tuple[str, tuple[Name, ...]]:
        tokens = self._tokens
        label = (
            tokens.take().text[1:-1] if tokens.next.kind == "string" else parse_name(tokens).text
        )
        tokens.expect("=")
        return label, parse_names(tokens)
