"""A table of data as formulas read it."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations import calendar
from macrodesk.equations.algebra import Algebra, Evaluated, shifted
from macrodesk.errors import DataError, suggestion
from macrodesk.language.graph import Leaf

_FREQUENCIES = ("Y-DEC", "Q-DEC", "M", "D")
NO_AR_ERRORS = " There are no AR or MA errors: add lags of the left side."
_HINTS = dict.fromkeys(["c", "const", "constant", "intercept"], " The constant is written 1.") | {
    "trend": " A time trend is written trend().",
    "ar": NO_AR_ERRORS,
    "ma": NO_AR_ERRORS,
}


class Table:
    """Its rows are periods, or labelled, or else numbered from 1 and taken to be in order."""

    def __init__(self, frame: pd.DataFrame, coefficients: Floats | None = None) -> None:
        index = frame.index
        if isinstance(index, pd.DatetimeIndex):
            raise DataError("The data's index holds dates. Make them periods with to_period().")
        if isinstance(index, pd.PeriodIndex) and index.freqstr not in _FREQUENCIES:
            raise DataError("The data's periods must be calendar years, quarters, months or days.")
        if frame.empty or (isinstance(index, pd.PeriodIndex) and index.has_duplicates):
            raise DataError("The data needs some rows, and no period twice.")
        self.is_dated = isinstance(index, pd.PeriodIndex)
        self.is_numbered = isinstance(index, pd.RangeIndex)
        if self.is_dated:
            frame = frame.reindex(pd.period_range(index.min(), index.max()))
        self._frame = frame
        self.index = pd.RangeIndex(1, len(frame) + 1) if self.is_numbered else frame.index
        self._columns: dict[str, Floats] = {}
        self.coefficients = np.zeros(0) if coefficients is None else coefficients

    def __len__(self) -> int:
        return len(self.index)

    def require(self, names: Collection[str]) -> None:
        held = [*map(str, self._frame.columns), *self._columns]
        for name in (name for name in names if name not in held):
            hint = _HINTS.get(name.lower()) or suggestion(name, held)
            raise DataError(f"the data has no series '{name}'.{hint}")

    def column(self, name: str) -> Floats:
        if name not in self._columns:
            is_made = calendar.kind_of(name)
            self._columns[name] = calendar.column(name, self.index) if is_made else self._own(name)
        return self._columns[name]

    def put(self, name: str, values: Floats) -> None:
        self._columns[name] = values

    def evaluate(self, algebra: Algebra, node: int) -> Evaluated:
        return algebra.evaluate(node, lambda leaf: self._read(algebra, leaf), len(self))

    def explain(self, algebra: Algebra, node: int, row: int) -> str:
        return algebra.explain(
            node,
            lambda leaf: float(self._read(algebra, leaf)[row]),
            lambda shift: self.place(row + shift),
        )

    def place(self, row: int) -> str:
        if self.is_dated:
            return f"in {self.index[0] + row}"
        return f"in row {row + 1}" if self.is_numbered else f"in the row '{self.index[row]}'"

    def rows_between(self, start: str | None, end: str | None) -> slice:
        if not self.is_dated:
            if start or end:
                raise DataError("its rows have no periods, so pick some with 'where'.")
            return slice(0, len(self))
        origin = self.index[0].ordinal
        first = calendar.span_of(start, self.index)[0] - origin if start else 0
        stop = calendar.span_of(end, self.index)[1] - origin if end else len(self)
        return slice(max(first, 0), max(stop, 0))

    def _read(self, algebra: Algebra, leaf: Leaf) -> Floats:
        if leaf.shift is None:
            return np.full(len(self), self.coefficients[leaf.slot])
        name = algebra.names[leaf.slot]
        if leaf.shift and not (self.is_dated or self.is_numbered):
            raise DataError(
                f"'{name}' has no lags or differences, as the rows have labels such as "
                f"'{str(self.index[0])[:40]}' and not periods."
            )
        return shifted(self.column(name), leaf.shift)

    def _own(self, name: str) -> Floats:
        held = self._frame.loc[:, [str(each) == name for each in self._frame.columns]]
        try:
            (values,) = held.astype(float).to_numpy(copy=True).T
        except (TypeError, ValueError):
            raise DataError(f"'{name}' is not one column of numbers.") from None
        for row in np.flatnonzero(np.isinf(values))[:1]:
            raise DataError(f"'{name}' is infinite {self.place(int(row))}.")
        return np.asarray(values)
