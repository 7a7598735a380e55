"""A model's state space as a function of its estimated parameters."""

from contextlib import suppress

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.covariance import EstimatedCovariance
from macrodesk.dsge.solver import Solution, Solver
from macrodesk.dsge.steady_state import SteadyState
from macrodesk.errors import SolutionError
from macrodesk.language.model import Model
from macrodesk.statespace.system import StateSpace


class ParameterisedStateSpace:
    """Keeps nothing from one point to the next. The last two arguments are `StateSpace`'s."""

    def __init__(
        self,
        model: Model,
        initial: Floats,
        initial_variance: float | None = None,
        diffuse: bool = False,
    ) -> None:
        calibration = model.estimation.calibration
        self.shocks = EstimatedCovariance(model.shocks, calibration.moments, model.estimated)
        self.errors = EstimatedCovariance(model.observables, calibration.moments, model.estimated)
        self._observed = np.array([model.slot(name) for name in model.observables], np.int64)
        self._start = initial_variance, diffuse
        structural = [
            (index, model.slot(row.names[0]))
            for index, row in enumerate(model.estimated)
            if row.kind == "parameter"
        ]
        self._sources, self._slots = np.array(structural, dtype=np.int64).reshape(-1, 2).T
        self._solver = Solver(model, model.estimation, repeated=True)
        self.forward = self._solver.system.forward
        self._calibration = calibration.values.copy()
        self._solver.require_parameters(self._values(initial))
        # A drift that is estimated may start at zero.
        self._solver.allow_for_growth(self._values(initial), self._values(initial + 0.01))
        self.grows = self._solver.growth_path is not None
        if not (model.steady_state_formulas or model.equations.linear or self.grows):
            # Each search for the steady state starts from that at the initial values.
            with suppress(SolutionError):
                count = len(model.variables)
                found = SteadyState(model).find(self._values(initial))[0]
                self._calibration[:count] = found[:count]

    def at(self, point: Floats, quick: bool = True) -> tuple[StateSpace, Floats]:
        """The system, and all the model's values with the steady state filled in."""
        values, coefficients, growth = self._solver.linearise_on_path(self._values(point))
        system = StateSpace(
            *self._solver.solve_linearised(values, coefficients, quick),
            self._solver.system.states,
            self.shocks.at(point),
            self._observed,
            self.errors.at(point),
            *self._start,
        )
        return self._solver.growing(system, growth), values

    def caveats(self, point: Floats) -> list[str]:
        """Of a steady state that is taken on trust and is none, so that constants are lost."""
        model = self._solver.model
        if not model.steady_state_formulas or model.trend_formulas:
            return []
        return self._solver.caveats(self._values(point))

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        """`Solver.anticipation`, given the point's system."""
        values = self._values(point)
        steady_state = system.steady_state
        if self._solver.in_logs:
            # Demeaning the data replaces the observables' steady state in the system.
            steady_state = self._solver.solve(values).steady_state
        solution = Solution(steady_state, system.transition, system.impact)
        return self._solver.anticipation(values, solution)

    def _values(self, point: Floats) -> Floats:
        values = self._calibration.copy()
        values[self._slots] = point[self._sources]
        return values
