"""From parameter values to the first-order solution."""

from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.doubling import solve_by_doubling
from macrodesk.dsge.linear_system import LinearSystem
from macrodesk.dsge.schur import solve_by_schur
from macrodesk.dsge.steady_state import SteadyState
from macrodesk.errors import ModelError, SolutionError
from macrodesk.language.model import Model


class Solution(NamedTuple):
    """The first fields of a `StateSpace`."""

    steady_state: Floats
    transition: Floats
    impact: Floats


class Solver:
    """Holds a model's structure, and nothing of earlier calls."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.system = LinearSystem.of(model)
        self._steady_state = SteadyState(model)

    def require_parameters(self, values: Floats) -> None:
        model = self.model
        unset = [name for name in model.needed_parameters if np.isnan(values[model.slot(name)])]
        if unset:
            raise ModelError(
                f"{model.source.name} uses parameters that have no value: {', '.join(unset)}."
            )

    def solve(self, values: Floats, quick: bool = True, in_logs: bool = False) -> Solution:
        """`quick` tries doubling first. `in_logs` is Dynare's `loglinear` option."""
        system = self.system
        values, outputs = self._steady_state.find(values)
        coefficients = system.coefficients(outputs)
        transition = np.empty((len(system.names), len(system.states)))
        impact = np.empty((len(system.names), system.shock_count))
        if not quick or not solve_by_doubling(
            system.rows, system.columns, coefficients, system.states, system.forward,
            transition, impact,
        ):  # fmt: skip
            self._require_finite(coefficients)
            transition, impact = solve_by_schur(system, coefficients)
        solution = Solution(values[system.slots], transition, impact)
        return self._in_logs(solution) if in_logs else solution

    def _require_finite(self, coefficients: Floats) -> None:
        undefined = self.system.rows[~np.isfinite(coefficients)]
        if len(undefined):
            equation = self.model.describe_equation(int(undefined[0]))
            raise SolutionError(f"At the steady state, {equation} has no finite derivative.")

    def _in_logs(self, solution: Solution) -> Solution:
        # Helpers that hold a shock stay in levels.
        is_variable = self.system.slots < len(self.model.variables)
        level = np.where(is_variable, solution.steady_state, 1.0)
        if (level <= 0).any():
            name = self.system.names[int(np.argmax(level <= 0))]
            raise SolutionError(f"'loglinear' needs a positive steady state, which {name} lacks.")
        return Solution(
            np.log(level),
            solution.transition * level[self.system.states] / level[:, None],
            solution.impact / level[:, None],
        )
