"""Many draws of one state space, for the responses of a few of its variables."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats, Indices


class ShockResponses:
    """How shocks move some variables, in many draws of a model that is linear in its shocks."""

    if TYPE_CHECKING:

        @property
        def shock_covariance(self) -> Floats: ...
        @property
        def horizon(self) -> int: ...

    @cached_property
    def responses(self) -> Floats:
        """`[draw, shock, period, tracked]` after a unit surprise in the first period."""
        raise NotImplementedError

    @cached_property
    def deviations(self) -> Floats:
        """`[draw, shock]`"""
        return np.sqrt(np.diagonal(self.shock_covariance, axis1=1, axis2=2))

    @cached_property
    def spread(self) -> Floats:
        """`[draw, tracked]`: the standard deviation at the horizon, were the shocks independent."""
        squares = np.einsum("dspt,dspt->dst", self.responses, self.responses)
        return np.asarray(np.sqrt((squares * self.deviations[..., None] ** 2).sum(axis=1)))

    def effects(self, when: Indices, which: Indices, foreseen: bool = False) -> Floats:
        """`[draw, i, period, tracked]` after a unit of the shock `which[i]` in period `when[i]`."""
        count, _, horizon, tracked = self.responses.shape
        effects = np.zeros((count, len(when), horizon, tracked))
        for i, (period, shock) in enumerate(zip(when, which, strict=True)):
            effects[:, i, period:] = self.responses[:, shock, : horizon - period]
        return effects

    def random_part(self, shocks: Floats) -> Floats:
        """The `[draw, period, tracked]` that `shocks[draw, period, shock]` add."""
        paths = np.zeros_like(self.responses[:, 0])
        for t in range(self.horizon):
            paths[:, t:] += np.einsum(
                "ds,dspt->dpt", shocks[:, t], self.responses[:, :, : self.horizon - t]
            )
        return paths


@dataclass(frozen=True)
class Ensemble(ShockResponses):
    """The arrays are a `StateSpace`'s, with the draw first. Results cover the `tracked` variables.

    What is known of next period moves this one by `anticipation[draw] @ impulse[forward]`.
    """

    transition: Floats
    impact: Floats
    shock_covariance: Floats
    states: Indices
    tracked: Indices
    horizon: int
    anticipation: Floats | None = None
    forward: Indices | None = None

    @cached_property
    def responses(self) -> Floats:
        return self._carried([self.impact])

    def paths(self, last: Floats, shocks: Floats) -> Floats:
        """`[draw, period, tracked]` from the states `last`, with `shocks[draw, period]`."""
        impulses = self.impact @ shocks.mT
        impulses[..., :1] += self.transition @ last[..., None]
        return self._carried([impulses[..., [t]] for t in range(self.horizon)])[:, 0]

    def effects(self, when: Indices, which: Indices, foreseen: bool = False) -> Floats:
        return self._foreseen(when, which) if foreseen else super().effects(when, which)

    def _foreseen(self, when: Indices, which: Indices) -> Floats:
        assert self.anticipation is not None
        impulses = [np.zeros((*self.impact.shape[:2], len(when)))]
        for period in range(int(when.max()), -1, -1):
            impulse = self.anticipation @ impulses[0][:, self.forward]
            impulse[..., when == period] = self.impact[..., which[when == period]]
            impulses.insert(0, impulse)
        return self._carried(impulses[:-1])

    def _carried(self, impulses: list[Floats]) -> Floats:
        """`[draw, i, period, tracked]` from the first periods' impulses `[draw, variable, i]`."""
        rows, kept = np.concatenate([self.tracked, self.states]), len(self.tracked)
        transition, now = self.transition[:, rows], impulses[0][:, rows]
        paths = np.empty((len(now), now.shape[2], self.horizon, kept))
        for period in range(self.horizon):
            if period:
                now = transition @ now[:, kept:]
                now += impulses[period][:, rows] if period < len(impulses) else 0.0
            paths[:, :, period] = now[:, :kept].mT
        return paths
