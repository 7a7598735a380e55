"""Solving a system period by period, in one replication or in many at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations.systems.interpreter import Interpreter
from macrodesk.equations.systems.plan import Plan
from macrodesk.equations.systems.roots import Solver
from macrodesk.equations.systems.system import System
from macrodesk.errors import ScenarioError, SolutionError

_VALUES_AT_ONCE, _MOST_LANES, _MOST_VALUES = 10_000_000, 1_000, 50_000_000

# A variable that is held, and the input that is solved for in its place.
Swaps = tuple[tuple[str, str], ...]
# Changes `paths[slot, period, lane]` for these of all the lanes, and may give their coefficients.
Variation = Callable[[Floats, slice], Floats | None]


@dataclass(frozen=True)
class Scene:
    """What is given: `values[slot, period]`, to be solved from the place `start` to their end.

    A static simulation takes every lag from `values`.
    """

    periods: pd.PeriodIndex
    values: Floats
    start: int
    swaps: Mapping[int, Swaps] = field(default_factory=dict)
    is_static: bool = False

    @property
    def span(self) -> pd.PeriodIndex:
        return self.periods[self.start :]

    def copy(self) -> "Scene":
        return replace(self, values=self.values.copy(), swaps=dict(self.swaps))


class Replications(NamedTuple):
    """`paths[variable, period, lane]` are NaN throughout a lane that failed."""

    paths: Floats
    first_failure: str


def require_room(replications: int, variables: int, periods: int) -> None:
    if replications * variables * periods > _MOST_VALUES:
        raise ScenarioError(
            f"{replications:,} replications of {variables} variables over {periods:,} periods take "
            "too much memory. Ask for fewer of one of these."
        )


class Engine:
    """`only` names the variables to solve for, if not all."""

    def __init__(
        self,
        system: System,
        coefficients: Floats,
        solver: Solver | None = None,
        only: Sequence[str] = (),
    ) -> None:
        self.system, self._coefficients, self._solver = system, coefficients, solver or Solver()
        self._unknowns = list(only or system.equations)
        self._plans: dict[Swaps, Plan] = {}

    def plan(self, swaps: Swaps = ()) -> Plan:
        if swaps not in self._plans:
            equations = [self.system.equations[name] for name in self._unknowns]
            unknowns = [dict(swaps).get(name, name) for name in self._unknowns]
            self._plans[swaps] = Plan(self.system.algebra, equations, unknowns)
        return self._plans[swaps]

    def solve(self, scene: Scene) -> Floats:
        """The scene's values, with the solution filled in."""
        names = self.system.algebra.names[: len(scene.values)]
        found = self.replicate(scene, 1, lambda *_: None, names)
        if found.first_failure:
            raise SolutionError(found.first_failure)
        return np.hstack([scene.values[:, : scene.start], found.paths[..., 0]])

    def replicate(
        self,
        scene: Scene,
        count: int,
        vary: Variation,
        names: Sequence[str],
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> Replications:
        slots, length = [self.system.algebra.slots[name] for name in names], len(scene.span)
        require_room(count, len(slots), length)
        lags = max(self.system.longest_lag, 1)
        padded = np.pad(scene.values, ((0, 0), (lags, 0)), constant_values=np.nan)
        given = padded[:, scene.start :]
        per_lane = given.size + len(self.plan().graph.nodes)
        width = int(np.clip(_VALUES_AT_ONCE // per_lane, 2, _MOST_LANES)) // 2 * 2
        known = np.abs(np.nan_to_num(scene.values[:, : scene.start + 1]))
        floors = np.where(known.any(axis=1), 1e-2 * known.max(axis=1), 1e-3)
        results, failure = np.empty((len(slots), length, count)), ""
        for first in range(0, count, width):
            on_progress(first / count)
            lanes = slice(first, min(first + width, count))
            paths = np.repeat(given[..., None], lanes.stop - first, axis=2)
            coefficients = vary(paths[:, lags:], lanes)
            if coefficients is None:
                coefficients = np.repeat(self._coefficients[:, None], paths.shape[2], axis=1)
            with np.errstate(all="ignore"):
                solved, reason = self._run(scene, paths, lags, coefficients, floors)
            results[..., lanes], failure = solved[slots, lags:], failure or reason
            del paths, solved
        return Replications(results, failure)

    def _run(
        self, scene: Scene, paths: Floats, lags: int, coefficients: Floats, floors: Floats
    ) -> tuple[Floats, str]:
        solved = paths.copy() if scene.is_static else paths
        machines: dict[Swaps, Interpreter] = {}
        is_alive, failure = np.ones(paths.shape[2], bool), ""
        for step in range(len(scene.span)):
            swaps, period = scene.swaps.get(scene.start + step, ()), lags + step
            if swaps not in machines:
                try:
                    plan = self.plan(swaps)
                except ScenarioError as error:
                    raise ScenarioError(f"In {scene.span[step]}, {error}") from None
                machines[swaps] = Interpreter(plan, coefficients, floors, self._solver)
            machine, guesses = machines[swaps], paths[:, period - 1]
            if step == 0 or scene.is_static:
                guesses = np.where(
                    np.isnan(guesses), np.nan_to_num(paths[:, period], nan=1), guesses
                )
            values, is_solved = machine.solve(paths, period, guesses)
            if not (failure or is_solved.all()):
                now = scene.span[step]
                lane = int(is_solved.argmin())
                failure = machine.explain(paths, period, lane, lambda by: f"in {now + by}")  # noqa: B023
            if failure:
                is_alive &= is_solved
                values[:, ~is_alive] = np.nan
                if not is_alive.any():
                    break
            solved[machine.plan.slots, period] = values
        solved[..., ~is_alive] = np.nan
        return solved, failure
