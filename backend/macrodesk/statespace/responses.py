"""How shocks move variables: impulse responses and the historical decomposition."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.statespace.system import StateSpace, Trajectory


def impulse_responses(system: StateSpace, periods: int) -> Floats:
    """`[period, shock, variable]` after one standard deviation, orthogonalised in shock order."""
    return responses_to(system, orthogonal_shocks(system), periods)


def responses_to(system: StateSpace, shocks: Floats, periods: int) -> Floats:
    """`[period, row, variable]` after each row of `shocks` hits in the first period."""
    impulses = np.zeros((periods, len(shocks), len(system.steady_state)))
    impulses[0] = shocks @ system.impact.T
    return system.propagate(impulses)


def orthogonal_shocks(system: StateSpace) -> Floats:
    """The upper Cholesky factor, with a zero row for a shock that adds no variance."""
    covariance = system.shock_covariance
    root = np.zeros_like(covariance)
    for j in range(len(covariance)):
        column = covariance[j:, j] - root[j:, :j] @ root[j, :j]
        if column[0] > 1e-14 * covariance[j, j]:
            root[j:, j] = column / np.sqrt(column[0])
    return root.T


@dataclass(frozen=True)
class Contributions:
    """`by_shock[period, shock, variable]` and `initial[period, variable]` sum to the path."""

    by_shock: Floats
    initial: Floats


def decompose(system: StateSpace, path: Trajectory) -> Contributions:
    periods, shocks = path.shocks.shape
    impulses = np.zeros((periods, shocks + 1, len(system.steady_state)))
    impulses[:, :-1] = path.shocks[:, :, None] * system.impact.T
    # The start is carried forward in a last row, not left over, so that the sum is a real check.
    impulses[0, -1] = path.variables[0] - impulses[0].sum(axis=0)
    parts = system.propagate(impulses)
    return Contributions(parts[:, :-1], parts[:, -1])
