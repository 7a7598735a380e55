"""The DSGE-VAR of Del Negro and Schorfheide (2004), given any state space as its prior.

The prior is what `weight` times the sample's length of artificial periods would teach, with their
cross products at the values that the state space expects.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import lapack

from macrodesk.arrays import Floats
from macrodesk.errors import SolutionError
from macrodesk.statespace.responses import orthogonal_shocks
from macrodesk.statespace.stacked import stack
from macrodesk.statespace.stationary import split_unit_roots
from macrodesk.statespace.system import StateSpace, symmetric_root
from macrodesk.var.conjugate import Conjugate
from macrodesk.var.regression import complete_rows

_SINGULAR = (
    "The DSGE model ties its observables and their lags exactly together, so it gives no proper "
    "prior for a VAR. Observe less, use fewer lags, or add shocks or measurement errors."
)


class DsgePrior:
    """`counts_lags` follows Dynare 5.3, which takes the first lags for periods of the sample."""

    def __init__(self, data: Floats, lags: int, counts_lags: bool = False) -> None:
        self.lags, self._size = lags, data.shape[1]
        self._regressors = self._size * lags + 1
        # Cross products about the means keep their precision, and the density is the same.
        self._means = np.nanmean(data, axis=0)
        rows = complete_rows(data - self._means, lags)
        self._products = rows.T @ rows
        self.periods: int = len(rows) + lags * counts_lags

    @property
    def least_weight(self) -> float:
        """Below it the prior is improper."""
        return float(self._regressors + self._size) / self.periods

    def log_likelihood(self, system: StateSpace, weight: float) -> float:
        """Of the data after the first lags, with the VAR's parameters integrated out."""
        expected = self._expected_products(system)
        if math.isfinite(weight):
            prior, posterior = self._update(expected, weight)
            return posterior.log_evidence(prior)
        k, root = self._regressors, _root(expected)
        surprises = np.linalg.inv(root)[:, k:]
        misfit = (surprises * (self._products @ surprises)).sum()
        per_period = 2 * np.log(root.diagonal()[k:]).sum() + self._size * math.log(2 * math.pi)
        return -float(self.periods * per_period + misfit) / 2

    def draw(
        self, system: StateSpace, weight: float, count: int, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The VAR's coefficients, and lower Cholesky factors of its covariance."""
        expected, k = self._expected_products(system), self._regressors
        if math.isfinite(weight):
            coefficients, roots = self._update(expected, weight)[1].draw(count, random)
        else:
            exact = Conjugate(_root(expected), k, math.inf)
            coefficients = np.tile(exact.mean(), (count, 1, 1))
            roots = np.tile(exact.root[k:, k:].T, (count, 1, 1))
        coefficients[:, -1] += self._means - np.tile(self._means, self.lags) @ coefficients[:, :-1]
        return coefficients, roots

    def _update(self, expected: Floats, weight: float) -> tuple[Conjugate, Conjugate]:
        artificial, k = weight * self.periods, self._regressors
        return (
            Conjugate(_root(artificial * expected), k, artificial - k),
            Conjugate(
                _root(artificial * expected + self._products), k, artificial + self.periods - k
            ),
        )

    def _expected_products(self, system: StateSpace) -> Floats:
        """Of one row [y[t-1], ..., y[t-lags], 1, y[t]]."""
        size, lags, k = self._size, self.lags, self._regressors
        pushed = system.impact @ system.shock_covariance
        carry, push = system.transition[system.states], pushed[system.states]
        seen, impact = system.transition[system.observed], system.impact[system.observed]
        own_noise = pushed[system.observed] @ impact.T + system.error_covariance
        state_noise, shared_noise = push @ system.impact[system.states].T, push @ impact.T
        spread = _state_covariance(system, state_noise, self.periods // 2)
        # From the oldest lag on. `memory` is the states' covariance with the periods so far.
        places = [slice(lag * size, (lag + 1) * size) for lag in range(lags - 1, -1, -1)]
        products, memory = np.zeros((k + size,) * 2), np.zeros((len(carry), k + size))
        for place in (*places, slice(k, None)):
            across, reach = seen @ memory, spread @ seen.T
            products[place] += across
            products[:, place] += across.T
            products[place, place] = seen @ reach + own_noise
            memory = carry @ memory
            memory[:, place] = carry @ reach + shared_noise
            spread = carry @ spread @ carry.T + state_noise
        level = system.steady_state[system.observed] - self._means
        mean = np.concatenate([*[level] * lags, [1.0], level])
        return products + np.outer(mean, mean)


def structural_rotation(system: StateSpace) -> Floats | None:
    """Turns the VAR's Cholesky factor into the impact of the DSGE model's shocks.

    The columns are the shocks and then the measurement errors. The DSGE model's own impact is its
    Cholesky factor times this, whose rows are orthonormal. None where that factor is singular.
    """
    shocks = system.impact[system.observed] @ orthogonal_shocks(system).T
    impact = np.hstack([shocks, symmetric_root(system.error_covariance)])
    lengths = np.linalg.norm(impact, axis=1, keepdims=True)
    rotation, upper = np.linalg.qr((impact / np.where(lengths, lengths, 1.0)).T)
    if np.abs(upper.diagonal()).min() < 1e-7:
        return None
    return np.asarray((rotation * np.sign(upper.diagonal())).T)


def _state_covariance(system: StateSpace, noise: Floats, periods: int) -> Floats:
    """A unit root has no variance to settle at, so it gets that of `periods` of its shocks."""
    count = len(system.states)
    if not system.diffuse:
        try:
            return stack(replace(system, initial_variance=None)).state_covariance[:count, :count]
        except SolutionError:
            pass
    spread, power = split_unit_roots(system)[1], system.transition[system.states]
    while periods:
        if periods % 2:
            spread = power @ spread @ power.T + noise
        noise, power, periods = noise + power @ noise @ power.T, power @ power, periods // 2
    return spread


def _root(products: Floats) -> Floats:
    root, failed = lapack.dpotrf(products)
    # A pivot that is all rounding error would pass, and give an absurdly high density.
    if failed or not (root.diagonal() ** 2 > 1e-13 * products.diagonal()).all():
        raise SolutionError(_SINGULAR)
    return np.asarray(root)
