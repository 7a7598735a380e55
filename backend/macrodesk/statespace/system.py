"""The linear state space that every kind of model reduces to."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.compiled.jit import inner_kernel

# Up to so many multiplications in a period, a compiled loop is quicker than a call to BLAS.
_SMALL_PRODUCT = 30_000


@dataclass(frozen=True)
class StateSpace:
    """In deviations from `steady_state`:

        y[t] = transition @ y[t-1][states] + impact @ shock[t]
        data[t] = y[t][observed] + error[t]

    Only variables that appear with a lag are states, which keeps the filter small. The first
    period has the stationary distribution or, given `initial_variance`, that variance for every
    variable and no correlation (Dynare's `lik_init=2`). With `diffuse`, nothing is known of where
    the unit roots start. With `start`, the states before the first period are known.
    """

    steady_state: Floats
    transition: Floats
    impact: Floats
    states: Indices
    shock_covariance: Floats
    observed: Indices
    error_covariance: Floats
    initial_variance: float | None = None
    diffuse: bool = False
    # Two rows: what each observable's trend adds in the first period, and in each further one.
    trend: Floats | None = None
    start: Floats | None = None
    # What each variable adds in each period, on a steady growth path that starts at `steady_state`.
    growth: Floats | None = None
    # `[period, shock]`: the standard deviation of a further part of a shock in the sample.
    widening: Floats | None = None
    # What the smoother has worked out of it, and would again for any data with the same gaps.
    kept: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def path(self, periods: int, first: int = 0) -> Floats:
        """`[period, variable]` with every deviation at zero, and no `trend`."""
        steps = np.arange(first, first + periods)[:, None]
        return np.asarray(self.steady_state + steps * (0.0 if self.growth is None else self.growth))

    def centre(self, periods: int, first: int = 0) -> Floats:
        """The observables with every deviation at zero. It broadcasts over the periods."""
        level = self.steady_state[self.observed]
        if self.growth is not None:
            level = self.path(periods, first)[:, self.observed]
        if self.trend is None:
            return level
        steps = np.arange(first, first + periods)[:, None]
        return np.asarray(level + self.trend[0] + steps * self.trend[1])

    def levels(self, deviations: Floats, first: int = 0) -> Floats:
        """`deviations[period, variable]` with the steady state and the observables' trends."""
        levels = deviations + self.path(len(deviations), first)
        levels[:, self.observed] = deviations[:, self.observed] + self.centre(len(levels), first)
        return levels

    def propagate(self, impulses: Floats) -> Floats:
        """Deviations that follow from adding `impulses[period, ..., variable]` to the system."""
        path = np.array(impulses, float, order="C")
        forward = np.ascontiguousarray(self.transition.T, float)
        rows = path.reshape(len(path), math.prod(path.shape[1:-1]), path.shape[-1])
        if rows.shape[1] * forward.size <= _SMALL_PRODUCT or rows.shape[1] == 1:
            _carry_forward(forward, self.states, rows)
        else:
            for before, now in pairwise(rows):
                now += np.dot(before.take(self.states, -1), forward)
        return path


@inner_kernel
def _carry_forward(forward: Floats, states: Indices, paths: Floats) -> None:
    for t in range(1, len(paths)):
        for place in range(paths.shape[1]):
            now = paths[t, place]
            for i in range(len(states)):
                before, row = paths[t - 1, place, states[i]], forward[i]
                for j in range(len(now)):
                    now[j] += before * row[j]


@dataclass(frozen=True)
class Trajectory:
    """Each array has a row for each period. `variables` are deviations from the steady state."""

    variables: Floats
    shocks: Floats
    errors: Floats

    def observables(self, system: StateSpace, first: int = 0) -> Floats:
        """`first` is the number of periods between the start of the sample and this path's."""
        centre = system.centre(len(self.errors), first)
        return self.variables[:, system.observed] + centre + self.errors


def symmetric_root(covariance: Floats) -> Floats:
    """The square root of a covariance that may be singular. It is unique, so draws repeat."""
    variances = covariance.diagonal()
    if np.count_nonzero(covariance) == np.count_nonzero(variances):
        return np.diag(np.sqrt(np.maximum(variances, 0.0)))
    values, vectors = np.linalg.eigh(covariance)
    # The root of a rounding error would be visible noise in a direction that has none.
    values[values < 1e-15 * values.max(initial=0.0)] = 0.0
    root: Floats = (vectors * np.sqrt(values)) @ vectors.T
    return root


def draw_normal(covariance: Floats, count: int, random: np.random.Generator) -> Floats:
    """Rows of zero-mean normal draws."""
    draws, variances = random.standard_normal((count, len(covariance))), covariance.diagonal()
    if np.count_nonzero(covariance) == np.count_nonzero(variances):
        return draws * np.sqrt(np.maximum(variances, 0.0))
    return draws @ symmetric_root(covariance)
