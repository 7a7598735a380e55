"""The model files' expressions, with what regressions add: differences, lags and dummies."""

import re
from collections.abc import Mapping

from macrodesk.equations import calendar
from macrodesk.errors import suggestion
from macrodesk.language.expressions import (
    FUNCTIONS,
    MAX_SHIFT,
    Call,
    Chain,
    EquationParser,
    Expression,
    Name,
    Number,
)
from macrodesk.language.tokens import Token, Tokens

PRODUCT = 5
_COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")
_SHIFT = re.compile(r"\(\s*([-+]?[0-9]{1,9})(?:\s+to\s+([-+]?[0-9]{1,9}))?\s*\)")
_BRACKETED = re.compile(r"""\(\s*("[^"\n]*"|'[^'\n]*'|[^()\n]*?)\s*\)""")
_FUNCTIONS = {name: counts for name, counts in FUNCTIONS.items() if name != "steady_state"}
_FUNCTIONS |= dict.fromkeys(["d", "diff", "dlog"], (1, 2, 3))
_FUNCTIONS |= {"lag": (1, 2), "movsum": (2,), "movavg": (2,)}
_HIGHEST_DIFFERENCE = 4


class FormulaTokens(Tokens):
    """Names are in any script, or between backticks. A formula has no comments."""

    blank = re.compile(r"\s*")
    pattern = re.compile(
        r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
          | (?P<name>[^\W\d]\w*|`[^`\n]+`)
          | (?P<string>'[^'\n]*'|"[^"\n]*")
          | (?P<symbol><=|>=|==|!=|.)""",
        re.VERBOSE,
    )


class FormulaParser(EquationParser):
    """A range of lags, as in `x(-1 to -4)`, stands for the one at `place_in_range`."""

    levels = (("or", "|"), ("and", "&"), *EquationParser.levels)

    def __init__(self, tokens: Tokens, constants: Mapping[str, float] | None = None) -> None:
        super().__init__(tokens)
        self.constants = {} if constants is None else constants
        self.place_in_range: int | None = None
        self.range_length = 0
        self._ranges: dict[int, re.Match[str]] = {}

    def expression(self, level: int = 0) -> Expression:
        position, result = self.tokens.next.position, super().expression(level)
        part = result
        while isinstance(part, Chain):
            if len(part.rest) > 1 and part.rest[0][0] in _COMPARISONS:
                raise self.tokens.source.error(
                    "comparisons do not chain. Write them like 0 < x and x < 1.", position
                )
            part = part.first
        return result

    def atom(self) -> Expression:
        is_name = self.tokens.next.kind == "name"
        result = self.named(self.tokens.take()) if is_name else super().atom()
        if not isinstance(result, Number) and (found := self._next(_SHIFT)):
            return Call("shift", (result, Number(self._shift(found))), found.start())
        if is_name and self.tokens.next.text == "(":
            name = result.text if isinstance(result, Name) else ""
            raise self.tokens.source.error(
                "a bracket here must hold a lag, such as (-1). Is a '*' missing?"
                + suggestion(name, [*_FUNCTIONS, *calendar.FUNCTIONS]),
                self.tokens.next.position,
            )
        return result

    def named(self, name: Token) -> Expression:
        """A series may share a function's name, as `exp` does in `exp(-1)`."""
        shift = self._next(_SHIFT)
        is_called = self.tokens.next.text == "(" and not (shift and "-" in shift[0])
        if is_called and name.word in calendar.FUNCTIONS:
            return self._calendar_term(name)
        if is_called and name.word in _FUNCTIONS:
            return self._call(name)
        if name.text in self.constants:
            return Number(self.constants[name.text])
        return Name(name.text.strip("`"), name.position)

    def text_since(self, start: int) -> str:
        """What was read since then, on one line and with each range at its present place."""
        tokens, words = self.tokens, []
        again = type(tokens)(tokens.source, start, tokens.previous_end)
        while again.next.kind != "end":
            words.append(" " * (again.next.position > again.previous_end))
            if found := self._ranges.get(again.next.position):
                words.append(f"({shift})" if (shift := self._at_place(found)) else "")
                again.move_to(found.end())
            else:
                words.append(again.take().text)
        return "".join(words).strip()

    def _next(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.tokens.source.text, self.tokens.next.position)

    def _shift(self, found: re.Match[str]) -> int:
        error, ends = self.tokens.source.error, [int(end) for end in found.groups() if end]
        if max(map(abs, ends)) > MAX_SHIFT:
            raise error(f"leads and lags may reach {MAX_SHIFT} periods.", found.start())
        self.tokens.move_to(found.end())
        if len(ends) == 1:
            return ends[0]
        length = abs(ends[1] - ends[0]) + 1
        if self.place_in_range is None:
            raise error("a range of lags can stand only for regressors.", found.start())
        if self.range_length not in (0, length):
            raise error("the ranges in one term must be equally long.", found.start())
        self.range_length, self._ranges[found.start()] = length, found
        return self._at_place(found)

    def _at_place(self, found: re.Match[str]) -> int:
        first, last = int(found[1]), int(found[2])
        return first + (self.place_in_range or 0) * (1 if last > first else -1)

    def _calendar_term(self, name: Token) -> Name:
        if not (found := self._next(_BRACKETED)):
            raise self.tokens.source.error(f"'{name.text}(' is never closed.", name.position)
        self.tokens.move_to(found.end())
        text = f"{name.word}({found[1]})"
        if fault := calendar.fault_in(text):
            raise self.tokens.source.error(fault, found.start(1))
        return Name(text, name.position)

    def _call(self, name: Token) -> Expression:
        self.tokens.expect("(")
        first, *others = arguments = self.arguments()
        if len(arguments) not in _FUNCTIONS[name.word]:
            allowed = " or ".join(map(str, _FUNCTIONS[name.word]))
            raise self.tokens.source.error(
                f"'{name.text}' takes {allowed} argument(s), not {len(arguments)}.", name.position
            )
        if name.word in ("d", "diff", "dlog"):
            result = Call("log", (first,)) if name.word == "dlog" else first
            return self._differenced(result, name, *self._counts(name, others, 0))
        if name.word == "lag":
            return Call("shift", (first, Number(-[*self._counts(name, others, 0), 1][0])))
        if name.word in ("movsum", "movavg"):
            return Call(name.word, (first, Number(self._counts(name, others, 1)[0])))
        return Call(name.word, arguments, name.position)

    def _differenced(
        self, result: Expression, name: Token, order: int = 1, season: int = 0
    ) -> Expression:
        """As in EViews: `d(x, n, s)` is the nth difference of the change over s periods."""
        if order > _HIGHEST_DIFFERENCE - 1 and not season:
            raise self.tokens.source.error(
                f"{name.text}(x, {order}) would difference {order} times. For the change over "
                f"{order} periods, write {name.text}(x, 0, {order}).",
                name.position,
            )
        if order > _HIGHEST_DIFFERENCE:
            raise self.tokens.source.error("that is too many differences.", name.position)
        for periods in [1] * order + [season] * bool(season):
            result = Call("change", (result, Number(periods)))
        return result

    def _counts(self, name: Token, arguments: list[Expression], least: int) -> list[int]:
        counts = [each.value if isinstance(each, Number) else -1.0 for each in arguments]
        if not all(least <= count <= MAX_SHIFT and count == int(count) for count in counts):
            raise self.tokens.source.error(
                f"after its series, '{name.text}' takes a whole number from {least} to "
                f"{MAX_SHIFT}.",
                name.position,
            )
        return [int(count) for count in counts]
