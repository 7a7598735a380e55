"""The steady state: from the file's formulas, or sought from its guess."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.root_finding import STALLED_TOLERANCE, TOLERANCE, Trial, find_root
from macrodesk.errors import NoSteadyStateError, SolutionError
from macrodesk.language.model import Model

# Dynare accepts residuals of this size, so files with rounded values depend on it.
_LOOSE_TOLERANCE = 1e-5
# Dynare's `solve_tolf`: it leaves a guess this good as it is.
_GOOD_GUESS = 6.055e-6


class SteadyState:
    """`repeated` is for many calls: it loads the kernel, and gives up a search sooner.

    Without `checked`, which is Dynare's `nocheck`, the file's formulas are taken on trust.
    """

    def __init__(self, model: Model, repeated: bool = False, checked: bool = True) -> None:
        self._model, self._repeated, self._checked = model, repeated, checked
        is_exact = repeated or model.equations.linear
        self._tolerance = TOLERANCE if is_exact else _GOOD_GUESS
        self._count = count = len(model.variables)
        self._equations = equations = model.equations.static or model.equations
        self._dynamic, self._static, self._formulas = (
            tape and (tape.compiled() if repeated else tape.run)
            for tape in (model.equations.tape, equations.tape, model.steady_state_formulas)
        )
        cells = [
            (count + entry, row * count + leaf.slot)
            for entry, (row, leaf) in enumerate(equations.entries)
            if leaf.slot < count
        ]
        self._outputs, self._cells = np.array(cells, dtype=np.int64).reshape(-1, 2).T

    def find(self, values: Floats) -> tuple[Floats, Floats]:
        """The values with the steady state filled in, and the equations' tape run on them."""
        assert self._static and self._dynamic
        if self._formulas:
            values = self._formulas(values)
        outputs = self._static(values)
        size = np.abs(outputs[: self._count]).max()
        if self._formulas:
            if self._checked and not size <= _LOOSE_TOLERANCE:
                headline = "The 'steady_state_model' block is not a steady state"
                raise self._failure(headline, outputs[: self._count])
        elif not size <= self._tolerance:
            values = self._search(values, outputs)
            return values, self._dynamic(values)
        return values, self._dynamic(values) if self._model.equations.static else outputs

    def residuals(self, values: Floats) -> Floats:
        assert self._static
        return self._static(self._formulas(values) if self._formulas else values)[: self._count]

    def refined(self, values: Floats) -> Floats:
        """The exact steady state, from values that are close enough for Dynare."""
        assert self._static
        return self._search(values, self._static(values))

    def free_variables(self, values: Floats) -> list[str]:
        """Those that can move along a line of steady states, as under a unit root."""
        assert self._static
        jacobian = self._trial(values[: self._count], self._static(values)).jacobian()
        if not np.isfinite(jacobian).all():
            return []
        jacobian = jacobian * np.maximum(np.abs(values[: self._count]), 1.0)
        rows = np.maximum(np.abs(jacobian).max(axis=1, keepdims=True), 1e-6)
        _, sizes, directions = np.linalg.svd(jacobian / rows)
        reach = np.linalg.norm(directions[sizes < 1e-10], axis=0)
        return [self._model.variables[i] for i in np.argsort(-reach) if reach[i] > 1e-6]

    def _search(self, values: Floats, outputs: Floats) -> Floats:
        count, run = self._count, self._static
        assert run

        def system(point: Floats) -> Trial:
            return self._trial(point, run(np.concatenate((point, values[count:]))))

        thorough = not (self._repeated or self._equations.linear)
        root = find_root(system, self._trial(values[:count], outputs), thorough)
        if root.size <= STALLED_TOLERANCE:
            return np.concatenate((root.point, values[count:]))
        if np.abs(outputs[:count]).max() <= _LOOSE_TOLERANCE:
            return values
        if not np.isfinite(outputs[:count]).all():
            raise self._failure("The steady state cannot be sought from 'initval'", outputs[:count])
        raise self._failure("No steady state was found from 'initval'", root.residuals)

    def _trial(self, point: Floats, outputs: Floats) -> Trial:
        count = self._count

        def jacobian() -> Floats:
            summed = np.bincount(self._cells, outputs[self._outputs], count * count)
            return np.asarray(summed, dtype=np.float64).reshape(count, count)

        return Trial(point, outputs[:count], jacobian)

    def _failure(self, headline: str, residuals: Floats) -> SolutionError:
        sizes = np.nan_to_num(np.abs(residuals), nan=np.inf)
        worst = [i for i in np.argsort(-sizes, kind="stable")[:3] if sizes[i] > STALLED_TOLERANCE]
        details = "; ".join(
            self._equations.describe(int(i), self._model.source)
            + (f" is off by {residuals[i]:.3g}" if np.isfinite(residuals[i]) else " is undefined")
            for i in worst
        )
        return NoSteadyStateError(f"{headline}: {details}.")
