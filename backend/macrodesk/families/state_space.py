"""What follows from a state space for each draw, written once for every linear family."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import SolutionError
from macrodesk.families.interface import FittedModel, OnProgress, OriginEstimate, Problem
from macrodesk.forecasting import results
from macrodesk.forecasting.decomposition import decomposition_of
from macrodesk.forecasting.dynamics import dynamics_of, variances_of
from macrodesk.forecasting.legend import legend_of
from macrodesk.forecasting.model_data import Forecaster
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster, antithetic_paths
from macrodesk.results import Bands
from macrodesk.statespace.responses import orthogonal_shocks, responses_to
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace

ANALYSED_DRAWS = 500
POINTS_AT_AN_ORIGIN = 100


class StateSpaceProblem(Problem):
    """Its estimation gives `ParameterDraws`, and each draw a state space."""

    @abstractmethod
    def system(self, point: Floats) -> StateSpace: ...

    @property
    def forward(self) -> Indices | None:
        return None

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        raise NotImplementedError

    def usual_point(self) -> Floats:
        fitted = cast(ParameterDraws, self.estimate(Sampling(draws=1_000), in_parallel=False))
        return np.asarray(fitted.draws.mean(axis=0))

    def forecaster(
        self, settings: ForecastSettings, centre: Callable[[], Floats] | None = None
    ) -> StateSpaceForecaster:
        return StateSpaceForecaster(self, settings, centre)

    def check_names(self, settings: ForecastSettings) -> None:
        self.forecaster(settings)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return self.estimate(Sampling(draws=1_000), in_parallel=False).preview

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        if estimate is None:
            sampling = Sampling(seed=int(random.integers(2**32)))
            fitted = cast(ParameterDraws, self.estimate(sampling, in_parallel=False))
            points = evenly_spaced(fitted.draws, POINTS_AT_AN_ORIGIN)
            estimate = OriginEstimate(points, warnings=tuple(fitted.summary.warnings))
        paths = antithetic_paths(self, estimate.points, horizon, count, random)
        return paths, list(estimate.warnings)


class StateSpaceResults(FittedModel):
    """The results that need only `systems`."""

    def responses(self, periods: int = 20) -> results.Responses:
        model, bands = self.subject.model, {}
        impulses = [orthogonal_shocks(system) for system in self.systems]
        active, count = np.flatnonzero(impulses[0].any(axis=1)), len(model.variables)
        paths = np.array(
            [
                responses_to(system, impulse[active], periods)[..., :count]
                for system, impulse in zip(self.systems, impulses, strict=True)
            ]
        )
        for place, j in enumerate(active):
            bands[model.shocks[j]] = {
                name: Bands.of(paths[:, :, place, i]) for i, name in enumerate(model.variables)
            }
        return results.Responses(bands=bands)

    def decomposition(self) -> results.Decomposition:
        return decomposition_of(self.subject, self.systems)

    def variances(self, periods: int = 20) -> results.Variances:
        """The forecast-error variance decomposition."""
        return variances_of(self.subject.model, self.systems, periods)

    def dynamics(self) -> results.Dynamics:
        """Each variable's volatility, and its time to settle after each shock."""
        return dynamics_of(self.subject.model, self.systems)

    def legend(self) -> results.Legend:
        return legend_of(self.subject, self.systems[0], self.subject.model.shock_groups)


class ParameterDraws(StateSpaceResults):
    """A dataclass that brings `problem`, `summary` and `draws` gets all the other results."""

    if TYPE_CHECKING:

        @property
        def problem(self) -> StateSpaceProblem: ...
        @property
        def draws(self) -> Floats:
            """A row for each draw, and a column for each parameter."""

    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast:
        settings = settings or ForecastSettings()
        points = evenly_spaced(self.draws, settings.draws)
        return self.problem.forecaster(settings, lambda: self._mean).run(points, on_progress)

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        forecaster = self.problem.forecaster(settings or ForecastSettings(), lambda: self._mean)
        return forecaster.central(self._mean)

    def expected(self, data: Floats, horizon: int) -> Floats:
        system = self.problem.system(self._mean)
        smoothed = smooth(system, np.pad(data, ((0, horizon), (0, 0)), constant_values=np.nan))
        return smoothed.observables(system)

    def on(self, problem: Any) -> Forecaster:
        return replace(self, problem=problem)  # type: ignore[type-var]

    @cached_property
    def systems(self) -> list[StateSpace]:
        count = ANALYSED_DRAWS if self.draws.shape[1] else 1
        return [self.problem.system(point) for point in evenly_spaced(self.draws, count)]

    @cached_property
    def _mean(self) -> Floats:
        """The mean need have no solution. Then the draw nearest to it stands in."""
        mean = self.draws.mean(axis=0)
        try:
            self.problem.system(mean)
        except SolutionError:
            distances = np.abs(self.draws - mean) / self.draws.std(axis=0).clip(1e-300)
            mean = self.draws[distances.sum(axis=1).argmin()]
        return np.asarray(mean)


def evenly_spaced(draws: Floats, count: int) -> Floats:
    """With repeats, if there are too few."""
    return draws[np.arange(count) * len(draws) // count]
