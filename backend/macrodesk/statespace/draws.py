"""Random histories and future shocks, from which forecast paths are made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.statespace.smoother import draw_history, draw_last_states, smooth
from macrodesk.statespace.system import StateSpace, Trajectory, draw_normal


class Drawn(NamedTuple):
    """By draw: the tracked deviations, which are zero past the sample; the last states; the future
    shocks; and the measurement errors over the sample and the horizon."""

    paths: Floats
    last: Floats
    shocks: Floats
    errors: Floats


@dataclass(frozen=True)
class DrawSampler:
    """`first` numbers the first draw, for its seed. Without it nothing is random."""

    data: Floats
    tracked: Indices
    horizon: int
    seed: int
    first: int | None

    def one_of_each(
        self, systems: Sequence[StateSpace], is_known: bool, on_draw: Callable[[int], None]
    ) -> Drawn:
        """If the tracked variables' past `is_known`, only the last states are drawn."""
        drawn, data, past = self._blank(systems[0], len(systems)), self.data, len(self.data)
        for draw, system in enumerate(systems):
            random = None
            if self.first is not None:
                on_draw(self.first + draw)
                random = np.random.default_rng([self.seed, self.first + draw])
            if random and is_known:
                drawn.last[draw] = draw_last_states(system, data, random)
            else:
                history = draw_history(system, data, random) if random else smooth(system, data)
                drawn.paths[draw, :past] = history.variables[:, self.tracked]
                drawn.errors[draw, :past] = history.errors
                drawn.last[draw] = history.variables[-1, system.states]
            if random:
                drawn.shocks[draw] = draw_normal(system.shock_covariance, self.horizon, random)
                drawn.errors[draw, past:] = draw_normal(
                    system.error_covariance, self.horizon, random
                )
        return drawn

    def many_of_one(
        self, system: StateSpace, count: int, mean: Trajectory, some: Sequence[Trajectory]
    ) -> Drawn:
        """In pairs that mirror each other about the `mean`, so that the median is exact. They take
        `some` histories in turn."""
        drawn, past, pairs = self._blank(system, count), len(self.data), (count + 1) // 2
        random = np.random.default_rng([self.seed, self.first or 0])
        which, signs = np.arange(count) // 2, np.resize([1.0, -1.0], count)[:, None, None]

        def paired(centre: Floats, others: list[Floats]) -> Floats:
            return np.asarray(centre + signs * (np.array(others) - centre)[which % len(others)])

        def noise(covariance: Floats) -> Floats:
            values = draw_normal(covariance, pairs * self.horizon, random)
            return np.asarray(signs * values.reshape(pairs, self.horizon, len(covariance))[which])

        drawn.paths[:, :past] = paired(
            mean.variables[:, self.tracked], [h.variables[:, self.tracked] for h in some]
        )
        drawn.errors[:, :past] = paired(mean.errors, [each.errors for each in some])
        last = paired(mean.variables[-1:], [each.variables[-1:] for each in some])
        drawn.last[:] = last[:, 0, system.states]
        drawn.shocks[:] = noise(system.shock_covariance)
        drawn.errors[:, past:] = noise(system.error_covariance)
        return drawn

    def _blank(self, system: StateSpace, count: int) -> Drawn:
        periods = len(self.data) + self.horizon
        return Drawn(
            np.zeros((count, periods, len(self.tracked))),
            np.zeros((count, len(system.states))),
            np.zeros((count, self.horizon, system.impact.shape[1])),
            np.zeros((count, periods, len(system.observed))),
        )
