"""The Kalman filter, for any pattern of gaps."""

import math

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled import dense
from macrodesk.compiled.jit import inner_kernel, kernel
from macrodesk.compiled.lanes import WIDTH, add_scaled, load, store

# An observable is redundant when the others leave less than this share of its variance.
_SINGULAR = 1e-11
_SETTLED = 1e-12
_LOG_TWO_PI = math.log(2 * math.pi)


@kernel
def run_filter(
    loading: Floats,
    loading_transposed: Floats,
    noise_covariance: Floats,
    first_covariance: Floats,
    deviations: Floats,
    factors: Floats,
    surprises: Floats,
    densities: Floats,
    last: Floats,
) -> int:
    """Fill in each period's standardised `surprises[period, observable]` and log `densities`.

    With m and P the mean and covariance of the stacked vector [data; state] given earlier periods,
    and C C' the block of P for the data that is there,

        surprise = C^-1 (data - m[data])
        log density = -(n log 2 pi + surprise' surprise) / 2 - log det C

    The state is then conditioned on the surprise, and carried on by `loading`. Once P has settled
    it is not updated again. See Koopman and Durbin (2000), "Fast filtering and smoothing for
    multivariate state space models".

    `factors[t]` gets the period's Cholesky rows, if it has room for more than one period, and
    `last` the stacked mean given all the data, if it has room.
    Returns -1, or the first observable that the others determine exactly.
    """
    size, states = loading.shape
    offset = size - states
    joint, rows = dense.padded(size, size), dense.padded(offset, size)
    covariance, carried = dense.padded(states, states), dense.padded(states, size)
    gain, negative_gain = dense.padded(offset, states), dense.padded(states, offset)
    mean, next_mean = np.zeros((1, size)), np.zeros((1, size))
    variances = np.zeros(size)
    dense.copy(joint, first_covariance)

    settled, constant = False, 0.0
    for t in range(len(deviations)):
        same_gaps = t > 0
        for j in range(deviations.shape[1]):
            same_gaps = same_gaps and math.isnan(deviations[t, j]) == math.isnan(
                deviations[t - 1, j]
            )
        if not (settled and same_gaps):
            redundant = factorise(joint, deviations[t], rows)
            if redundant >= 0:
                return redundant
            constant = log_normaliser(rows)
            for i in range(size):
                variances[i] = joint[i, i]
            condition_states(joint, rows, gain, negative_gain, covariance)
            predict_covariance(
                loading, loading_transposed, noise_covariance, covariance, carried, joint
            )
            settled = True
            for i in range(size):
                settled = settled and abs(joint[i, i] - variances[i]) <= _SETTLED * variances[i]
        if len(factors) == len(deviations):
            dense.copy(factors[t], rows)
        misfit = advance_mean(
            mean, next_mean, rows, loading_transposed, deviations[t], surprises[t]
        )
        densities[t] = constant - 0.5 * misfit
        mean, next_mean = next_mean, mean
    for i in range(len(last)):
        last[i] = next_mean[0, i]
    return -1


@inner_kernel
def condition_states(
    joint: Floats, rows: Floats, gain: Floats, negative_gain: Floats, covariance: Floats
) -> None:
    """Fill in the covariance of the states given the period's data. The gains are scratch."""
    offset, states = gain.shape
    for i in range(states):
        for j in range(offset):
            gain[j, i] = rows[j, offset + i]
            negative_gain[i, j] = -gain[j, i]
        for j in range(0, states, WIDTH):
            store(covariance, i, j, load(joint, offset + i, offset + j))
    dense.add_upper_product(covariance, negative_gain, gain)
    dense.mirror_upper(covariance)


@inner_kernel
def predict_covariance(
    loading: Floats,
    loading_transposed: Floats,
    noise_covariance: Floats,
    covariance: Floats,
    carried: Floats,
    joint: Floats,
) -> None:
    """Fill in the upper triangle of next period's stacked covariance. `carried` is scratch."""
    dense.multiply(carried, covariance, loading_transposed)
    dense.copy(joint, noise_covariance)
    dense.add_upper_product(joint, loading, carried)


@inner_kernel
def factorise(joint: Floats, data: Floats, rows: Floats) -> int:
    """The Cholesky rows of the observed pivots, from the upper triangle; zero rows for gaps."""
    dense.clear(rows)
    for j in range(len(data)):
        if math.isnan(data[j]):
            continue
        for column in range(j - j % WIDTH, joint.shape[1], WIDTH):
            total = load(joint, j, column)
            for i in range(j):
                total = add_scaled(total, -rows[i, j], load(rows, i, column))
            store(rows, j, column, total)
        if not rows[j, j] > _SINGULAR * joint[j, j]:
            return j
        dense.scale_row(rows, j, 1.0 / math.sqrt(rows[j, j]))
    return -1


@inner_kernel
def log_normaliser(rows: Floats) -> float:
    """The log density of data that holds no surprise."""
    total, product = 0.0, 1.0
    for j in range(len(rows)):
        if rows[j, j] > 0.0:
            total -= 0.5 * _LOG_TWO_PI
            product *= rows[j, j]
            # One logarithm serves many pivots, as long as their product stays in range.
            if not 1e-100 < product < 1e100:
                total, product = total - math.log(product), 1.0
    return total - math.log(product)


@inner_kernel
def advance_mean(
    mean: Floats,
    next_mean: Floats,
    rows: Floats,
    loading_transposed: Floats,
    data: Floats,
    surprises: Floats,
) -> float:
    """Update the mean with one period's data, predict the next, and sum the squared surprises."""
    misfit = 0.0
    for j in range(len(data)):
        if not math.isnan(data[j]):
            surprises[j] = (data[j] - mean[0, j]) / rows[j, j]
            misfit += surprises[j] ** 2
            dense.add_row(mean, 0, surprises[j], rows, j)
    dense.clear(next_mean)
    for i in range(len(loading_transposed)):
        dense.add_row(next_mean, 0, mean[0, len(rows) + i], loading_transposed, i)
    return misfit
