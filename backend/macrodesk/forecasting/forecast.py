"""A DSGE model's forecasts. Each draw has its own parameters, state and future shocks."""

from collections.abc import Callable, Iterator

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.conditioning import PathDraws
from macrodesk.forecasting.conditional.forecast import Batch, ConditionalForecast
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.statespace.ensemble import Ensemble
from macrodesk.statespace.smoother import draw_history, draw_last_states, smooth
from macrodesk.statespace.system import draw_normal


class Forecaster(ConditionalForecast):
    """For a DSGE model, at points of its parameters."""

    def __init__(self, problem: DsgeProblem, settings: ForecastSettings) -> None:
        super().__init__(problem, settings, looks_forward=True)
        self._posterior = problem.posterior

    def rehearse(self, point: Floats) -> None:
        if any(not plan.scenario.is_empty for plan in self._plans):
            self.check_on(self._batch(point[None], None, lambda _: None))

    def central(self, point: Floats) -> results.Preview:
        """From the smoothed state, with no random shocks."""
        batch = self._batch(point[None], None, lambda _: None)
        return results.Preview.of(self.collect([batch], is_random=False))

    def run(self, points: Floats, on_progress: Callable[[float], None]) -> results.Forecast:
        def batches() -> Iterator[Batch]:
            for part in self.batches(len(points), len(self._posterior.model.variables)):
                yield self._batch(points[part], part.start, lambda i: on_progress(i / len(points)))

        return self.collect(batches())

    def _batch(self, points: Floats, first: int | None, on_draw: Callable[[int], None]) -> Batch:
        """`first` numbers the first draw, for its seed. Without it nothing is random."""
        posterior, model, horizon = self._posterior, self._posterior.model, self._settings.horizon
        past, count = len(posterior.data), len(points)
        tracked = np.array([model.slot(name) for name in self.columns], np.int64)
        shown = [i for i, name in enumerate(self.columns) if name in model.observables]
        observed = [model.observables.index(self.columns[i]) for i in shown]
        paths = np.zeros((count, past + horizon, len(tracked)))
        centres = np.zeros((count, past + horizon, len(model.observables)))
        errors, shocks = np.zeros_like(centres), np.zeros((count, horizon, len(model.shocks)))
        systems, last, anticipation = [], [], []
        # Only a recent gap, or a variable with no data, calls for the smoother.
        recent = posterior.data[-2 * periods_a_year(self._prepared.sample) :, observed]
        is_known = first is not None and len(shown) == len(tracked) and not np.isnan(recent).any()
        for draw, point in enumerate(points):
            systems.append(system := posterior.system(point))
            random = None
            if first is not None:
                on_draw(first + draw)
                random = np.random.default_rng([self._settings.seed, first + draw])
            if random and is_known:
                last.append(draw_last_states(system, posterior.data, random))
            else:
                data = posterior.data
                history = draw_history(system, data, random) if random else smooth(system, data)
                paths[draw, :past] = history.variables[:, tracked]
                errors[draw, :past] = history.errors
                last.append(history.variables[-1, system.states])
            if random:
                shocks[draw] = draw_normal(system.shock_covariance, horizon, random)
                errors[draw, past:] = draw_normal(system.error_covariance, horizon, random)
            centres[draw] = system.centre(past + horizon)
            if self.is_foreseen:
                anticipation.append(posterior.state_space.anticipation(point, system))
        ensemble = Ensemble(
            np.array([each.transition for each in systems]),
            np.array([each.impact for each in systems]),
            np.array([each.shock_covariance for each in systems]),
            systems[0].states, tracked, horizon, np.array(anticipation), posterior.state_space.forward,
        )  # fmt: skip
        paths[..., shown] += centres[..., observed]
        paths[:, :past, shown] += errors[:, :past, observed]
        if is_known:
            paths[:, :past] = posterior.data[:, observed]
        known = paths.copy() if self.is_foreseen else None
        if known is not None:
            known[:, past:] += ensemble.paths(np.array(last), 0 * shocks)
        paths[:, past:] += ensemble.paths(np.array(last), shocks)
        paths[:, past:, shown] += errors[:, past:, observed]
        return ensemble, PathDraws(paths, shocks, known)


def natural_draws(problem: ModelData, prepared: Prepared, name: str, paths: Floats) -> Floats:
    """An output's `[draw, period]`, from the observables' `[draw, period, observable]`."""
    output = problem.recipe.outputs[name]
    observed = paths[..., problem.model.observables.index(output.observable)]
    with np.errstate(over="ignore", invalid="ignore"):
        levels = prepared.series[output.observable].to_natural(problem.from_filter(observed))
        return prepared.measure(output, levels)
