"""A scenario of an equation system under random shocks and coefficients."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import given_path
from macrodesk.equations.systems.draws import Draws, survivors
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.errors import ScenarioError
from macrodesk.families.equation_system.conditioning import (
    PASSES,
    TOLERANCE,
    UNSETTLED,
    PlanSolver,
    Solved,
)
from macrodesk.forecasting.conditional.descriptions import floor_warning
from macrodesk.forecasting.conditional.plans import Plan, naming, stream_of
from macrodesk.forecasting.conditional.restrictions import Restriction
from macrodesk.forecasting.conditional.stacked_restrictions import StackedRestrictions
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.statespace.soft_conditions import Targets, draw_targets


class ReplicatedPaths(NamedTuple):
    """`paths[draw, period, column]`. A draw that `is_lost` has the path with no shocks instead."""

    paths: Floats
    is_lost: np.typing.NDArray[np.bool_]
    warnings: list[str]


class StochasticSimulator:
    def __init__(
        self,
        solver: PlanSolver,
        fitted: Fitted,
        columns: Sequence[str],
        settings: ForecastSettings,
    ) -> None:
        self._solver, self._fitted, self._system = solver, fitted, fitted.system
        self._columns, self._count, self._seed = columns, settings.draws, settings.seed

    def drawn(
        self, solved: Solved, held: Sequence[Restriction] = (), wanted: Floats | None = None
    ) -> ReplicatedPaths:
        """The variables that are `held` take each draw's own values from `wanted`."""
        scene, draws = solved.change.scene, Draws(self._fitted, Uncertainty(seed=self._seed))

        def vary(paths: Floats, replicated: slice) -> Floats | None:
            coefficients = draws(paths, replicated)
            if wanted is not None:
                self._hold(paths, solved, held, wanted[replicated])
            return coefficients

        names = [next(iter(self._system.equations)), *self._columns]
        found = self._solver.engine.replicate(scene, self._count, vary, names)
        warnings, is_lost = survivors(found)[1], np.isnan(found.paths[0, 0])
        paths = np.repeat(solved.paths, self._count, axis=0)
        paths[~is_lost, scene.start :] = found.paths[1:].T[~is_lost]
        return ReplicatedPaths(self._solver.with_data(paths, self._columns), is_lost, warnings)

    def simulated(
        self, plan: Plan, solved: Solved, baseline: Solved, against: ReplicatedPaths
    ) -> ReplicatedPaths:
        """`against` are the baseline's draws."""
        solver, prior, replicated = self._solver, against, against
        held = [each for each in plan.restrictions if solver.is_held(each, solved.change.scene)]
        if len((rest := solver.without_soft(plan)).restrictions) < len(plan.restrictions):
            prior = self.simulated(
                rest, solver.solve(rest, self._columns, baseline), baseline, against
            )
        with naming(plan.scenario):
            if not held:
                return self.drawn(solved)
            stream = stream_of([each.reported.column for each in held if each.condition.is_soft])
            rows, random = (
                StackedRestrictions(held, self._columns),
                np.random.default_rng([self._seed, *stream]),
            )
            asked, floored = rows.targets_of(against.paths)
            targets = self._drawn_targets(rows, asked, prior, random)
            for _ in range(PASSES):
                wanted = rows.meet(
                    replicated.paths, rows.own_instruments(replicated.paths), targets
                )[0]
                replicated = self.drawn(solved, held, wanted)
                kept = ~(replicated.is_lost | against.is_lost | prior.is_lost)
                if np.allclose(
                    rows.read(replicated.paths)[kept], targets[kept], TOLERANCE, TOLERANCE
                ):
                    lost = replicated.warnings or against.warnings or prior.warnings
                    return ReplicatedPaths(
                        replicated.paths, ~kept, lost + floor_warning(floored.max())
                    )
            raise ScenarioError(UNSETTLED)

    def _hold(
        self, paths: Floats, solved: Solved, held: Sequence[Restriction], wanted: Floats
    ) -> None:
        """Where nothing else gives an exogenous variable a value, it grows on from its last."""
        start = solved.change.scene.start
        for name in dict.fromkeys(each.reported.column for each in held):
            slot, given = self._system.algebra.slots[name], wanted[..., self._columns.index(name)]
            mine = {p for d in held if d.reported.column == name for p in self._solver.places(d)}
            central, last = solved.values[slot], None
            is_open = np.isnan(given_path(self._fitted, name, len(central)))
            for place in range(min(mine), len(central)):
                if place in mine:
                    paths[slot, place - start], last = given[:, place], place
                elif name in self._system.exogenous and is_open[place] and central[last]:
                    paths[slot, place - start] = given[:, last] * central[place] / central[last]

    def _drawn_targets(
        self,
        rows: StackedRestrictions,
        asked: Targets,
        prior: ReplicatedPaths,
        random: np.random.Generator,
    ) -> Floats:
        """Soft conditions are weighed against the draws without them, taken as normal. The system
        has no view of an exogenous variable, so there they alone count."""
        targets, drawn = asked.values.copy(), rows.read(prior.paths)
        is_soft = rows.marking([each.condition.is_soft for each in rows.restrictions])
        is_given = rows.marking(
            [each.reported.column in self._system.exogenous for each in rows.restrictions]
        )
        given, weighed = is_soft & is_given, is_soft & ~is_given
        values, noise, low, high = (part[:, given] for part in asked)
        is_bounded = np.isfinite(low) & np.isfinite(high)
        with np.errstate(invalid="ignore"):
            even = low + (high - low) * random.random((len(drawn), 1))
        ranged = np.where(is_bounded, even, drawn[:, given].clip(low, high))
        noisy = values + noise * random.standard_normal(noise.shape)
        targets[:, given] = np.where(np.isnan(values), ranged, noisy)
        if weighed.any():
            drawn = drawn[:, weighed]
            covariance = np.atleast_2d(np.cov(drawn[~prior.is_lost].T))
            if np.linalg.matrix_rank(covariance) < len(covariance):
                raise ScenarioError("its soft conditions are on values that are already fixed.")
            targets[:, weighed] = draw_targets(
                Targets(*(part[:, weighed] for part in asked)),
                drawn,
                np.broadcast_to(drawn.mean(axis=0), drawn.shape),
                np.broadcast_to(covariance, (len(drawn), *covariance.shape)),
                random,
            )
        return targets
