"""The proposals of the random walk, in coordinates where the fitted covariance is the identity."""

import math

import numpy as np

from macrodesk.arrays import Floats

_TAIL_DEGREES = 10.0


class Proposals:
    """Each gives a candidate and the log of its Hastings ratio."""

    def __init__(self, root: Floats, random: np.random.Generator) -> None:
        self._random = random
        # A row gives one parameter's distance from the centre, in its own standard deviations.
        self._axes = root / np.linalg.norm(root, axis=1, keepdims=True)

    def plain(self, here: Floats, stride: float) -> tuple[Floats, float]:
        return here + stride * self._random.standard_normal(len(here)), 0.0

    def leaning(self, here: Floats, stride: float) -> tuple[Floats, float]:
        """A Crank-Nicolson step that leaves a Student t unchanged.

        It leans towards the centre, which allows long strides where the posterior is like that t.
        """
        stride, degrees = min(stride, 1.0), _TAIL_DEGREES + len(here)
        distance = _TAIL_DEGREES + here @ here
        spread = stride * math.sqrt(distance / self._random.chisquare(degrees))
        there = math.sqrt(1 - stride**2) * here + spread * self._random.standard_normal(len(here))
        return there, degrees / 2 * math.log((_TAIL_DEGREES + there @ there) / distance)

    def single(self, here: Floats, stride: float) -> tuple[Floats, float]:
        """Moves one parameter, and the others by their regression on it.

        It favours a parameter that is far out in its tail, where the other steps would leave it.
        """
        weights = self._weights(here)
        totals = weights.cumsum()
        chosen = totals.searchsorted(self._random.random() * totals[-1])
        there = here + stride * self._random.standard_normal() * self._axes[chosen]
        back = self._weights(there)
        return there, math.log(back[chosen] / back.sum() * totals[-1] / weights[chosen])

    def _weights(self, point: Floats) -> Floats:
        squares = np.square(self._axes @ point)
        weights: Floats = 3.0 + squares * squares
        return weights
