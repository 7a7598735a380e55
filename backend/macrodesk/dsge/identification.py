"""Local identification: whether distinct parameter values can look alike, and how nearly.

Each criterion is the rank of a Jacobian: of the solution, of the observables' first two moments
(Iskrev, 2010), and of their mean and spectrum (Qu and Tkachenko, 2012).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from macrodesk.arrays import Floats
from macrodesk.dsge.state_space import ParameterisedStateSpace
from macrodesk.errors import SolutionError
from macrodesk.statespace.moments import Complexes, autocovariances, frequency_responses
from macrodesk.statespace.system import StateSpace

_STEP = 2e-4
_FREQUENCIES = np.pi * (np.arange(128) + 0.5) / 128
# A change smaller than this share of a quantity's size is rounding.
_ROUNDING = 1e-8
_LEAST_TOLERANCE = 1e-9

# Gives some quantities, and the size against which a change in each is judged.
Measure = Callable[[StateSpace], tuple[Floats, Floats]]


class Criterion(NamedTuple):
    """By position: the parameters with no effect, and sets whose effects offset each other."""

    rank: int
    idle: list[int]
    confounded: list[list[int]]


class Identification(NamedTuple):
    """`deviations` are the least standard errors that a sample allows, or NaN if unknown."""

    criteria: dict[str, Criterion]
    lags: int
    deviations: Floats


def identify(
    family: ParameterisedStateSpace, point: Floats, lags: int, periods: int
) -> Identification:
    centre = family.at(point, quick=False)[0]
    count = len(centre.observed)
    if count:
        # With fewer moments than parameters, the rank would fail for that reason alone.
        lags = max(lags, math.ceil((len(point) - count * (count + 3) / 2) / count**2))
    measures: dict[str, Measure] = {"solution": _solution}
    if count:
        measures |= {"moments": lambda system: _moments(system, lags), "spectrum": _spectrum}
    columns = [_slopes(family, point, i, list(measures.values())) for i in range(len(point))]
    criteria, jacobians = {}, {}
    for k, (name, measure) in enumerate(measures.items()):
        fine, coarse = np.array([column[k] for column in columns]).transpose(1, 2, 0)
        sizes = measure(centre)[1]
        usable = np.isfinite(fine + coarse).all(axis=1) & (sizes > 0)
        scale = _reach(point) / sizes[usable, None]
        criteria[name], jacobians[name] = _judge(fine[usable] * scale, coarse[usable] * scale), fine
    deviations = np.full(len(point), np.nan)
    if count:
        deviations = _deviations(centre, jacobians["spectrum"], criteria["spectrum"], periods)
    return Identification(criteria, lags, deviations)


def _reach(point: Floats) -> Floats:
    return np.where(np.abs(point) > 1e-8, np.abs(point), 0.1)


def _slopes(
    family: ParameterisedStateSpace, point: Floats, index: int, measures: list[Measure]
) -> list[Floats]:
    """For each measure, two extrapolated differences. Their gap shows their error."""
    step = np.eye(len(point))[index] * _STEP * _reach(point)
    for is_last in (False, False, True):
        try:
            pairs = [
                [family.at(point + sign * length * step, quick=False)[0] for sign in (1, -1)]
                for length in (1, 2, 4)
            ]
            break
        except SolutionError:
            if is_last:
                raise
            step /= 10
    found = []
    for measure in measures:
        rises = np.array([measure(up)[0] - measure(down)[0] for up, down in pairs])
        slopes = rises / (step[index] * np.array([[2], [4], [8]]))
        found.append((4 * slopes[:2] - slopes[1:]) / 3)
    return found


def _judge(fine: Floats, coarse: Floats) -> Criterion:
    is_idle = np.abs(fine).max(axis=0, initial=0.0) < _ROUNDING
    active = np.flatnonzero(~is_idle)
    if not len(active):
        return Criterion(0, list(range(len(is_idle))), [])
    lengths = np.linalg.norm(fine[:, active], axis=0)
    unit, error = fine[:, active] / lengths, (fine - coarse)[:, active] / lengths
    _, sizes, directions = np.linalg.svd(np.linalg.qr(unit, mode="r"))
    sizes = np.pad(sizes, (0, len(active) - len(sizes)))
    noise = np.linalg.norm(error @ directions.T, axis=0)
    flat = directions[sizes < np.maximum(5 * noise, _LEAST_TOLERANCE)]
    linked = np.abs(flat.T @ flat) > 1e-5
    labels = connected_components(linked)[1]
    sets = [active[labels == label].tolist() for label in np.unique(labels[linked.diagonal()])]
    return Criterion(len(active) - len(flat), np.flatnonzero(is_idle).tolist(), sets)


def _solution(system: StateSpace) -> tuple[Floats, Floats]:
    surprises = system.impact @ system.shock_covariance @ system.impact.T
    parts = (system.steady_state, system.transition, surprises, system.error_covariance)
    spread = np.sqrt(surprises.diagonal())
    spread = np.maximum(spread, 1e-4 * spread.max())
    sizes = (
        np.maximum(np.abs(parts[0]), 1.0),
        np.maximum(np.abs(parts[1]), 1.0),
        np.outer(spread, spread),
        np.full(parts[3].shape, parts[3].max(initial=0.0)),
    )
    return _joined(*parts), _joined(*sizes)


def _moments(system: StateSpace, lags: int) -> tuple[Floats, Floats]:
    """An observable with a unit root has NaN throughout."""
    second = autocovariances(system, system.observed, lags)
    second[0] += system.error_covariance
    spread, means = np.sqrt(second[0].diagonal()), system.steady_state[system.observed]
    sizes = np.broadcast_to(np.outer(spread, spread), second.shape)
    return _joined(means, second), _joined(np.abs(means) + spread, sizes)


def _spectrum(system: StateSpace) -> tuple[Floats, Floats]:
    density, means = _density(system), system.steady_state[system.observed]
    spread = np.sqrt(density.diagonal(axis1=1, axis2=2).real)
    sizes = spread[:, :, None] * spread[:, None]
    return (
        _joined(means, density.real, density.imag),
        _joined(np.abs(means) + spread.mean(axis=0), sizes, sizes),
    )


def _density(system: StateSpace) -> Complexes:
    """The spectral density, times 2 pi."""
    responses = np.array(list(frequency_responses(system, system.observed, _FREQUENCIES)))
    return np.asarray(responses @ responses.conj().transpose(0, 2, 1) + system.error_covariance)


def _deviations(system: StateSpace, jacobian: Floats, criterion: Criterion, periods: int) -> Floats:
    """From Whittle's information matrix, in which the lowest frequency stands for zero."""
    density, (count, size) = _density(system), (len(system.observed), jacobian.shape[1])
    spread = np.sqrt(density.diagonal(axis1=1, axis2=2).real)
    if (
        not spread.all()
        or np.linalg.cond(density / spread[..., None] / spread[:, None]).max() > 1e12
    ):
        return np.full(size, np.nan)
    real, imaginary = jacobian[count:].T.reshape(size, 2, *density.shape).transpose(1, 0, 2, 3, 4)
    relative = np.linalg.solve(density, real + 1j * imaginary)
    information = np.einsum("awij,bwji->ab", relative, relative, optimize=True).real
    information /= 2 * len(density)
    information += jacobian[:count].T @ np.linalg.solve(density[0].real, jacobian[:count])
    kept = np.setdiff1d(np.arange(size), criterion.idle)
    scale = np.sqrt(periods * information.diagonal()[kept])
    values, vectors = np.linalg.eigh(
        periods * information[np.ix_(kept, kept)] / np.outer(scale, scale)
    )
    seen = slice(len(kept) - criterion.rank, None)
    deviations = np.full(size, np.inf)
    deviations[kept] = (
        np.sqrt(vectors[:, seen] ** 2 @ (1 / np.maximum(values[seen], 1e-16))) / scale
    )
    deviations[[index for group in criterion.confounded for index in group]] = np.inf
    return deviations


def _joined(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])
