"""Arithmetic between series, such as `100 * gdp / (cpi + cpi(-1))`. It is parsed, never run."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.series.series import Series

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|`[^`]+`|\S")
_OPERATIONS: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
_SIGN_BINDING = 3
_DEEPEST = 50


@dataclass(frozen=True)
class _Name:
    name: str
    lag: int


@dataclass(frozen=True)
class _Operation:
    symbol: str
    operands: int


class Formula:
    """A name with spaces or signs goes between backticks, and `x(-4)` is a lag."""

    def __init__(self, text: str) -> None:
        self._tokens = [(found[0], found.start() + 1) for found in _TOKEN.finditer(text)]
        self._tokens = [("", len(text) + 1), *reversed(self._tokens)]
        self._program = list(self._expression(0, 0))
        self._expect("")
        if not self.names:
            raise ValueError("a formula needs at least one series")

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self._program if isinstance(each, _Name)))

    def of(self, series: Mapping[str, Series], name: str) -> Series:
        first, *others = (series[each] for each in self.names)
        for other in (other for other in others if other.frequency != first.frequency):
            raise DataError(
                f"'{first.name}' is {first.frequency} and '{other.name}' is {other.frequency}. "
                "Convert one of them under [series]."
            )
        start, stop = (
            min(each.start for each in (first, *others)),
            max(each.stop for each in (first, *others)),
        )
        result = Series(name, first.frequency, start, np.zeros(stop - start))
        if first.frequency == "daily" and any(
            isinstance(e, _Name) and e.lag for e in self._program
        ):
            raise DataError("a lag of days would fall on weekends. Aggregate the days first.")
        stack: list[Floats] = []
        for each in self._program:
            if isinstance(each, _Operation):
                operands = [stack.pop() for _ in range(each.operands)][::-1]
                stack.append(_checked(each.symbol, operands, result))
            elif isinstance(each, _Name):
                stack.append(series[each.name].over(start - each.lag, stop - each.lag))
            else:
                stack.append(np.full(stop - start, each))
        return Series(name, first.frequency, start, stack.pop())

    def on(self, paths: Mapping[str, Floats]) -> Floats:
        """On arrays of `[..., period]`. What is undefined, or lies before the start, is NaN."""
        stack: list[Floats | float] = []
        for each in self._program:
            if isinstance(each, _Operation):
                operands = [stack.pop() for _ in range(each.operands)][::-1]
                stack.append(_OPERATIONS[each.symbol](*operands))
            elif isinstance(each, _Name):
                lagged = np.roll(paths[each.name], each.lag, axis=-1)
                lagged[..., : each.lag] = np.nan
                stack.append(lagged)
            else:
                stack.append(each)
        return np.asarray(stack.pop())

    def _expression(self, binding: int, depth: int) -> Iterator[float | _Name | _Operation]:
        if depth > _DEEPEST:
            raise ValueError("the formula is nested too deeply")
        yield from self._operand(depth)
        while _BINDING.get(symbol := self._tokens[-1][0], 0) > binding:
            self._tokens.pop()
            yield from self._expression(_BINDING[symbol] - (symbol == "^"), depth + 1)
            yield _Operation(symbol, 2)

    def _operand(self, depth: int) -> Iterator[float | _Name | _Operation]:
        token = self._tokens[-1][0]
        is_name = token.isidentifier() or (len(token) > 2 and token[0] == "`")
        if not (is_name or token in ("+", "-", "(") or re.match(r"\.?[0-9]", token)):
            raise self._unexpected("a number, a series or '('")
        self._tokens.pop()
        if token in ("+", "-"):
            yield from self._expression(_SIGN_BINDING, depth + 1)
            yield from [_Operation("negative", 1)] * (token == "-")
        elif token == "(":
            yield from self._expression(0, depth + 1)
            self._expect(")")
        elif token in ("log", "exp", "sqrt", "abs") and self._tokens[-1][0] == "(":
            yield from self._operand(depth + 1)
            yield _Operation(token, 1)
        else:
            yield _Name(token.strip("`"), self._lag()) if is_name else float(token)

    def _lag(self) -> int:
        if self._tokens[-1][0] != "(":
            return 0
        self._tokens.pop()
        if self._tokens[-1][0] != "-" or not re.fullmatch("[0-9]{1,4}", self._tokens[-2][0]):
            raise self._unexpected("a lag such as (-1); the functions are log, exp, sqrt and abs")
        self._tokens.pop()
        lag = int(self._tokens.pop()[0])
        self._expect(")")
        return lag

    def _expect(self, token: str) -> None:
        if self._tokens[-1][0] != token:
            raise self._unexpected(f"'{token}'" if token else "an operator")
        self._tokens.pop()

    def _unexpected(self, wanted: str) -> ValueError:
        token, place = self._tokens[-1]
        found = f"'{token[:40]}'" if token else "its end"
        return ValueError(f"at character {place}, the formula has {found} where it needs {wanted}")


def _checked(symbol: str, operands: list[Floats], frame: Series) -> Floats:
    """A gap stays a gap, and nothing else may become one."""
    is_gap = np.isnan(operands).any(axis=0)
    with np.errstate(all="ignore"):
        values = _OPERATIONS[symbol](*operands)
    for place in np.flatnonzero(~np.isfinite(values) & ~is_gap)[:1]:
        given = [f"{operand[place]:g}" for operand in operands]
        term = f" {symbol} ".join(given) if len(given) > 1 else f"{symbol}({given[0]})"
        raise DataError(
            f"in {frame.label(int(place))} the formula needs {term}, which has no value."
        )
    return np.where(is_gap, np.nan, values)
