"""Many draws of one VAR, as arrays for speed and one by one as state spaces."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.statespace.system import StateSpace


@dataclass(frozen=True)
class VarDraws:
    """y[t] = [y[t-1], ..., y[t-lags], 1] @ coefficients[draw] + impact[draw] @ shock[t]

    The shocks are independent, with a variance of one.
    """

    coefficients: Floats
    impact: Floats

    def __len__(self) -> int:
        return len(self.coefficients)

    @property
    def size(self) -> int:
        return int(self.coefficients.shape[2])

    @property
    def lags(self) -> int:
        return int(self.coefficients.shape[1] - 1) // self.size

    def spread(self, count: int) -> "VarDraws":
        """Evenly spaced draws, with repeats if there are too few."""
        chosen: Indices = np.arange(count) * len(self) // count
        return VarDraws(self.coefficients[chosen], self.impact[chosen])

    def companions(self) -> Floats:
        """Each draw's transition of [y[t], ..., y[t-lags+1]], without the constant."""
        width = self.size * self.lags
        matrices = np.tile(np.eye(width, k=-self.size), (len(self), 1, 1))
        matrices[:, : self.size] = self.coefficients[:, :-1].mT
        return matrices

    def largest_roots(self) -> Floats:
        return np.asarray(np.abs(np.linalg.eigvals(self.companions())).max(axis=1))

    def system(self, draw: int, before: Floats | None = None) -> StateSpace:
        """`before` has the periods before the first, oldest first.

        A VAR need have no mean, so its constant is a last state that stays at one. Without
        `before` it is left out, and the system is that of the deviations from any path.
        """
        size, width = self.size, self.size * self.lags + (before is not None)
        transition, impact = np.eye(width, k=-size), np.zeros((width, self.impact.shape[2]))
        transition[:size], impact[:size] = self.coefficients[draw, :width].T, self.impact[draw]
        start = None
        if before is not None:
            transition[-1], start = np.eye(width)[-1], np.append(before[::-1], 1.0)
        return StateSpace(
            steady_state=np.zeros(width),
            transition=transition,
            impact=impact,
            states=np.arange(width),
            shock_covariance=np.eye(impact.shape[1]),
            observed=np.arange(size),
            error_covariance=np.zeros((size, size)),
            start=start,
        )

    def simulate(self, before: Floats, shocks: Floats) -> Floats:
        """`[draw, period, variable]` from `before[..., lag, variable]`, oldest first."""
        return carry_forward(self.coefficients, before, shocks @ self.impact.mT)


def carry_forward(coefficients: Floats, before: Floats, residuals: Floats) -> Floats:
    """The paths that `residuals[draw, period, variable]` give."""
    (count, periods, size), lags = residuals.shape, before.shape[-2]
    # Newest first, so that a period's lags are one slice.
    paths = np.empty((count, periods + lags, size))
    paths[:, periods:] = before[..., ::-1, :]
    for place in range(periods - 1, -1, -1):
        recent = paths[:, place + 1 : place + 1 + lags].reshape(count, 1, -1)
        expected = (recent @ coefficients[..., :-1, :])[:, 0] + coefficients[..., -1, :]
        paths[:, place] = expected + residuals[:, periods - 1 - place]
    return paths[:, periods - 1 :: -1]
