"""From parameter values to the first-order solution."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.growth_path import GrowthPath
from macrodesk.dsge.linear_system import LinearSystem
from macrodesk.dsge.schur import STABLE_RADIUS, solve_by_schur
from macrodesk.dsge.steady_state import SteadyState
from macrodesk.errors import ModelError, SolutionError, listed
from macrodesk.language.model import Model, Task
from macrodesk.statespace.system import StateSpace

# Doubling tells roots apart at 1, and leaves those within this distance of it to QZ.
_DOUBLING_MARGIN = 1e-5
# In variables that are discounted at this rate, a unit root is one that doubling can handle.
_DISCOUNT = 1.002


class Solution(NamedTuple):
    """The first fields of a `StateSpace`."""

    steady_state: Floats
    transition: Floats
    impact: Floats


class Solver:
    """Holds a model's structure and a command's options, and nothing of earlier calls.

    `repeated` loads the kernels, which pays only over many solutions.
    """

    def __init__(self, model: Model, task: Task | None = None, repeated: bool = False) -> None:
        self.model, self._task = model, task or model.simulation
        options = self._task.options
        self.system = LinearSystem.of(model)
        self.radius = model.real_option(self._task, "qz_criterium", STABLE_RADIUS)
        self.in_logs = "loglinear" in options
        self._checked = not {"nocheck", "diffuse_filter"} & options.keys()
        self.steady_state = SteadyState(model, repeated, self._checked)
        self._repeated, self.growth_path = repeated, cast(GrowthPath | None, None)
        self._double, self._expects_unit_roots = None, "diffuse_filter" in options
        if repeated and abs(self.radius - 1) < _DOUBLING_MARGIN:
            from macrodesk.dsge.doubling import solve_by_doubling

            self._double = solve_by_doubling

    def require_parameters(self, values: Floats) -> None:
        model = self.model
        unset = [name for name in model.needed_parameters if np.isnan(values[model.slot(name)])]
        if unset:
            raise ModelError(
                f"{model.source.name} uses parameters that have no value: {', '.join(unset)}."
            )

    def allow_for_growth(self, *candidates: Floats) -> None:
        """From now on it solves about a growth path, if any of these values call for one.

        A file that leaves its steady state unchecked and has `observation_trends` means its growth
        to come from those alone, as in Dynare.
        """
        model = self.model
        if self.in_logs or model.equations.static or (model.trend_formulas and not self._checked):
            return
        if any(GrowthPath(model).is_needed(values) for values in candidates):
            self.growth_path, self._expects_unit_roots = GrowthPath(model, self._repeated), True

    def solve(self, values: Floats, quick: bool = True) -> Solution:
        """`quick` tries doubling first, if the kernels are loaded."""
        return self.solve_linearised(*self.linearise(values), quick)

    def linearise(self, values: Floats) -> tuple[Floats, Floats]:
        """The values with the steady state filled in, and the coefficients of `system` there."""
        return self.linearise_on_path(values)[:2]

    def linearise_on_path(self, values: Floats) -> tuple[Floats, Floats, Floats | None]:
        """Also the `growth` of a `StateSpace`."""
        if self.growth_path is None:
            values, outputs = self.steady_state.find(values)
            return values, self.system.coefficients(outputs), None
        values, slopes, outputs = self.growth_path.find(values)
        slots, padded = self.system.slots, np.append(slopes, 0.0)
        growth = padded[np.where((slots >= 0) & (slots < len(slopes)), slots, -1)]
        return values, self.system.coefficients(outputs), growth

    def growing(self, system: StateSpace, growth: Floats | None) -> StateSpace:
        if growth is None:
            return system
        start = system.steady_state + self.system.shifts * growth
        return replace(
            system, steady_state=start, growth=growth, diffuse=True, initial_variance=None
        )

    def solve_linearised(
        self, values: Floats, coefficients: Floats, quick: bool = True
    ) -> Solution:
        system = self.system
        transition = np.empty((len(system.names), len(system.states)))
        impact = np.empty((len(system.names), system.shock_count))
        if not (quick and self._by_doubling(coefficients, transition, impact)):
            self.require_finite(coefficients)
            transition, impact = solve_by_schur(system, coefficients, self.radius)
        solution = Solution(
            np.where(system.slots < 0, 0.0, values[system.slots]), transition, impact
        )
        return self._in_logs(solution) if self.in_logs else solution

    def anticipation(self, values: Floats, solution: Solution) -> Floats:
        """How an impulse that is known to hit the forward variables next period moves this one.

        That is F = -(current + lead @ transition[forward])^-1 lead, with the product in the columns
        of the states.
        """
        system = self.system
        current, _, lead, _ = system.blocks(self.linearise(values)[1])
        if self.in_logs:
            level = np.exp(solution.steady_state)
            current, lead = current * level, lead * level[system.forward]
        current[:, system.states] += lead @ solution.transition[system.forward]
        return np.asarray(-np.linalg.solve(current, lead))

    def _by_doubling(self, coefficients: Floats, transition: Floats, impact: Floats) -> bool:
        """Fills in `transition` and `impact`, or gives False."""
        system = self.system
        if self._double is None:
            return False
        if self._expects_unit_roots:
            edges = np.cumsum([len(system.names), len(system.states), len(system.forward)])
            factors = np.array([1.0, 1 / _DISCOUNT, _DISCOUNT, 1.0])
            coefficients = coefficients * factors[edges.searchsorted(system.columns, "right")]
        solved = self._double(
            system.rows,
            system.columns,
            coefficients,
            system.states,
            system.forward,
            transition,
            impact,
        )
        if not (solved and self._expects_unit_roots):
            return solved
        transition *= _DISCOUNT
        return bool((np.abs(np.linalg.eigvals(transition[system.states])) < self.radius).all())

    def caveats(self, values: Floats) -> list[str]:
        """Doubts about the steady state in `values`."""
        model, count = self.model, len(self.model.variables)
        if self.growth_path:
            return []
        if model.steady_state_formulas:
            if self._checked or np.abs(self.steady_state.residuals(values)).max() <= 1e-5:
                return []
            return ["The 'steady_state_model' block is used unchecked, and is not a steady state."]
        guess = self._task.calibration.values[:count]
        if model.equations.linear:
            return []
        if (values[:count] == guess).all():
            off = ~np.isclose(self.steady_state.refined(values), values, 1e-3, 1e-5, equal_nan=True)
            names = [model.variables[i] for i in np.flatnonzero(off)]
            return [
                "As in Dynare, 'initval' passes as the steady state, since no equation is off by "
                f"6e-6. The exact one differs noticeably for {listed(names)}. Rescale the model."
            ] * bool(names)
        free = self.steady_state.free_variables(values)
        return [
            f"The steady state is not unique: {listed(free)} can move together. The results hold "
            "for the one found from 'initval', and Dynare may find another. Give the one you mean."
        ] * bool(free)

    def require_finite(self, coefficients: Floats) -> None:
        undefined = np.flatnonzero(~np.isfinite(coefficients))
        if len(undefined):
            entry = self.system.outputs[undefined[0]] - len(self.model.variables)
            equation = self.model.describe_equation(self.model.equations.entries[entry][0])
            raise SolutionError(f"At the steady state, {equation} has no finite derivative.")

    def _in_logs(self, solution: Solution) -> Solution:
        # Helpers that hold a shock or an expectation stay in levels.
        is_variable = (self.system.slots >= 0) & (self.system.slots < len(self.model.variables))
        level = np.where(is_variable, solution.steady_state, 1.0)
        if (level <= 0).any():
            name = self.system.names[int(np.argmax(level <= 0))]
            raise SolutionError(f"'loglinear' needs a positive steady state, which {name} lacks.")
        return Solution(
            np.log(level),
            solution.transition * level[self.system.states] / level[:, None],
            solution.impact / level[:, None],
        )
