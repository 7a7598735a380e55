"""The factor model's filter and smoother. Their cost is linear in the number of series.

A monthly series' own AR(1) is not in the state. With s the month of its previous value,

    y[t] - rho^(t-s) y[s] = loadings @ (f[t] - rho^(t-s) f[s]) + noise

and the noise is independent across series and months. All of a month's values then collapse to a
few observations of the factors (Jungbacker and Koopman 2015). Only a quarterly series, or one with
a gap longer than the factors' lags, is *carried*: its own part is in the state.
"""

import math
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Flags, Floats, Indices
from macrodesk.compiled.jit import kernel

# The state has the factors of so many months, which is what a quarter's growth spans.
LAGS = 5
_LOG_2PI = math.log(2 * math.pi)


class FactorSystem(NamedTuple):
    """The state begins with the factors, month by month from the latest. The transition is sparse:
    `values` at `rows` and `columns`. `design[i]` observes the series `carried[i]` exactly."""

    loadings: Floats
    roots: Floats
    variances: Floats
    is_carried: Flags
    carried: Indices
    design: Floats
    rows: Indices
    columns: Indices
    values: Floats
    shock_covariance: Floats


class Filtered(NamedTuple):
    """By month: the predicted state, and then each observation's terms for the smoother."""

    log_likelihood: float
    means: Floats
    covariances: Floats
    counts: Indices
    designs: Floats
    gains: Floats
    surprises: Floats
    precisions: Floats


@kernel
def _collapse(
    system: FactorSystem, data: Floats, t: int, z: Floats, y: Floats
) -> tuple[int, float]:
    """Writes observations with unit noise that say the same of the factors as the month's values.
    It gives their number, and what the likelihood lacks."""
    r = system.loadings.shape[1]
    size, row = LAGS * r, np.zeros(2 * r)
    information, score, constant = np.zeros((size, size)), np.zeros(size), 0.0
    for i in range(data.shape[1]):
        if system.is_carried[i] or math.isnan(data[t, i]):
            continue
        lag, decay, value = 1, 0.0, data[t, i]
        for back in range(1, min(LAGS, t + 1)):
            if not math.isnan(data[t - back, i]):
                lag, decay = back, system.roots[i] ** back
                value -= decay * data[t - back, i]
                break
        variance = system.variances[i] * (1 - decay**2) / (1 - system.roots[i] ** 2)
        constant -= 0.5 * (_LOG_2PI + math.log(variance) + value**2 / variance)
        for a in range(r):
            row[a], row[r + a] = system.loadings[i, a], -decay * system.loadings[i, a]
        for a in range(2 * r):
            if row[a] != 0.0:
                weight, at = row[a] / variance, a + (lag - 1) * r * (a >= r)
                score[at] += weight * value
                for b in range(r):
                    information[at, b] += weight * row[b]
                    information[at, lag * r + b] += weight * row[r + b]
    least, count = 1e-12 * np.diag(information), 0
    for a in range(size):
        if information[a, a] <= least[a]:
            continue
        root = math.sqrt(information[a, a])
        for b in range(a, size):
            z[count, b] = information[a, b] / root
        y[count] = score[a] / root
        for b in range(a, size):
            score[b] -= z[count, b] * y[count]
            for c in range(a, size):
                information[b, c] -= z[count, b] * z[count, c]
        constant += 0.5 * (_LOG_2PI + y[count] ** 2)
        count += 1
    return count, constant


@kernel
def _sandwich(rows: Indices, columns: Indices, values: Floats, matrix: Floats) -> Floats:
    """A @ matrix @ A' for a sparse A and a symmetric matrix."""
    size = len(matrix)
    half, whole = np.zeros((size, size)), np.zeros((size, size))
    for k in range(len(values)):
        for j in range(size):
            half[j, rows[k]] += values[k] * matrix[columns[k], j]
    for k in range(len(values)):
        for j in range(size):
            whole[rows[k], j] += values[k] * half[columns[k], j]
    return whole


