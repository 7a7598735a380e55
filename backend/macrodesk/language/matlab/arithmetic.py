"""The value of an expression outside the equations. Only numbers are computed."""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.language.expressions import FUNCTIONS, Call, Chain, Expression, Name, Number
from macrodesk.language.graph import value_of
from macrodesk.language.source import Source

# An array has two dimensions, as in MATLAB. It can be indexed and summed, but not multiplied.
Value = float | str | Floats

# Gives None for a name that is not known.
Lookup = Callable[[Name], Value | None]

CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0, "eps": 2.0**-52}

_SPELLINGS = {"~=": "!=", ".*": "*", "./": "/", "power": "^"}
_OF_SCALARS: dict[str, Callable[..., float]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "fix": math.trunc,
    "rem": math.fmod,
    "real": float,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "tanh": math.tanh,
    "log2": math.log2,
    "erfc": math.erfc,
    "log1p": math.log1p,
    "expm1": math.expm1,
    "gamma": math.gamma,
    "gammaln": math.lgamma,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "mod": lambda x, y: x % y if y else x,
    "inv": lambda x: 1 / x,
    "norminv": lambda p, mean=0.0, deviation=1.0: NormalDist(mean, deviation).inv_cdf(p),
    "not": lambda x: not x,
    **dict.fromkeys(["&", "&&"], lambda x, y: bool(x and y)),
    **dict.fromkeys(["|", "||"], lambda x, y: bool(x or y)),
}
_OF_VECTORS: dict[str, Callable[[Floats], float]] = {
    "sum": np.sum,
    "prod": np.prod,
    "mean": np.mean,
    "length": len,
    "numel": len,
    "max": np.max,
    "min": np.min,
}


class Arithmetic:
    def __init__(self, source: Source, lookup: Lookup, position: int) -> None:
        self._source, self._lookup, self._position = source, lookup, position

    def scalar(self, expression: Expression) -> float:
        value = self.value(expression)
        if not isinstance(value, float):
            raise self._source.error("a single number belongs here.", self._position)
        return value

    def value(self, expression: Expression) -> Value:
        match expression:
            case Number(number):
                return number
            case Name(text) if text[0] in "'\"":
                return text[1:-1]
            case Name(text, position):
                if (known := self._lookup(expression)) is None:
                    raise self._source.error(
                        f"'{text}' is not declared, and has no value.", position
                    )
                return known
            case Chain(first, rest):
                total = self.scalar(first)
                for sign, operand in rest:
                    sign, other = _SPELLINGS.get(sign, sign), self.scalar(operand)
                    is_logical = sign in _OF_SCALARS
                    total = float(
                        _OF_SCALARS[sign](total, other)
                        if is_logical
                        else value_of(sign, total, other)
                    )
                return total
            case Call():
                return self._call(expression)

    def _call(self, call: Call) -> Value:
        name = call.function
        if name in (",", ";"):
            row = np.array([[self.scalar(item) for item in call.arguments]])
            return float(row[0, 0]) if row.size == 1 else row.T if name == ";" else row
        if name not in ("neg", "not"):
            indexed = self._lookup(Name(name, call.position))
            if indexed is not None:
                return self._element(indexed, call)
        values = [self.value(argument) for argument in call.arguments]
        numbers = [value for value in values if isinstance(value, float)]
        try:
            match values:
                case [np.ndarray() | float() as only] if name in _OF_VECTORS:
                    if 1 in np.atleast_2d(only).shape:
                        return float(_OF_VECTORS[name](np.ravel(only)))
                case _ if len(numbers) < len(values):
                    pass
                case _ if name in _OF_SCALARS:
                    return float(_OF_SCALARS[name](*numbers))
                case _ if name.lower() not in ("steady_state", "diff"):
                    counts = {"neg": (1,), "power": (2,), **FUNCTIONS}.get(name.lower(), ())
                    if len(numbers) in counts:
                        return value_of(_SPELLINGS.get(name, name.lower()), *numbers)
        except (ArithmeticError, TypeError, ValueError):
            pass
        raise self._source.error(
            f"'{name}(...)' is not plain arithmetic, and MATLAB code is not run.",
            call.position or self._position,
        )

    def _element(self, indexed: Value, call: Call) -> float:
        array = np.atleast_2d(indexed)
        places = [self.scalar(argument) for argument in call.arguments]
        array = array.ravel(order="F") if len(places) == 1 else array
        fits = len(places) == array.ndim and all(
            place.is_integer() and 1 <= place <= size
            for place, size in zip(places, array.shape, strict=True)
        )
        if isinstance(indexed, str) or not fits:
            raise self._source.error(
                f"'{call.function}' has no such element. Is a '*' missing?", call.position
            )
        return float(array[tuple(int(place) - 1 for place in places)])
