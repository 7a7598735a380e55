"""A mixed-frequency dynamic factor model, as in Banbura and Modugno (2014).

    monthly:    y[t] = loadings @ f[t] + e[t]
    quarterly:  y[t] = sum over j of (1, 2, 3, 2, 1)[j] * (loadings @ f[t-j] + e[t-j])

Each block of factors is a VAR, each e an AR(1), and all start from their stationary distribution.
That is statsmodels' `DynamicFactorMQ`. Data is `[month, series]`, standardised, with NaN for a gap
and a quarter's value in its last month.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from macrodesk.arrays import Flags, Floats
from macrodesk.nowcasting.kalman import (
    LAGS,
    FactorSystem,
    Filtered,
    expected_residuals,
    run_filter,
    run_smoother,
)

# From monthly changes, the latest first, to three times the change in a quarter's mean.
QUARTER = np.array([1.0, 2.0, 3.0, 2.0, 1.0])


class Moments(NamedTuple):
    """By month, of the state given all the data. `squares` are its second moments."""

    log_likelihood: float
    means: Floats
    squares: Floats
    system: FactorSystem


@dataclass(frozen=True)
class FactorModel:
    """`loadings[series, factor]`. `autoregression[factor, lag * factors + factor]` and
    `covariance` are the factors' VAR, and `roots` and `variances` each series' own AR(1)."""

    loadings: Floats
    autoregression: Floats
    covariance: Floats
    roots: Floats
    variances: Floats
    is_quarterly: Flags
    _systems: dict[bytes, tuple[FactorSystem, Floats]] = field(default_factory=dict, init=False)

    def log_likelihood(self, data: Floats) -> float:
        return self._filtered(data)[1].log_likelihood

    def moments(self, data: Floats) -> Moments:
        system, filtered = self._filtered(data)
        (means, n), p = run_smoother(system, filtered, True), filtered.covariances
        squares = p - p @ n @ p + means[:, :, None] * means[:, None]
        return Moments(filtered.log_likelihood, means, squares, system)

    def expected(self, data: Floats) -> Floats:
        """The data, with each gap's mean given all of it."""
        system, filtered = self._filtered(data)
        means = run_smoother(system, filtered, False)[0]
        common = means[:, : self.loadings.shape[1]] @ self.loadings.T
        whole = common + expected_residuals(data - common, self.roots)
        whole[:, system.carried] = means @ system.design.T
        return np.where(np.isnan(data), whole, data)

    def projector(self, data: Floats, series: int) -> Callable[[Floats, int], Floats]:
        """A function that gives a quarterly `series`' means from the month `first` on, for other
        data. That must be this `data` before `first`, and have no longer gaps."""
        system, filtered = self._filtered(data)
        design = system.design[system.carried.tolist().index(series)]

        def project(other: Floats, first: int) -> Floats:
            start = filtered.means[first], filtered.covariances[first]
            means = run_smoother(system, run_filter(system, other, first, *start), False)[0]
            return np.asarray(means @ design)

        return project

    def _filtered(self, data: Floats) -> tuple[FactorSystem, Filtered]:
        is_carried = self.is_quarterly | has_long_gap(data)
        if (key := is_carried.tobytes()) not in self._systems:
            self._systems[key] = self._system(is_carried)
        system, start = self._systems[key]
        return system, run_filter(system, np.ascontiguousarray(data), 0, 0 * start[0], start)

    def _system(self, is_carried: Flags) -> tuple[FactorSystem, Floats]:
        """With the first month's covariance."""
        r, carried = self.loadings.shape[1], np.flatnonzero(is_carried)
        common, widths = LAGS * r, np.where(self.is_quarterly[carried], LAGS, 1)
        size = common + int(widths.sum())
        transition, shocks, start = np.zeros((3, size, size))
        transition[:common, :common] = companion(self.autoregression)
        shocks[:r, :r], design = self.covariance, np.zeros((len(carried), size))
        start[:common, :common] = solve_discrete_lyapunov(
            transition[:common, :common], shocks[:common, :common], "bilinear"
        )
        for k, (i, at) in enumerate(zip(carried, common + widths.cumsum() - widths, strict=True)):
            lags, root = np.arange(widths[k]), self.roots[i]
            own, weights = slice(at, at + len(lags)), QUARTER[: len(lags)]
            transition[own, own] = np.eye(len(lags), k=-1)
            transition[at, at], shocks[at, at] = root, self.variances[i]
            start[own, own] = root ** np.abs(lags - lags[:, None]) * shocks[at, at] / (1 - root**2)
            design[k, : len(lags) * r] = np.outer(weights, self.loadings[i]).ravel()
            design[k, own] = weights
        rows, columns = map(np.ascontiguousarray, np.nonzero(transition))
        own_parts = map(np.ascontiguousarray, (self.loadings, self.roots, self.variances))
        sparse = rows, columns, transition[rows, columns]
        loadings, roots, variances = own_parts
        system = FactorSystem(
            loadings, roots, variances, is_carried, carried, design, *sparse, shocks
        )
        return system, (start + start.T) / 2


def companion(autoregression: Floats) -> Floats:
    r, width = autoregression.shape
    matrix = np.eye(LAGS * r, k=-r)
    matrix[:r, :width] = autoregression
    return matrix


def has_long_gap(data: Floats) -> Flags:
    """By series: whether a value comes more months after the one before than the state spans."""
    is_known, months = ~np.isnan(data), np.arange(len(data))[:, None]
    last = np.maximum.accumulate(np.where(is_known, months, -1), axis=0)[:-1]
    return np.asarray((is_known[1:] & (last >= 0) & (months[1:] - last >= LAGS)).any(axis=0))
