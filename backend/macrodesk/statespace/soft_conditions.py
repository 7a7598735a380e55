"""Drawing the values that soft conditions take."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from macrodesk.arrays import Floats

_SWEEPS = 60


class Targets(NamedTuple):
    """Each is `[draw, row]`. A row has a value, seen with a `noise` that may be zero, or else it
    has NaN there and lies between `low` and `high`."""

    values: Floats
    noise: Floats
    low: Floats
    high: Floats


def draw_targets(
    targets: Targets,
    drawn: Floats,
    centre: Floats,
    covariance: Floats,
    random: np.random.Generator | None,
) -> Floats:
    """Turns `drawn[draw, row]`, a draw from N(centre, covariance), into one given the targets.

    A value v that is seen with noise is a measurement: with V the covariance, D the noise's
    variance and e a draw of the noise, the draw moves by V (V + D)^-1 (v + e - drawn).

    A draw that already keeps to its ranges stays as it is. The others are drawn again by Gibbs
    sampling. With no `random` there is no noise, and each step takes the median.
    """
    is_ranged = np.isnan(targets.values[0])
    seen, ranged = np.flatnonzero(~is_ranged), np.flatnonzero(is_ranged)
    if len(seen):
        noise, values = targets.noise[:, seen], targets.values[:, seen]
        errors = noise * random.standard_normal(noise.shape) if random else 0.0
        joint = covariance[:, seen[:, None], seen] + noise[..., None] ** 2 * np.eye(len(seen))
        gain = np.linalg.solve(joint, covariance[:, seen]).mT
        drawn = drawn + (gain @ (values + errors - drawn[:, seen])[..., None])[..., 0]
        centre = centre + (gain @ (values - centre[:, seen])[..., None])[..., 0]
        covariance = covariance - gain @ covariance[:, seen]
    if len(ranged):
        precision = np.asarray(np.linalg.inv(covariance[:, ranged[:, None], ranged]), float)
        low, high, free = targets.low[:, ranged], targets.high[:, ranged], drawn[:, ranged]
        inside = _within(free.clip(low, high), centre[:, ranged], precision, low, high, random)
        is_kept = ((low <= free) & (free <= high)).all(axis=1, keepdims=True)
        change = np.where(is_kept, 0.0, inside - free)
        drawn = drawn + (covariance[:, :, ranged] @ precision @ change[..., None])[..., 0]
    return np.where(~is_ranged & (targets.noise == 0), targets.values, drawn)


def _within(
    start: Floats,
    centre: Floats,
    precision: Floats,
    low: Floats,
    high: Floats,
    random: np.random.Generator | None,
) -> Floats:
    """Each sweep moves every row alone, and then along each axis of the untruncated normal, which
    mixes well where the rows are strongly correlated."""
    count, size = start.shape
    axes = np.linalg.inv(np.linalg.cholesky(precision))
    alone = np.eye(size) / np.sqrt(np.diagonal(precision, axis1=1, axis2=2))[..., None]
    # Along each of these, the normal has a standard deviation of one.
    directions = np.concatenate([alone, axes], axis=1)
    pulls = directions @ precision
    values = start.copy()
    for _ in range(_SWEEPS if size > 1 else 1):
        for direction, pull in zip(directions.swapaxes(0, 1), pulls.swapaxes(0, 1), strict=True):
            with np.errstate(divide="ignore", invalid="ignore"):
                down, up = (low - values) / direction, (high - values) / direction
            least = np.where(direction > 0, down, np.where(direction < 0, up, -np.inf)).max(axis=1)
            most = np.where(direction > 0, up, np.where(direction < 0, down, np.inf)).min(axis=1)
            mean = (pull * (centre - values)).sum(axis=1)
            shares = np.asarray(random.random(count) if random else np.full(count, 0.5))
            step = mean + _truncated_normal(least - mean, most - mean, shares)
            values = (values + step.clip(least, most)[:, None] * direction).clip(low, high)
    return values


def _truncated_normal(low: Floats, high: Floats, shares: Floats) -> Floats:
    """Worked out in the lower tail and in logs, which stays exact far from the mean."""
    sign = np.where(low > -high, -1.0, 1.0)
    low, high = np.minimum(sign * low, sign * high), np.maximum(sign * low, sign * high)
    shares = shares.clip(1e-16, 1 - 1e-16)
    mass = np.logaddexp(np.log1p(-shares) + log_ndtr(low), np.log(shares) + log_ndtr(high))
    return np.asarray(sign * ndtri_exp(np.minimum(mass, -1e-17)))
