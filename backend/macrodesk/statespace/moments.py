"""Theoretical second moments, of the variables or of their filtered cycles."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from macrodesk.arrays import Floats, Indices
from macrodesk.statespace.responses import orthogonal_shocks
from macrodesk.statespace.stationary import is_stationary, lyapunov, schur_parts
from macrodesk.statespace.system import StateSpace

Complexes = np.typing.NDArray[np.complex128]
# A filter's gain at each frequency from 0 to pi.
Gain = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Moments:
    """`autocovariances[k, i, j]` pairs variable i with variable j of k periods before.

    `by_shock[shock, i]` is the variance due to one orthogonalised shock. A variable with a unit
    root has NaN.
    """

    autocovariances: Floats
    by_shock: Floats

    @property
    def deviations(self) -> Floats:
        return np.asarray(np.sqrt(np.maximum(self.autocovariances[0].diagonal(), 0.0)))


def autocovariances(system: StateSpace, chosen: Indices, lags: int) -> Floats:
    return _Stationary(system, chosen).autocovariances(lags)


def theoretical_moments(system: StateSpace, chosen: Indices, lags: int) -> Moments:
    part = _Stationary(system, chosen)
    return Moments(part.autocovariances(lags), part.by_shock())


def filtered_moments(
    system: StateSpace, chosen: Indices, lags: int, gain: Gain, points: int = 512
) -> Moments:
    """Integrates the spectrum over an even grid. The gain at frequency zero must be zero."""
    frequencies = 2 * np.pi * np.arange(1, points // 2 + 1) / points
    weights = np.where(np.isclose(frequencies, np.pi), 1, 2) * gain(frequencies) ** 2 / points
    moments = Moments(
        np.zeros((lags + 1, len(chosen), len(chosen))),
        np.zeros((system.impact.shape[1], len(chosen))),
    )
    responses = frequency_responses(system, chosen, frequencies)
    for frequency, weight, response in zip(frequencies, weights, responses, strict=True):
        turns = np.exp(1j * frequency * np.arange(lags + 1))[:, None, None]
        moments.autocovariances[:] += weight * (turns * (response @ response.conj().T)).real
        moments.by_shock[:] += weight * np.abs(response.T) ** 2
    return moments


def frequency_responses(
    system: StateSpace, chosen: Indices, frequencies: Floats
) -> Iterator[Complexes]:
    """`[variable, orthogonalised shock]` at each frequency."""
    impact = system.impact @ orthogonal_shocks(system).T
    if not len(system.states):
        yield from (impact[chosen].astype(np.complex128) for _ in frequencies)
        return
    form, basis = scipy.linalg.schur(system.transition[system.states], output="complex")
    into, out_of = basis.conj().T @ impact[system.states], system.transition[chosen] @ basis
    for frequency in frequencies:
        shifted = np.exp(1j * frequency) * np.eye(len(form)) - form
        yield impact[chosen] + out_of @ scipy.linalg.solve_triangular(
            shifted, into, check_finite=False
        )


def hodrick_prescott_gain(smoothing: float) -> Gain:
    def gain(frequencies: Floats) -> Floats:
        rough = 4 * smoothing * (1 - np.cos(frequencies)) ** 2
        return np.asarray(rough / (1 + rough))

    return gain


def band_gain(shortest: float, longest: float) -> Gain:
    return lambda at: ((at >= 2 * np.pi / longest) & (at <= 2 * np.pi / shortest)).astype(float)


class _Stationary:
    """The chosen variables as `loading @ z[t-1] + impact @ shock[t]`, with z stationary."""

    def __init__(self, system: StateSpace, chosen: Indices) -> None:
        roots, rest, self._carry = schur_parts(system)
        impact = system.impact @ orthogonal_shocks(system).T
        self._loading, self._impact = system.transition[chosen] @ rest, impact[chosen]
        self._push = rest.T @ impact[system.states]
        self._mask = np.where(is_stationary(system, roots)[chosen], 1.0, np.nan)

    def autocovariances(self, lags: int) -> Floats:
        loading, impact, carry = self._loading, self._impact, self._carry
        spread = lyapunov(carry, self._push @ self._push.T)
        found = [loading @ spread @ loading.T + impact @ impact.T]
        cross = carry @ spread @ loading.T + self._push @ impact.T
        for _ in range(lags):
            found.append(loading @ cross)
            cross = carry @ cross
        return np.asarray(np.array(found) * np.outer(self._mask, self._mask))

    def by_shock(self) -> Floats:
        variances = self._impact.T**2
        for j in np.flatnonzero(self._push.any(axis=0)):
            spread = lyapunov(self._carry, np.outer(self._push[:, j], self._push[:, j]))
            variances[j] += (self._loading @ spread * self._loading).sum(axis=1)
        return np.asarray(variances * self._mask)
