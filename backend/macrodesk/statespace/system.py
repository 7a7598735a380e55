"""The linear state space that every kind of model reduces to."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices


@dataclass(frozen=True)
class StateSpace:
    """In deviations from `steady_state`:

        y[t] = transition @ y[t-1][states] + impact @ shock[t]
        data[t] = y[t][observed] + error[t]

    Only variables that appear with a lag are states, which keeps the filter small. The first
    period has the stationary distribution or, given `initial_variance`, that variance for every
    variable and no correlation (Dynare's `lik_init=2`).
    """

    steady_state: Floats
    transition: Floats
    impact: Floats
    states: Indices
    shock_covariance: Floats
    observed: Indices
    error_covariance: Floats
    initial_variance: float | None = None

    def propagate(self, impulses: Floats) -> Floats:
        """Deviations that follow from adding `impulses[period, ..., variable]` to the system."""
        path = impulses.copy()
        forward = self.transition.T
        for period in range(1, len(path)):
            path[period] += path[period - 1].take(self.states, axis=-1) @ forward
        return path


def symmetric_root(covariance: Floats) -> Floats:
    """The square root of a covariance that may be singular. It is unique, so draws repeat."""
    values, vectors = np.linalg.eigh(covariance)
    # The root of a rounding error would be visible noise in a direction that has none.
    values[values < 1e-15 * values.max(initial=0.0)] = 0.0
    root: Floats = (vectors * np.sqrt(values)) @ vectors.T
    return root


def draw_normal(covariance: Floats, count: int, random: np.random.Generator) -> Floats:
    """Rows of zero-mean normal draws."""
    return random.standard_normal((count, len(covariance))) @ symmetric_root(covariance)
