"""A VAR's forecast paths, drawn all at once and then conditioned through the state space."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.conditioning import PathDraws
from macrodesk.forecasting.conditional.forecast import Batch, ConditionalForecast
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.ragged_edge import effects_of_gaps
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import periods_a_year
from macrodesk.statespace.ensemble import Ensemble
from macrodesk.statespace.smoother import draw_history, smooth
from macrodesk.var.draws import VarDraws

_AVERAGED = 500


@dataclass(frozen=True)
class VarForecaster:
    """`draws` gives so many draws, which may have been estimated on other data."""

    subject: ModelData
    draws: Callable[[int], VarDraws]

    def forecast(
        self,
        settings: ForecastSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> results.Forecast:
        settings = settings or ForecastSettings()
        conditional = ConditionalForecast(self.subject, settings)
        draws = self.draws(settings.draws).spread(settings.draws)
        random = np.random.default_rng(settings.seed)
        paths, shocks = free_paths(self.subject, draws, settings.horizon, random)

        def batches() -> Iterator[Batch]:
            for part in conditional.batches(len(draws), draws.size * draws.lags):
                on_progress(part.start / len(draws))
                some = VarDraws(draws.coefficients[part], draws.impact[part])
                yield self._batch(conditional, some, paths[part], shocks[part])

        return conditional.collect(batches())

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        conditional, batch = self._central(settings or ForecastSettings())
        single = conditional.collect([batch], is_random=False)
        return results.Preview.of(single, conditional.conditionable())

    def expected(self, data: Floats, horizon: int) -> Floats:
        return np.asarray(free_paths(self.subject, self._mean, horizon, None, data)[0][0])

    def check(self, settings: ForecastSettings) -> None:
        conditional, batch = self._central(settings)
        conditional.check_on(batch)

    @cached_property
    def _mean(self) -> VarDraws:
        draws = self.draws(_AVERAGED)
        return VarDraws(draws.coefficients.mean(axis=0)[None], draws.impact.mean(axis=0)[None])

    def _central(self, settings: ForecastSettings) -> tuple[ConditionalForecast, Batch]:
        conditional = ConditionalForecast(self.subject, settings)
        paths, shocks = free_paths(self.subject, self._mean, settings.horizon, None)
        return conditional, self._batch(conditional, self._mean, paths, shocks)

    def _batch(
        self, conditional: ConditionalForecast, draws: VarDraws, paths: Floats, shocks: Floats
    ) -> Batch:
        width, (count, horizon, size) = draws.size * draws.lags, shocks.shape
        names = self.subject.model.observables
        tracked = np.array([names.index(name) for name in conditional.columns], np.int64)
        ensemble = Ensemble(
            draws.companions(),
            np.pad(draws.impact, ((0, 0), (0, width - draws.size), (0, 0))),
            np.broadcast_to(np.eye(size), (count, size, size)),
            np.arange(width),
            tracked,
            horizon,
        )

        def edge_effects(gaps: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
            data, lags = self.subject.data, draws.lags
            edge = _ragged_edge(data, lags, len(data) - min(period for period, _ in gaps))
            own = [(period - edge, int(tracked[column])) for period, column in gaps]
            systems = (draws.system(draw, data[edge - lags : edge]) for draw in range(count))
            found = [effects_of_gaps(each, data[edge:], own, tracked, horizon) for each in systems]
            effects, covariance = map(np.array, zip(*found, strict=True))
            return np.pad(effects, ((0, 0), (0, 0), (edge, 0), (0, 0))), covariance

        return ensemble, PathDraws(paths[..., tracked], shocks, edge_effects=edge_effects)


def free_paths(
    subject: ModelData,
    draws: VarDraws,
    horizon: int,
    random: np.random.Generator | None,
    data: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Each draw's `[period, variable]` over the sample and the horizon, and its future shocks.

    The shocks come in opposite pairs, which takes most of the noise out of a median. With no
    `random` they are zero, and gaps take their smoothed values.
    """
    data, lags, count = subject.data if data is None else data, draws.lags, len(draws)
    paths = np.empty((count, len(data) + horizon, draws.size))
    paths[:, : len(data)] = data
    edge = _ragged_edge(data, lags, periods_a_year(subject.sample) if subject.is_dated else 1)
    for draw in range(count if edge < len(data) else 0):
        system = draws.system(draw, data[edge - lags : edge])
        history = (
            draw_history(system, data[edge:], random) if random else smooth(system, data[edge:])
        )
        paths[draw, edge : len(data)] = history.observables(system)
    shape = ((count + 1) // 2, horizon, draws.impact.shape[2])
    half = random.standard_normal(shape) if random else np.zeros(shape)
    shocks = np.stack([half, -half], axis=1).reshape(-1, *half.shape[1:])[:count]
    paths[:, len(data) :] = draws.simulate(paths[:, len(data) - lags : len(data)], shocks)
    return paths, shocks


def _ragged_edge(data: Floats, lags: int, year: int) -> int:
    """Where to start filling in the gaps that a forecast, or its yearly growth, depends on."""
    gaps = np.isnan(data.sum(axis=1))
    recent = np.flatnonzero(gaps & (np.arange(len(data)) >= len(data) - max(lags, year)))
    edge = int(recent[0]) if len(recent) else len(data)
    while gaps[edge - lags : edge].any():
        edge -= 1
    return edge
