"""The quickest filter: for complete data, and as many shocks as observables.

Given the states at one date, the data then reveals every later shock, and the gain is constant.
The doubt about those states is put back afterwards, as a regression of the surprises on them:

    surprise[t] = first_surprise[t] - H L^t d,  with d ~ N(0, P)
    correction = (b' (I + P S)^-1 P b - log det(I + P S)) / 2

where S sums L'^t H'H L^t, and b sums L'^t H' first_surprise[t]. No matrix is updated by period.
"""

import math

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled import dense
from macrodesk.compiled.jit import kernel
from macrodesk.statespace.kalman import (
    advance_mean,
    condition_states,
    factorise,
    log_normaliser,
    predict_covariance,
)

_REVEALED = 1e-13
# Beyond these, L is explosive or the start far off, and the correction would cancel digits.
_MOST_INFORMATION = 1e7
_MOST_MISFIT_A_PERIOD = 1e5


@kernel
def run_invertible(
    loading: Floats,
    loading_transposed: Floats,
    noise_covariance: Floats,
    first_covariance: Floats,
    deviations: Floats,
    presample: int,
) -> float:
    """The log likelihood after the presample. NaN asks for another filter."""
    size, states = loading.shape
    offset, count = size - states, deviations.shape[1]
    steady_rows, rows = dense.padded(offset, size), dense.padded(offset, size)
    covariance, carried = dense.padded(states, states), dense.padded(states, size)
    gain, negative_gain = dense.padded(offset, states), dense.padded(states, offset)
    if states == 0 or factorise(noise_covariance, deviations[0], steady_rows) >= 0:
        return math.nan
    condition_states(noise_covariance, steady_rows, gain, negative_gain, covariance)
    for i in range(states):
        if not covariance[i, i] <= _REVEALED * noise_covariance[offset + i, offset + i] + 1e-28:
            return math.nan

    # The ordinary filter takes the first period, whatever its covariance, and the presample.
    joint, surprises, total = first_covariance.copy(), np.zeros(count), 0.0
    mean, next_mean, lead = np.zeros((1, size)), np.zeros((1, size)), max(presample, 1)
    for t in range(lead):
        if t:
            predict_covariance(
                loading, loading_transposed, noise_covariance, covariance, carried, joint
            )
            mean, next_mean = next_mean, mean
        if factorise(joint, deviations[t], rows) >= 0:
            return math.nan
        misfit = advance_mean(mean, next_mean, rows, loading_transposed, deviations[t], surprises)
        condition_states(joint, rows, gain, negative_gain, covariance)
        if t >= presample:
            total += log_normaliser(rows) - 0.5 * misfit
    rest = deviations[lead:]
    if len(rest):
        step = _step_matrix(loading, steady_rows, count)
        total += len(rest) * log_normaliser(steady_rows) + _fit(step, mean, covariance, rest)
    return total


@kernel
def _step_matrix(loading: Floats, rows: Floats, count: int) -> Floats:
    """[surprise[t]; state[t]] as a matrix times [data[t]; state[t-1]]."""
    size, states = loading.shape
    offset = size - states
    step = dense.padded(size, size)
    for i in range(size):
        for j in range(states):
            step[i, offset + j] = loading[i, j] if i >= offset else -loading[i, j]
    for i in range(count):
        step[i, i] = 1.0
        for j in range(i):
            dense.add_row(step, i, -rows[j, i], step, j)
        dense.scale_row(step, i, 1.0 / rows[i, i])
        for j in range(offset, size):
            dense.add_row(step, j, rows[i, j], step, i)
    return step


@kernel
def _fit(step: Floats, start: Floats, covariance: Floats, deviations: Floats) -> float:
    size, states, periods = len(step), len(covariance), len(deviations)
    offset = size - states
    forward, backward = dense.padded(size, size), dense.padded(size, states)
    dense.transpose(forward, step)
    for i in range(size):
        for j in range(states):
            backward[i, j] = step[i, offset + j]

    path, inputs, misfit = np.empty((periods, size)), start.copy(), 0.0
    for t in range(periods):
        for j in range(offset):
            inputs[0, j] = deviations[t, j] if j < deviations.shape[1] else 0.0
        dense.multiply_row(path, t, inputs, forward)
        for j in range(offset):
            misfit += path[t, j] ** 2
        for j in range(offset, size):
            inputs[0, j] = path[t, j]
    # The upper rows of `backward` are -H, so this gives -b, whose sign drops out.
    score = np.zeros((1, states))
    for t in range(periods - 1, -1, -1):
        for j in range(offset):
            inputs[0, j] = path[t, j]
        for j in range(states):
            inputs[0, offset + j] = score[0, j]
        dense.multiply_row(score, 0, inputs, backward)

    spread, weighted = dense.padded(states, states), dense.padded(states, 1)
    dense.add_product(
        spread, covariance, _information(backward[:offset], backward[offset:], periods)
    )
    information = 0.0
    for i in range(states):
        information += abs(spread[i, i])
        spread[i, i] += 1.0
        for j in range(states):
            weighted[i, 0] += covariance[i, j] * score[0, j]
    is_tame = information < _MOST_INFORMATION and misfit < _MOST_MISFIT_A_PERIOD * periods
    if not is_tame or not dense.solve_in_place(spread, weighted, states):
        return math.nan
    for i in range(states):
        misfit += math.log(abs(spread[i, i])) - score[0, i] * weighted[i, 0]
    return -0.5 * misfit


@kernel
def _information(seen: Floats, closed_loop: Floats, periods: int) -> Floats:
    """S, by doubling along the binary digits of the number of periods."""
    states = len(closed_loop)
    transposed, product = dense.padded(states, states), dense.padded(states, states)
    seen_transposed, block = dense.padded(states, len(seen)), dense.padded(states, states)
    dense.transpose(seen_transposed, seen)
    dense.add_product(block, seen_transposed, seen)
    power, total = closed_loop.copy(), dense.padded(states, states)
    is_empty = True
    while periods:
        dense.transpose(transposed, power)
        if periods & 1:
            if is_empty:
                dense.copy(total, block)
            else:
                dense.multiply(product, total, power)
                dense.copy(total, block)
                dense.add_upper_product(total, transposed, product)
                dense.mirror_upper(total)
            is_empty = False
        periods >>= 1
        if periods:
            dense.multiply(product, block, power)
            dense.add_upper_product(block, transposed, product)
            dense.mirror_upper(block)
            dense.multiply(product, power, power)
            power, product = product, power
    return total
