"""A bounded density seen from free coordinates, in which it is closer to a normal one."""

import math
from collections.abc import Callable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled.jit import inner_kernel

LogDensity = Callable[[Floats], float]


class Space:
    """An exponential maps to a half-line, and a squared sine to an interval.

    A logistic would stretch any mass near a bound into a long tail, where a random walk lingers.
    Angles beyond a quarter turn have no density, so the map is one to one.
    """

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper

    def bounded(self, free: Floats) -> tuple[Floats, float]:
        """The point, and the log Jacobian of the map."""
        point = np.empty(len(free))
        return point, _bound(free, self.lower, self.upper, point)

    def free(self, point: Floats) -> Floats:
        """A point on a bound is moved just inside."""
        above, below = np.maximum(point - self.lower, 1e-10), np.maximum(self.upper - point, 1e-10)
        has_lower, has_upper = np.isfinite(self.lower), np.isfinite(self.upper)
        angle = np.arctan2(np.sqrt(above), np.sqrt(below))
        cases = [has_lower & has_upper, has_lower, has_upper]
        return np.select(cases, [angle, np.log(above), -np.log(below)], point)

    def pulled_back(self, density: LogDensity, with_jacobian: bool = True) -> LogDensity:
        def free_density(free: Floats) -> float:
            point, log_jacobian = self.bounded(free)
            return density(point) + (log_jacobian if with_jacobian else 0.0)

        return free_density


@inner_kernel
def _bound(free: Floats, lower: Floats, upper: Floats, point: Floats) -> float:
    log_jacobian = 0.0
    for i in range(len(free)):
        if lower[i] > -math.inf and upper[i] < math.inf:
            width, sine, cosine = upper[i] - lower[i], math.sin(free[i]), math.cos(free[i])
            point[i] = lower[i] + width * sine**2
            inside = 0.0 < free[i] < math.pi / 2
            log_jacobian += math.log(2 * width * sine * cosine) if inside else -math.inf
        elif lower[i] > -math.inf:
            point[i] = lower[i] + math.exp(free[i])
            log_jacobian += free[i]
        elif upper[i] < math.inf:
            point[i] = upper[i] - math.exp(-free[i])
            log_jacobian -= free[i]
        else:
            point[i] = free[i]
    return log_jacobian
