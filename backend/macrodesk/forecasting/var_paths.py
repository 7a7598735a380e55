"""A VAR's forecast paths, drawn all at once and then conditioned through the state space."""

from collections.abc import Callable, Iterator

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting import results
from macrodesk.forecasting.forecast import Outlook
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.subject import Subject
from macrodesk.series.periods import periods_a_year
from macrodesk.statespace.smoother import draw_history
from macrodesk.statespace.system import Trajectory
from macrodesk.var.draws import VarDraws


def var_forecast(
    subject: Subject,
    draws: VarDraws,
    settings: ForecastSettings,
    on_progress: Callable[[float], None],
) -> results.Forecast:
    outlook, draws, past = (
        Outlook(subject, settings),
        draws.spread(settings.draws),
        len(subject.data),
    )
    random = np.random.default_rng(settings.seed)
    paths, shocks = free_paths(subject, draws, settings.horizon, random)
    futures = np.repeat(paths[None, :, past:], len(settings.scenarios) + 1, axis=0)
    surprises = np.zeros((len(futures), *shocks.shape[1:]))
    padding = np.zeros((settings.horizon, draws.size * (draws.lags - 1)))
    for draw in range(len(draws) if settings.scenarios else 0):
        on_progress(draw / len(draws))
        mine = paths[draw, past:]
        free = Trajectory(np.hstack([mine, padding]), shocks[draw], np.zeros_like(mine))
        for index, future in enumerate(outlook.futures(draws.system(draw), free)):
            futures[index, draw] = future.variables[:, : draws.size]
            surprises[index] += future.shocks / len(draws)

    def in_turn() -> Iterator[Floats]:
        for future in futures:
            paths[:, past:] = future
            yield paths

    return outlook.collect(in_turn(), surprises)


def free_paths(
    subject: Subject, draws: VarDraws, horizon: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each draw's `[period, variable]` over the sample and the horizon, and its future shocks.

    The shocks come in opposite pairs, which takes most of the noise out of a median.
    """
    data, lags, count = subject.data, draws.lags, len(draws)
    paths = np.empty((count, len(data) + horizon, draws.size))
    paths[:, : len(data)] = data
    edge = _ragged_edge(data, lags, periods_a_year(subject.sample) if subject.is_dated else 1)
    for draw in range(count if edge < len(data) else 0):
        system = draws.system(draw, data[edge - lags : edge])
        paths[draw, edge : len(data)] = draw_history(system, data[edge:], random).observables(
            system
        )
    half = random.standard_normal(((count + 1) // 2, horizon, draws.impact.shape[2]))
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
