"""A quicker filter for complete data and a stationary start.

The covariance then falls each period by a matrix whose rank is the number of observables. Only
that change is carried, and it is folded into the Cholesky rows by hyperbolic reflections: the
square-root form of the Chandrasekhar recursions,

    P[t+1] - P[t] = -W[t] W[t]',   with W of `[state, observable]`

See Herbst (2015), "Using the Chandrasekhar recursions for likelihood evaluation of DSGE models".
"""

import math

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled import dense
from macrodesk.compiled.jit import inner_kernel, kernel
from macrodesk.compiled.lanes import WIDTH, add_scaled, load, store, zero
from macrodesk.statespace.kalman import advance_mean, factorise, log_normaliser

# Rounding errors in these recursions are never forgotten, so they must start small.
_LEAST_VARIANCE_SHARE = 1e-6
_SETTLED = 1e-13


@kernel
def run_chandrasekhar(
    loading_transposed: Floats, first_covariance: Floats, deviations: Floats, densities: Floats
) -> bool:
    """Fill in each period's log density. False asks for the ordinary filter."""
    states, size = loading_transposed.shape
    offset, count = size - states, deviations.shape[1]
    rows, change = dense.padded(offset, size), dense.padded(offset, size)
    state_change = dense.padded(offset, states)
    mean, next_mean = np.zeros((1, size)), np.zeros((1, size))
    surprises, weights = np.zeros(count), np.zeros(count)
    if factorise(first_covariance, deviations[0], rows) >= 0:
        return False
    dense.copy(change, rows)

    settled, constant = False, log_normaliser(rows)
    for t in range(len(deviations)):
        misfit = advance_mean(mean, next_mean, rows, loading_transposed, deviations[t], surprises)
        densities[t] = constant - 0.5 * misfit
        mean, next_mean = next_mean, mean
        if settled:
            continue
        for j in range(count):
            for i in range(0, states, WIDTH):
                store(state_change, j, i, load(change, j, offset + i))
        dense.multiply(change, state_change, loading_transposed)
        size_of_change, smallest = dense.squared_norm(change), math.inf
        for j in range(count):
            _reflect(rows, change, j, weights)
            if not rows[j, j] ** 2 > _LEAST_VARIANCE_SHARE * first_covariance[j, j]:
                return False
            smallest = min(smallest, rows[j, j] ** 2)
        settled, constant = size_of_change < _SETTLED * smallest, log_normaliser(rows)
    return True


@inner_kernel
def _reflect(rows: Floats, change: Floats, j: int, weights: Floats) -> None:
    """Zero column `j` of `change`, keeping rows'rows - change'change as it is."""
    pivot, removed = rows[j, j], 0.0
    for k in range(len(weights)):
        weights[k] = change[k, j]
        removed += weights[k] ** 2
    new_pivot = math.sqrt(pivot**2 - removed)
    reciprocal, share = 1.0 / new_pivot, -1.0 / (pivot + new_pivot)
    for column in range(j - j % WIDTH, rows.shape[1], WIDTH):
        old = load(rows, j, column)
        total = add_scaled(zero(), pivot, old)
        for k in range(len(weights)):
            total = add_scaled(total, -weights[k], load(change, k, column))
        new = add_scaled(zero(), reciprocal, total)
        store(rows, j, column, new)
        both = add_scaled(add_scaled(zero(), share, old), share, new)
        for k in range(len(weights)):
            store(change, k, column, add_scaled(load(change, k, column), weights[k], both))
