"""The steady state: from the file's formulas, or by Newton's method from its guess."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import SolutionError
from macrodesk.language.model import Model

# Dynare accepts residuals of this size, so files with rounded formulas depend on it.
_FORMULA_TOLERANCE = 1e-5
_TOLERANCE = 1e-12
_STALLED_TOLERANCE = 1e-8
_ITERATIONS = 200


class SteadyState:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._count = count = len(model.variables)
        cells = [
            (count + entry, row * count + leaf.slot)
            for entry, (row, leaf) in enumerate(model.equations.entries)
            if leaf.slot < count
        ]
        self._outputs, self._cells = np.array(cells).T

    def find(self, values: Floats) -> tuple[Floats, Floats]:
        """The values with the steady state filled in, and the equations' tape run on them."""
        formulas, tolerance = self._model.steady_state_formulas, _TOLERANCE
        if formulas is not None:
            values, tolerance = formulas.run(values), _FORMULA_TOLERANCE
        outputs = self._model.equations.tape.run(values)
        if self._largest(outputs) <= tolerance:
            return values, outputs
        if formulas is not None:
            raise self._failure("The 'steady_state_model' block is not a steady state", outputs)
        if not np.isfinite(outputs[: self._count]).all():
            raise self._failure("The steady state cannot be sought from 'initval'", outputs)
        return self._newton(values, outputs)

    def _newton(self, values: Floats, outputs: Floats) -> tuple[Floats, Floats]:
        count = self._count
        for _ in range(_ITERATIONS):
            jacobian = np.zeros(count * count)
            np.add.at(jacobian, self._cells, outputs[self._outputs])
            if not np.isfinite(jacobian).all():
                break
            improved = self._step(values, outputs[:count], jacobian.reshape(count, count))
            if improved is None:
                break
            values, outputs = improved
            if self._largest(outputs) <= _TOLERANCE:
                break
        if self._largest(outputs) <= _STALLED_TOLERANCE:
            return values, outputs
        raise self._failure("No steady state was found from 'initval'", outputs)

    def _step(
        self, values: Floats, residuals: Floats, jacobian: Floats
    ) -> tuple[Floats, Floats] | None:
        """The first of ever shorter steps that helps, with every equation on a like scale."""
        weights = 1.0 / np.maximum(np.abs(jacobian).max(axis=1), 1e-8)
        # Least squares, since a unit root makes the Jacobian singular.
        step = np.linalg.lstsq(jacobian * weights[:, None], -residuals * weights, rcond=1e-13)[0]
        distance = np.linalg.norm(residuals * weights)
        for length in 0.5 ** np.arange(30):
            trial = values.copy()
            trial[: self._count] += length * step
            outputs = self._model.equations.tape.run(trial)
            with np.errstate(over="ignore"):
                if (
                    np.linalg.norm(outputs[: self._count] * weights)
                    < (1 - 1e-4 * length) * distance
                ):
                    return trial, outputs
        return None

    def _largest(self, outputs: Floats) -> float:
        return float(np.abs(outputs[: self._count]).max())

    def _failure(self, headline: str, outputs: Floats) -> SolutionError:
        residuals = outputs[: self._count]
        sizes = np.nan_to_num(np.abs(residuals), nan=np.inf)
        worst = [i for i in np.argsort(-sizes, kind="stable")[:3] if sizes[i] > _STALLED_TOLERANCE]
        details = "; ".join(
            self._model.describe_equation(int(i))
            + (f" is off by {residuals[i]:.3g}" if np.isfinite(residuals[i]) else " is undefined")
            for i in worst
        )
        return SolutionError(f"{headline}: {details}.")
