"""The values that a file has given so far.

Dynare keeps two sets: those of the model, and MATLAB's variables, here called helpers. Assigning a
parameter sets both. A value that cannot be worked out is held as the error that says why, and
that is raised only if the value is needed.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.expressions import Expression, Name
from macrodesk.language.matlab.arithmetic import CONSTANTS, Arithmetic, Value
from macrodesk.language.symbols import Symbols


class Values:
    def __init__(self, symbols: Symbols) -> None:
        self._symbols, self._source = symbols, symbols.source
        self.declared: dict[str, float | ModelError] = {}
        self._helpers: dict[str, Value | ModelError] = {}
        # Helpers whose fields are kept as `name.field`.
        self._structures: set[str] = set()
        # Names that a command has since changed in Dynare, which reading cannot follow.
        self.outdated: set[str] = set()
        # Where each helper that nothing has read was set.
        self.unread: dict[str, int] = {}

    def is_set(self, name: str) -> bool:
        return name in self.declared

    def has_helper(self, name: str) -> bool:
        return name in self._helpers

    def default(self, name: str) -> float:
        """As in Dynare, a parameter with no value yet is NaN and a variable is zero."""
        return math.nan if self._symbols.kinds[name] == "parameters" else 0.0

    def number(self, expression: Expression, position: int, in_matlab: bool = False) -> float:
        lookup = self._in_matlab if in_matlab else self._in_dynare
        return Arithmetic(self._source, lookup, position).scalar(expression)

    def helper_value(self, expression: Expression, position: int) -> Value:
        return Arithmetic(self._source, self._in_matlab, position).value(expression)

    def assign(self, name: Name, value: Expression | ModelError, in_matlab: bool = False) -> None:
        outcome: float | ModelError
        try:
            if isinstance(value, ModelError):
                raise value
            outcome = self.number(value, name.position, in_matlab)
        except ModelError as error:
            outcome = error
        self.declared[name.text] = outcome
        self.outdated.discard(name.text)
        if not in_matlab and self._symbols.kinds[name.text] == "parameters":
            self._helpers[name.text] = outcome

    def set_helper(self, name: Name, expression: Expression) -> None:
        value = self.helper_value(expression, name.position)
        self._drop_fields(name.text)
        self._helpers[name.text] = value
        if isinstance(value, float):
            self.unread[name.text] = name.position

    def forget_helper(self, name: str, reason: ModelError) -> None:
        self._drop_fields(name)
        self._helpers[name] = reason

    def load_helpers(self, arrays: Mapping[str, Floats | None], target: str) -> None:
        for name in (target, *arrays):
            self._drop_fields(name)
            self._helpers.pop(name, None)
        self._structures.add(target)
        for name, array in arrays.items():
            if array is not None:
                self._helpers[name] = float(array.item()) if array.size == 1 else array

    def carry_out(self, formulas: Sequence[syntax.Assignment]) -> None:
        """Takes the values that computing the steady state leaves behind."""
        computed: dict[str, float] = {}

        def lookup(name: Name) -> Value | None:
            if name.text in computed:
                return computed[name.text]
            return self._of_model(name) if name.text in self._symbols.kinds else None

        targets = {formula.name.text for formula in formulas} & self._symbols.kinds.keys()
        self.outdated.update(self._symbols.of_kind("var"))
        try:
            for formula in formulas:
                arithmetic = Arithmetic(self._source, lookup, formula.name.position)
                computed[formula.name.text] = arithmetic.scalar(formula.value)
        except ModelError:
            self.outdated |= targets
        else:
            self.declared |= {name: computed[name] for name in targets}
            self.outdated -= targets

    def _drop_fields(self, name: str) -> None:
        if name in self._structures:
            self._structures.remove(name)
            self._helpers = {k: v for k, v in self._helpers.items() if k.split(".")[0] != name}

    def _in_dynare(self, name: Name) -> Value | None:
        return self._of_model(name) if name.text in self._symbols.kinds else self._in_matlab(name)

    def _in_matlab(self, name: Name) -> Value | None:
        self.unread.pop(name.text, None)
        value = self._helpers.get(name.text, CONSTANTS.get(name.text))
        if value is None and isinstance(
            whole := self._helpers.get(name.text.split(".")[0]), ModelError
        ):
            value = whole
        if isinstance(value, ModelError):
            raise value.with_traceback(None)
        if value is None and name.text == "M_.params":
            parameters = self._symbols.of_kind("parameters")
            return np.array([[self._of_model(Name(p, name.position))] for p in parameters])
        return self._of_model(name) if value is None and name.text in self.declared else value

    def _of_model(self, name: Name) -> float:
        if name.text in self.outdated:
            raise self._source.error(
                f"'{name.text}' is a result of an earlier command, which cannot be used here.",
                name.position,
            )
        value = self.declared.get(name.text, self.default(name.text))
        if isinstance(value, ModelError):
            raise value.with_traceback(None)
        return value
