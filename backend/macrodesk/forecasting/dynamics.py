"""What responses add up to: shares of forecast errors, volatility, and the time to settle."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting.results import Dynamics, Spread, Variances, with_gaps
from macrodesk.forecasting.subject import Names
from macrodesk.statespace.moments import autocovariances
from macrodesk.statespace.responses import impulse_responses, orthogonal_shocks
from macrodesk.statespace.system import StateSpace

TOLERANCE, LIMIT = 0.1, 200
_DRAWS_FOR_DYNAMICS = 100
# Beside a shock's largest effect on anything, a smaller response is rounding error.
_NOISE = 1e-10


def variances_of(names: Names, systems: Sequence[StateSpace], periods: int) -> Variances:
    count = len(names.variables)
    shares = np.zeros((periods, len(names.shocks), count))
    for system in systems:
        parts = (_responses(system, periods)[..., :count] ** 2).cumsum(axis=0)
        totals = parts.sum(axis=1, keepdims=True)
        shares += 100 / len(systems) * parts / np.where(totals > 0, totals, np.nan)
    active = _active(names, systems[0])
    return Variances(
        shares={
            name: {shock: with_gaps(shares[:, j, i]) for j, shock in active}
            for i, name in enumerate(names.variables)
        }
    )


def dynamics_of(names: Names, systems: Sequence[StateSpace]) -> Dynamics:
    some, chosen = systems[:: max(len(systems) // _DRAWS_FOR_DYNAMICS, 1)], len(names.variables)
    variances = np.array([autocovariances(s, np.arange(chosen), 0)[0].diagonal() for s in some])
    times = np.array([settling_times(_responses(s, LIMIT)[..., :chosen]) for s in some])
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


def _responses(system: StateSpace, periods: int) -> Floats:
    paths = impulse_responses(system, periods)
    return np.where(np.abs(paths) > _NOISE * np.abs(paths[0]).max(axis=1)[:, None], paths, 0.0)


def _active(names: Names, system: StateSpace) -> list[tuple[int, str]]:
    return [(int(j), names.shocks[j]) for j in np.flatnonzero(orthogonal_shocks(system).any(1))]
