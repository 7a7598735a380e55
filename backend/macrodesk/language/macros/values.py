"""The values of the macro language, and what its operators and functions do to them."""

import itertools
import math
import operator
from collections.abc import Callable, Hashable
from typing import Any

MAX_STEPS = 1_000_000

# A boolean, a real, a string, a tuple or an array.
Value = bool | float | str | tuple[Any, ...] | list[Any]

_NOUNS = {bool: "boolean", float: "real", str: "string", tuple: "tuple", list: "array"}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_ORDER = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_OF_REALS: dict[str, Callable[..., float]] = {
    "exp": math.exp,
    "log": math.log,
    "ln": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "erf": math.erf,
    "erfc": math.erfc,
    "gamma": math.gamma,
    "lgamma": math.lgamma,
    "max": max,
    "min": min,
    "mod": math.fmod,
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "normcdf": lambda x, m=0.0, s=1.0: math.erfc((m - x) / s / math.sqrt(2)) / 2,
    "normpdf": lambda x, m=0.0, s=1.0: math.exp(-(((x - m) / s) ** 2) / 2) / s / math.tau**0.5,
}


class MacroError(Exception):
    """The processor adds the place."""


class Operations:
    """Every element that is built or visited costs a step, so no input can run long."""

    def __init__(self) -> None:
        self._steps = 0.0

    def spend(self, steps: float = 1) -> None:
        self._steps += steps
        if not self._steps <= MAX_STEPS:
            raise MacroError(f"the macros take more than the limit of {MAX_STEPS:,} steps.")

    def text(self, value: Value) -> str:
        self.spend(1 + len(value) / 8 if isinstance(value, str) else 1)
        if isinstance(value, list | tuple):
            inside = ", ".join(map(self.text, value))
            return f"[{inside}]" if isinstance(value, list) else f"({inside})"
        if isinstance(value, bool):
            return str(value).lower()
        return value if isinstance(value, str) else f"{value:.15g}"

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        match sign, left, right:
            case "==" | "!=", _, _:
                return (self._key(left) == self._key(right)) == (sign == "==")
            case "in", _, list() | tuple():
                return self._key(left) in map(self._key, right)
            case (_, float(), float()) | (_, str(), str()) if sign in _ORDER:
                return bool(_ORDER[sign](left, right))
            case _, float(), float() if sign in _ARITHMETIC:
                return _real(_ARITHMETIC[sign], sign, [left, right])
            case "+", str(), str():
                return self.text(left) + self.text(right)
            case "+" | "-" | "|" | "&" | "*", list(), list():
                return self._of_arrays(sign, left, right)
            case "^", list(), float() if right.is_integer() and right >= 1:
                self.spend(right)
                product = left
                for _ in range(int(right) - 1):
                    product = self._of_arrays("*", product, left)
                return product
        raise MacroError(f"'{sign}' does not apply to {noun(left)} and {noun(right)}.")

    def span(self, ends: list[Value]) -> Value:
        reals = [end for end in ends if isinstance(end, float)]
        if len(reals) != len(ends) or len(ends) > 3:
            raise MacroError("a range is FIRST:LAST or FIRST:STEP:LAST, in reals.")
        value, step, last = reals[0], reals[1] if len(reals) == 3 else 1.0, reals[-1]
        self.spend(max((last - value) / step, 0) if step else 0)
        values = []
        while (step > 0 and value <= last) or (step < 0 and value >= last):
            self.spend(0.25)
            values.append(value)
            value += step
        return values

    def index(self, value: Value, places: list[Value]) -> Value:
        if not isinstance(value, str | list):
            raise MacroError(f"{noun(value)} cannot be indexed.")
        chosen = []
        for place in (p for item in places for p in (item if isinstance(item, list) else [item])):
            self.spend()
            if not (isinstance(place, float) and place.is_integer() and 1 <= place <= len(value)):
                raise MacroError(f"the index {self.text(place)} is not from 1 to {len(value)}.")
            chosen.append(value[int(place) - 1])
        if isinstance(value, str):
            return "".join(chosen)
        return chosen[0] if len(chosen) == 1 else chosen

    def call(self, name: str, arguments: list[Value]) -> Value:
        match name, arguments:
            case "length", [str() | list() | tuple() as value]:
                return float(len(value))
            case "isempty" | "empty", [str() | list() | tuple() as value]:
                return not value
            case "sum", [list() as items]:
                self.spend(len(items))
                return _real(lambda *terms: sum(terms), name, items)
            case "isboolean" | "isreal" | "isstring" | "istuple" | "isarray", [only]:
                return _NOUNS[type(only)] == name[2:]
            case _ if name in _OF_REALS:
                return _real(_OF_REALS[name], name, arguments)
        raise MacroError(f"there is no macro function '{name}' for these arguments.")

    def cast(self, kind: str, value: Value) -> Value:
        if kind == "string":
            return self.text(value)
        if kind in ("tuple", "array"):
            items = value if isinstance(value, list | tuple) else [value]
            self.spend(len(items))
            return tuple(items) if kind == "tuple" else list(items)
        if isinstance(value, list | tuple) and len(value) == 1:
            return self.cast(kind, value[0])
        if kind == "bool" and isinstance(value, str) and value.lower() in ("true", "false"):
            return value.lower() == "true"
        try:
            number = float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise MacroError(f"'{self.text(value)[:40]}' cannot be cast to {kind}.") from None
        return bool(number) if kind == "bool" else number

    def _of_arrays(self, sign: str, left: list[Value], right: list[Value]) -> list[Value]:
        self.spend(len(left) * len(right) if sign == "*" else len(left) + len(right))
        if sign == "+":
            return left + right
        if sign == "*":
            sides = [[v if isinstance(v, tuple) else (v,) for v in side] for side in (left, right)]
            self.spend(sum(map(len, sides[0])) * len(right) + sum(map(len, sides[1])) * len(left))
            return [first + second for first, second in itertools.product(*sides)]
        if sign == "-":
            removed = set(map(self._key, right))
            return [value for value in left if self._key(value) not in removed]
        known = set(map(self._key, left))
        if sign == "&":
            return [value for value in right if self._key(value) in known]
        return left + list({k: v for v in right if (k := self._key(v)) not in known}.values())

    def _key(self, value: Value) -> Hashable:
        """Values of different types are never equal, so `true` is not 1."""
        self.spend()
        return type(value), (
            tuple(map(self._key, value)) if isinstance(value, list | tuple) else value
        )


def noun(value: Value) -> str:
    return ("an " if isinstance(value, list) else "a ") + _NOUNS[type(value)]


def truth(value: Value) -> bool:
    if not isinstance(value, bool | float):
        raise MacroError(f"a condition is a boolean or a real, not {noun(value)}.")
    return bool(value)


def _real(function: Callable[..., float], name: str, arguments: list[Value]) -> float:
    try:
        if all(isinstance(argument, float) for argument in arguments):
            return float(function(*arguments))
    except (ArithmeticError, TypeError, ValueError):
        pass
    raise MacroError(f"'{name}' has no real value for these arguments.")
