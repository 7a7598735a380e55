"""The form that the filters work on: this period's data and states, given last period's states.

    [data[t]; state[t]] = loading @ state[t-1] + noise[t]

Each part is padded to a multiple of four. Observing the data is then a partial Cholesky
factorisation of the stacked covariance, and a gap is a pivot left out.
"""

from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.compiled import dense
from macrodesk.compiled.jit import kernel
from macrodesk.errors import SolutionError
from macrodesk.statespace.system import StateSpace

# 2**24 periods bring a root of 1 - 1e-6 down to 1e-7. Anything slower is a unit root.
_DOUBLINGS = 25
_UNKNOWN = np.zeros((0, 0))


class Stacked(NamedTuple):
    loading: Floats
    loading_transposed: Floats
    noise_covariance: Floats
    first_covariance: Floats
    # Of the states before the first period; zero where the start is not stationary.
    state_covariance: Floats


def stack(system: StateSpace, state_covariance: Floats = _UNKNOWN) -> Stacked:
    """`state_covariance` replaces the stationary one, before the first period."""
    stationary, *parts = _stack(
        system.transition,
        system.impact,
        system.shock_covariance,
        system.error_covariance,
        system.observed,
        system.states,
        system.initial_variance or 0.0,
        state_covariance,
    )
    if not stationary:
        raise SolutionError(
            "The solution has a unit root, so the filter has no stationary distribution to start "
            "from. Make the model stationary, or use the estimation option 'diffuse_filter'."
        )
    return Stacked(*parts)


def observable_deviations(system: StateSpace) -> Floats:
    """The standard deviation of each observable under a stationary start."""
    return np.sqrt(np.diag(stack(system).first_covariance)[: len(system.observed)])


@kernel
def _stack(
    transition: Floats,
    impact: Floats,
    shock_covariance: Floats,
    error_covariance: Floats,
    observed: Indices,
    states: Indices,
    initial_variance: float,
    given: Floats,
) -> tuple[bool, Floats, Floats, Floats, Floats, Floats]:
    offset, shocks = dense.round_up(len(observed)), impact.shape[1]
    size = offset + dense.round_up(len(states))
    variables = np.empty(size, np.int64)
    for i in range(size):
        variables[i] = observed[i] if i < len(observed) else -1
    for i in range(len(states)):
        variables[offset + i] = states[i]

    loading, loading_transposed = dense.padded(size, len(states)), dense.padded(len(states), size)
    weighted, exposure = dense.padded(size, shocks), dense.padded(shocks, size)
    for i in range(size):
        if variables[i] >= 0:
            for j in range(len(states)):
                loading[i, j] = loading_transposed[j, i] = transition[variables[i], j]
            for j in range(shocks):
                exposure[j, i] = impact[variables[i], j]
                for k in range(shocks):
                    weighted[i, k] += exposure[j, i] * shock_covariance[j, k]
    noise, first = dense.padded(size, size), dense.padded(size, size)
    dense.add_product(noise, weighted, exposure)

    stationary = True
    covariance = dense.padded(len(states), len(states))
    if initial_variance > 0.0:
        for i in range(size):
            for j in range(size):
                if variables[i] >= 0 and variables[i] == variables[j]:
                    first[i, j] = initial_variance
    else:
        power = dense.padded(len(states), len(states))
        for i in range(len(states)):
            for j in range(len(states)):
                power[i, j] = loading[offset + i, j]
                covariance[i, j] = given[i, j] if len(given) else noise[offset + i, offset + j]
        stationary = len(given) > 0 or _sum_lyapunov(covariance, power)
        carried = dense.padded(len(states), size)
        dense.add_product(carried, covariance, loading_transposed)
        dense.copy(first, noise)
        dense.add_product(first, loading, carried)
    for i in range(len(observed)):
        for j in range(len(observed)):
            noise[i, j] += error_covariance[i, j]
            first[i, j] += error_covariance[i, j]
    return stationary, loading, loading_transposed, noise, first, covariance


@kernel
def _sum_lyapunov(covariance: Floats, power: Floats) -> bool:
    """Turn Q into the P of P = T P T' + Q by doubling. `power` starts as T, and is used up."""
    size = len(power)
    transposed, product = dense.padded(size, size), dense.padded(size, size)
    for _ in range(_DOUBLINGS):
        dense.transpose(transposed, power)
        dense.multiply(product, covariance, transposed)
        dense.add_upper_product(covariance, power, product)
        dense.mirror_upper(covariance)
        dense.multiply(product, power, power)
        power, product = product, power
        if dense.squared_norm(power) < 1e-18:
            return True
    return False
