"""The exact diffuse start, for a model with unit roots.

The filter starts with a finite variance along the unit roots. Where they start is then estimated
from the data by least squares, which is the limit as that variance grows (de Jong, 1991).
"""

from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.statespace.stationary import split_unit_roots
from macrodesk.statespace.system import StateSpace

# The regressors' singular values reach about 1. Far below that, the data says nothing.
_UNSEEN = 1e-7


class DiffuseStart(NamedTuple):
    """Of the states before the first period. A unit of `directions` has variance `scale`."""

    covariance: Floats
    directions: Floats
    scale: float


def diffuse_start(system: StateSpace) -> DiffuseStart:
    directions, covariance = split_unit_roots(system)
    # The likelihood depends on the directions' length. As in Dynare, they are orthonormal.
    seen = system.impact[system.observed]
    variances = np.diag(seen @ system.shock_covariance @ seen.T + system.error_covariance)
    scale = float(variances.max(initial=0.0)) or 1.0
    return DiffuseStart(covariance + scale * directions @ directions.T, directions, scale)


def start_paths(system: StateSpace, start: DiffuseStart, periods: int) -> Floats:
    """`[period, direction, variable]` after one standard deviation along each direction."""
    impulses = np.zeros((periods, start.directions.shape[1], len(system.steady_state)))
    impulses[0] = np.sqrt(start.scale) * (system.transition @ start.directions).T
    return system.propagate(impulses)


def regress_start(regressors: Floats, surprises: Floats, scale: float) -> tuple[Floats, float]:
    """The start along each direction, and what leaving it free adds to the log likelihood."""
    if not regressors.size:
        return np.zeros(regressors.shape[1]), 0.0
    left, sizes, right = np.linalg.svd(regressors, full_matrices=False)
    seen = sizes > _UNSEEN
    explained = surprises @ left[:, seen]
    gain = 0.5 * explained @ explained - np.log(sizes[seen] / np.sqrt(scale)).sum()
    return (explained / sizes[seen]) @ right[seen], float(gain)