@kernel
def run_filter(
    system: FactorSystem, data: Floats, first: int, mean: Floats, covariance: Floats
) -> Filtered:
    """From the month `first`, whose predicted state is given. It takes one value at a time."""
    periods, size = len(data) - first, len(mean)
    most = LAGS * system.loadings.shape[1] + len(system.carried)
    means, covariances = np.empty((periods, size)), np.empty((periods, size, size))
    designs, gains = np.zeros((periods, most, size)), np.zeros((periods, most, size))
    surprises, precisions = np.zeros((periods, most)), np.zeros((periods, most))
    counts, total = np.zeros(periods, np.int64), 0.0
    mean, covariance = mean.copy(), covariance.copy()
    for t in range(periods):
        means[t], covariances[t] = mean, covariance
        noisy, constant = _collapse(system, data, first + t, designs[t], surprises[t])
        count, total = noisy, total + constant
        for k in range(len(system.carried)):
            value = data[first + t, system.carried[k]]
            if not math.isnan(value):
                designs[t, count] = system.design[k]
                surprises[t, count] = value
                count += 1
        counts[t] = count
        for k in range(count):
            z, gain, variance = designs[t, k], gains[t, k], 1.0 * (k < noisy)
            for a in range(size):
                if z[a] != 0.0:
                    surprises[t, k] -= z[a] * mean[a]
                    for b in range(size):
                        gain[b] += z[a] * covariance[a, b]
            for a in range(size):
                variance += z[a] * gain[a]
            precision = 1 / variance
            precisions[t, k] = precision
            total -= 0.5 * (_LOG_2PI + math.log(variance) + surprises[t, k] ** 2 * precision)
            for a in range(size):
                step = gain[a] * precision
                mean[a] += step * surprises[t, k]
                for b in range(size):
                    covariance[a, b] -= step * gain[b]
        ahead = np.zeros(size)
        for k in range(len(system.values)):
            ahead[system.rows[k]] += system.values[k] * mean[system.columns[k]]
        mean = ahead
        covariance = _sandwich(system.rows, system.columns, system.values, covariance)
        covariance += system.shock_covariance
    return Filtered(total, means, covariances, counts, designs, gains, surprises, precisions)


@kernel
def run_smoother(system: FactorSystem, filtered: Filtered, whole: bool) -> tuple[Floats, Floats]:
    """Each month's mean of the state, and if `whole` the N of its covariance P - P N P."""
    periods, size = filtered.means.shape
    means, kept = filtered.means.copy(), np.zeros((periods * whole, size, size))
    r, n, pull = np.zeros(size), np.zeros((size, size)), np.zeros(size)
    for t in range(periods - 1, -1, -1):
        for k in range(filtered.counts[t] - 1, -1, -1):
            z, gain = filtered.designs[t, k], filtered.gains[t, k]
            precision, step = filtered.precisions[t, k], filtered.surprises[t, k]
            for a in range(size):
                step -= gain[a] * r[a]
            for a in range(size):
                r[a] += z[a] * step * precision
            if not whole:
                continue
            own, pull[:] = precision, 0.0
            for a in range(size):
                for b in range(size):
                    pull[b] += n[a, b] * gain[a] * precision
            for a in range(size):
                own += gain[a] * precision * pull[a]
            for a in range(size):
                for b in range(size):
                    n[a, b] += z[a] * (own * z[b] - pull[b]) - pull[a] * z[b]
        for a in range(size):
            for b in range(size):
                means[t, b] += filtered.covariances[t, a, b] * r[a]
        before = np.zeros(size)
        for k in range(len(system.values)):
            before[system.columns[k]] += system.values[k] * r[system.rows[k]]
        r = before
        if whole:
            kept[t] = n
            n = _sandwich(system.columns, system.rows, system.values, n)
    return means, kept


@kernel
def expected_residuals(residuals: Floats, roots: Floats) -> Floats:
    """Each AR(1)'s mean in its gaps, given its values on either side."""
    filled, periods = residuals.copy(), len(residuals)
    for i in range(len(roots)):
        before = -1
        for after in range(periods + 1):
            if after < periods and math.isnan(residuals[after, i]):
                continue
            for t in range(before + 1, after):
                left = roots[i] ** (t - before) if before >= 0 else 0.0
                right = roots[i] ** (after - t) if after < periods else 0.0
                value = left * (1 - right**2) * residuals[before, i] if before >= 0 else 0.0
                value += right * (1 - left**2) * residuals[after, i] if after < periods else 0.0
                filled[t, i] = value / (1 - (left * right) ** 2)
            before = after
    return filled
