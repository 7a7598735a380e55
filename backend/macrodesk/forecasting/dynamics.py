"""What responses add up to: shares of forecast errors, volatility, and the time to settle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting.model_data import ModelNames
from macrodesk.forecasting.results import Dynamics, Spread, Variances
from macrodesk.results import with_gaps
from macrodesk.statespace.moments import autocovariances
from macrodesk.statespace.responses import impulse_responses, orthogonal_shocks
from macrodesk.statespace.system import StateSpace

TOLERANCE, LIMIT = 0.1, 200
_DRAWS_FOR_DYNAMICS = 100
# Beside a variable's largest response, a smaller response is rounding error.
_NOISE = 1e-10


def variances_of(names: ModelNames, systems: Sequence[StateSpace], periods: int) -> Variances:
    count = len(names.variables)
    shares = np.zeros((periods, len(names.shocks), count))
    for system in systems:
        parts = (_responses(names, system, periods) ** 2).cumsum(axis=0)
        totals = parts.sum(axis=1, keepdims=True)
        shares += 100 / len(systems) * parts / np.where(totals > 0, totals, np.nan)
    active = _active(names, systems[0])
    return Variances(
        shares={
            name: {shock: with_gaps(shares[:, j, i]) for j, shock in active}
            for i, name in enumerate(names.variables)
        }
    )


def dynamics_of(names: ModelNames, systems: Sequence[StateSpace]) -> Dynamics:
    some = systems[:: max(len(systems) // _DRAWS_FOR_DYNAMICS, 1)]
    variances = np.array([_variances(names, system) for system in some])
    times = np.array([settling_times(_responses(names, system, LIMIT)) for system in some])
    return Dynamics(
        deviations={
            name: Spread.of(np.sqrt(np.maximum(variances[:, i], 0.0)))
            for i, name in enumerate(names.variables)
        },
        settling={
            shock: {name: Spread.of(times[:, j, i]) for i, name in enumerate(names.variables)}
            for j, shock in _active(names, systems[0])
        },
        tolerance=TOLERANCE,
        limit=LIMIT,
    )


def settling_times(responses: Floats) -> Floats:
    """Along the first axis: 0 with no response, and infinite if it is not seen to settle."""
    sizes = np.abs(responses)
    is_outside = sizes > TOLERANCE * sizes.max(axis=0)
    times = np.where(is_outside.any(axis=0), len(sizes) - is_outside[::-1].argmax(axis=0), 0)
    # A cycle may be passing through zero at the end.
    return np.where(times > 0.9 * len(sizes), np.inf, times)


def _responses(names: ModelNames, system: StateSpace, periods: int) -> Floats:
    """With rounding errors set to zero. Observed variables may be on any scale."""
    paths = impulse_responses(system, periods)[..., : len(names.variables)]
    sizes = np.abs(paths).max(axis=(0, 1))
    if names.variables != names.observables:
        sizes = np.maximum(sizes, _NOISE**0.5 * sizes.max())
    return np.where(np.abs(paths) > _NOISE * sizes, paths, 0.0)


def _variances(names: ModelNames, system: StateSpace) -> Floats:
    """A VAR is first put on one scale, or a stable root might pass for a unit root."""
    count, sizes = len(names.variables), np.ones(len(system.steady_state))
    if names.variables == names.observables:
        sizes = np.resize(np.abs(system.impact[:count]).max(axis=1), len(sizes))
        sizes = np.where(sizes > 0, sizes, 1.0)
    transition = system.transition * sizes[system.states] / sizes[:, None]
    scaled = replace(system, transition=transition, impact=system.impact / sizes[:, None])
    return np.asarray(
        autocovariances(scaled, np.arange(count), 0)[0].diagonal() * sizes[:count] ** 2
    )


def _active(names: ModelNames, system: StateSpace) -> list[tuple[int, str]]:
    return [(int(j), names.shocks[j]) for j in np.flatnonzero(orthogonal_shocks(system).any(1))]
