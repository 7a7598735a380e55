"""The linear pool: a mixture of the models' forecast distributions."""

import numpy as np
from scipy import special

from macrodesk.arrays import Floats, Indices
from macrodesk.validation.scores import LEVELS, log_density, percentile

# With fewer past scores than this, the weights stay equal.
_FEWEST_SCORES = 2


def pool_weights(quantiles: Floats, known: Floats, targets: Indices, rule: str) -> Floats:
    """`[origin, model]`, for one variable and horizon.

    `quantiles[origin, model, level]` forecast the periods `targets[origin]`. The outturns as they
    stood at each origin are `known[origin, period]`, with NaN for those still to come.
    """
    is_made = np.isfinite(quantiles[..., 0])
    weights = is_made.astype(float)
    for now in range(len(quantiles) if rule != "equal" else 0):
        mine, due = np.flatnonzero(is_made[now]), np.flatnonzero(targets[:now] < known.shape[1])
        past, outturns = quantiles[due][:, mine], known[now, targets[due], None]
        scored = np.isfinite(outturns - past[..., 0]).all(axis=1)
        if len(mine) and np.count_nonzero(scored) >= _FEWEST_SCORES:
            weights[now, mine] = _by_score(past[scored], outturns[scored], rule)
    totals = weights.sum(axis=1, keepdims=True)
    return np.asarray(weights / np.where(totals > 0, totals, 1.0))


def mixture(quantiles: Floats, weights: Floats) -> Floats:
    """The quantiles of the mixture of `quantiles[model, level]`, or NaN if there is no weight."""
    used = weights > 0
    if not used.any():
        return np.full(len(LEVELS), np.nan)
    values, masses = quantiles[used].ravel(), np.repeat(weights[used], len(LEVELS)) / len(LEVELS)
    order = np.argsort(values, kind="stable")
    return np.asarray(np.interp(LEVELS, masses[order].cumsum() - masses[order] / 2, values[order]))


def mixture_density(densities: Floats, weights: Floats) -> Floats:
    """In logs, over the last axis."""
    with np.errstate(divide="ignore"):
        terms = np.where(weights > 0, densities + np.log(weights), -np.inf)
    return np.asarray(special.logsumexp(terms, axis=-1))


def _by_score(past: Floats, outturns: Floats, rule: str) -> Floats:
    """The mean log score, unlike the sum, does not hand one model all the weight in time."""
    if rule == "log_score":
        return np.asarray(special.softmax(np.nan_to_num(log_density(past, outturns).mean(axis=0))))
    return np.asarray(1 / np.maximum(((outturns - percentile(past, 50)) ** 2).mean(axis=0), 1e-200))
