"""The steady growth path of a linear model whose unit roots drift, as in `y = y(-1) + 0.5 + e`.

With A[k] the equations' coefficients on the variables k periods ahead, a path x + g t solves them
in every period if

    sum(A[k]) g = 0,    sum(A[k]) x + sum(k A[k]) g + constants = 0

Deviations from it follow the same solution as those from a steady state would. Where the unit roots
start is left open, and the filter estimates that.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import NoSteadyStateError
from macrodesk.language.model import Model

_TOLERANCE = 1e-8


class PathPoint(NamedTuple):
    """The model's `values` in the first period, the variables' `slopes` and the tape's outputs."""

    values: Floats
    slopes: Floats
    outputs: Floats


class GrowthPath:
    def __init__(self, model: Model, repeated: bool = False) -> None:
        tape, count = model.equations.tape, len(model.variables)
        self._run: Callable[[Floats], Floats] = tape.compiled() if repeated else tape.run
        self._formulas, self._count = model.steady_state_formulas, count
        cells = [
            (count + entry, row * count + leaf.slot, leaf.shift or 0)
            for entry, (row, leaf) in enumerate(model.equations.entries)
            if leaf.slot < count
        ]
        self._outputs, self._cells, self._shifts = np.array(cells, np.int64).reshape(-1, 3).T

    def is_needed(self, values: Floats) -> bool:
        """Whether the equations are linear, and have such a path but no steady state."""
        count = self._count
        with np.errstate(all="ignore"):
            here = self._run(values := self._started(values))
            if not np.abs(here[:count]).max() > _TOLERANCE:
                return False
            moved = values + np.pad(np.linspace(0.3, 0.7, count), (0, len(values) - count))
            if not np.allclose(self._run(moved)[self._outputs], here[self._outputs], 1e-10, 0):
                return False
        summed = self._summed(here[self._outputs])
        if not np.isfinite(summed).all() or _solved(summed, -here[:count]) is not None:
            return False
        try:
            self.find(values)
        except NoSteadyStateError:
            return False
        return True

    def find(self, values: Floats) -> PathPoint:
        count, outputs = self._count, self._run(values := self._started(values))
        derivatives = outputs[self._outputs]
        summed, weighted = self._summed(derivatives), self._summed(derivatives * self._shifts)
        matrix = np.block([[summed, weighted], [0 * summed, summed]])
        found = _solved(matrix, np.pad(-outputs[:count], (0, count)))
        if found is None:
            raise NoSteadyStateError("The model has no steady state, and no steady growth path.")
        slopes = np.where(np.abs(found[count:]) < 1e-11, 0.0, found[count:])
        return PathPoint(values + np.pad(found[:count], (0, len(values) - count)), slopes, outputs)

    def _started(self, values: Floats) -> Floats:
        """The file's formulas may set parameters too."""
        return self._formulas.run(values) if self._formulas else values

    def _summed(self, derivatives: Floats) -> Floats:
        count = self._count
        return np.bincount(self._cells, derivatives, count * count).astype(float).reshape(count, -1)


def _solved(matrix: Floats, right: Floats) -> Floats | None:
    """The shortest solution, if there is any."""
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        return None
    found = np.asarray(np.linalg.lstsq(matrix, right, rcond=1e-11)[0], float)
    return (
        found
        if np.abs(matrix @ found - right).max() <= _TOLERANCE * max(np.abs(right).max(), 1)
        else None
    )
