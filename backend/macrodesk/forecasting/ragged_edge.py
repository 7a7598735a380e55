"""How a state space's paths move with a value that the data lacks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace

# In the variable's own units. The result does not depend on it, but for rounding.
_NOISE = 1.0


def effects_of_gaps(
    system: StateSpace,
    data: Floats,
    gaps: Sequence[tuple[int, int]],
    tracked: Indices,
    horizon: int,
) -> tuple[Floats, Floats]:
    """`gaps` are pairs of a period and a variable. It gives the `[gap, period, tracked]` that go
    with a unit more in each, over the sample and the horizon, and their covariance given the data.

    Each gap is observed with unit noise. The smoother's response to that observation is
    K = C (V + I)^-1, where V is the gaps' covariance and C that of the paths with them. On the gaps
    themselves it is G = V (V + I)^-1. So the effects are K G^-1, and V is G (I - G)^-1.
    """
    periods, variables = np.array(gaps).T
    data, added = data.copy(), np.unique(variables)
    # What the baseline has put there gives way.
    for period, variable in gaps:
        data[period, system.observed == variable] = np.nan
    errors = np.diag(np.pad(np.full(len(added), _NOISE), (data.shape[1], 0)))
    errors[: data.shape[1], : data.shape[1]] = system.error_covariance
    centred = replace(
        system,
        steady_state=0 * system.steady_state,
        observed=np.append(system.observed, added),
        error_covariance=errors,
        trend=None,
        growth=None,
        start=None if system.start is None else 0 * system.start,
    )
    table = np.pad(0 * data, ((0, horizon), (0, len(added))), constant_values=np.nan)
    if centred.widening is not None:
        centred = replace(centred, widening=np.pad(centred.widening, ((0, horizon), (0, 0))))
    columns, responses = data.shape[1] + np.searchsorted(added, variables), []
    for unit in np.eye(len(gaps)):
        table[periods, columns] = unit
        responses.append(smooth(centred, table).variables)
    paths = np.array(responses)
    own = paths[:, periods, variables]
    effects = np.tensordot(np.linalg.pinv(own, 1e-12), paths[..., tracked], 1)
    return effects, _NOISE * own @ np.linalg.inv(np.eye(len(gaps)) - own)
