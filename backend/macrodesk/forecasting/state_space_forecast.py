"""A state space's forecasts. Each draw has its own parameters, state and future shocks."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.conditioning import PathDraws
from macrodesk.forecasting.conditional.forecast import Batch, ConditionalForecast
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.statespace.ensemble import Ensemble
from macrodesk.statespace.smoother import draw_history, draw_last_states, smooth
from macrodesk.statespace.system import StateSpace, draw_normal

_HISTORIES_AT_A_MODE = 50


class Solvable(ModelData, Protocol):
    """A model that has a state space at each point of its parameters."""

    @property
    def forward(self) -> Indices | None:
        """The forward-looking variables, or None for a model with no agents to foresee."""

    def system(self, point: Floats) -> StateSpace: ...
    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        """As `Ensemble` takes it."""


class StateSpaceForecaster(ConditionalForecast):
    """At points of a model's parameters, which are the rows of `points`."""

    def __init__(self, problem: Solvable, settings: ForecastSettings) -> None:
        super().__init__(problem, settings, looks_forward=problem.forward is not None)
        self._solvable = problem

    def check(self, point: Floats) -> None:
        if any(not plan.scenario.is_empty for plan in self._plans):
            self.check_on(self._batch(point[None], None, lambda _: None))

    def central(self, point: Floats) -> results.Preview:
        """From the smoothed state, with no random shocks."""
        batch = self._batch(point[None], None, lambda _: None)
        return results.Preview.of(self.collect([batch], is_random=False))

    def run(self, points: Floats, on_progress: Callable[[float], None]) -> results.Forecast:
        def batches() -> Iterator[Batch]:
            for part in self.batches(len(points), len(self._problem.model.variables)):
                yield self._batch(points[part], part.start, lambda i: on_progress(i / len(points)))

        return self.collect(batches())

    def _batch(self, points: Floats, first: int | None, on_draw: Callable[[int], None]) -> Batch:
        """`first` numbers the first draw, for its seed. Without it nothing is random."""
        problem, model, horizon = self._solvable, self._solvable.model, self._settings.horizon
        past, count = len(problem.data), len(points)
        tracked = np.array([model.variables.index(name) for name in self.columns], np.int64)
        shown = [i for i, name in enumerate(self.columns) if name in model.observables]
        observed = [model.observables.index(self.columns[i]) for i in shown]
        paths = np.zeros((count, past + horizon, len(tracked)))
        centres = np.zeros((count, past + horizon, len(model.observables)))
        errors, shocks = np.zeros_like(centres), np.zeros((count, horizon, len(model.shocks)))
        systems, last, anticipation = [], [], []
        # Only a recent gap, or a variable with no data, calls for the smoother.
        recent = problem.data[-2 * periods_a_year(self._prepared.sample) :, observed]
        is_known = first is not None and len(shown) == len(tracked) and not np.isnan(recent).any()
        for draw, point in enumerate(points):
            systems.append(system := problem.system(point))
            random = None
            if first is not None:
                on_draw(first + draw)
                random = np.random.default_rng([self._settings.seed, first + draw])
            if random and is_known:
                last.append(draw_last_states(system, problem.data, random))
            else:
                data = problem.data
                history = draw_history(system, data, random) if random else smooth(system, data)
                paths[draw, :past] = history.variables[:, tracked]
                errors[draw, :past] = history.errors
                last.append(history.variables[-1, system.states])
            if random:
                shocks[draw] = draw_normal(system.shock_covariance, horizon, random)
                errors[draw, past:] = draw_normal(system.error_covariance, horizon, random)
            centres[draw] = system.centre(past + horizon)
            if self.is_foreseen:
                anticipation.append(problem.anticipation(point, system))
        ensemble = Ensemble(
            transition=np.array([each.transition for each in systems]),
            impact=np.array([each.impact for each in systems]),
            shock_covariance=np.array([each.shock_covariance for each in systems]),
            states=systems[0].states,
            tracked=tracked,
            horizon=horizon,
            anticipation=np.array(anticipation),
            forward=problem.forward,
        )
        paths[..., shown] += centres[..., observed]
        paths[:, :past, shown] += errors[:, :past, observed]
        if is_known:
            paths[:, :past] = problem.data[:, observed]
        known = paths.copy() if self.is_foreseen else None
        if known is not None:
            known[:, past:] += ensemble.paths(np.array(last), 0 * shocks)
        paths[:, past:] += ensemble.paths(np.array(last), shocks)
        paths[:, past:, shown] += errors[:, past:, observed]
        return ensemble, PathDraws(paths, shocks, known)


def antithetic_paths(
    problem: Solvable, points: Floats, horizon: int, count: int, random: np.random.Generator
) -> Floats:
    """`[draw, period, observable]` over the sample and the horizon, with no conditions.

    Each path comes with its mirror image about the mean, so at a mode the median is exact.
    """
    histories, data, paths = max(_HISTORIES_AT_A_MODE // len(points), 1), problem.data, []
    futures = max(count // (2 * histories * len(points)), 1)
    for point in points:
        system = problem.system(point)
        smoothed = smooth(system, data)
        onward = _onward(
            system, smoothed.variables[-1], np.zeros((horizon, 1, system.impact.shape[1]))
        )
        centre = system.centre(horizon, len(data))
        mean = np.vstack([smoothed.observables(system), onward[0] + centre])
        for _ in range(histories):
            history = draw_history(system, data, random)
            shocks, errors = (
                draw_normal(covariance, horizon * futures, random)
                for covariance in (system.shock_covariance, system.error_covariance)
            )
            ahead = _onward(system, history.variables[-1], shocks.reshape(horizon, futures, -1))
            past = np.tile(history.observables(system), (futures, 1, 1))
            drawn = np.hstack([past, ahead + centre + errors.reshape(ahead.shape)])
            paths += [drawn, 2 * mean - drawn]
    return np.concatenate(paths)


def _onward(system: StateSpace, last: Floats, shocks: Floats) -> Floats:
    """The observables' `[path, period, observable]` under `shocks[period, path, shock]`."""
    impulses = shocks @ system.impact.T
    impulses[0] += system.transition @ last[system.states]
    return system.propagate(impulses)[..., system.observed].swapaxes(0, 1)


def natural_draws(problem: ModelData, prepared: Prepared, name: str, paths: Floats) -> Floats:
    """An output's `[draw, period]`, from the observables' `[draw, period, observable]`."""
    output = problem.recipe.outputs[name]
    observed = paths[..., problem.model.observables.index(output.observable)]
    with np.errstate(over="ignore", invalid="ignore"):
        levels = prepared.series[output.observable].to_natural(problem.from_filter(observed))
        return prepared.measure(output, levels)
