"""The marginal likelihood from draws."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special
from scipy.linalg import solve_triangular

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.bayes.space import Space

_TRUNCATIONS = np.linspace(0.1, 0.9, 9)


def harmonic_mean(chains: Sequence[Chain], space: Space) -> tuple[float, float]:
    """Geweke's (1999) modified harmonic mean, and its standard error across chains.

    It works in free space, where draws are nearer to normal. Each chain is weighted by a normal
    fitted to the others, since fitting it to the same draws biases the estimate downwards.
    """
    if not all(len(chain.log_densities) for chain in chains):
        return math.nan, math.nan
    frees = [space.free(chain.draws) for chain in chains]
    estimates = []
    for index, (chain, free) in enumerate(zip(chains, frees, strict=True)):
        others = np.concatenate([other for i, other in enumerate(frees) if i != index])
        heights = chain.log_densities + [space.bounded(point)[1] for point in free]
        estimates.append(_weigh(free, heights, others))
    return float(np.mean(estimates)), _standard_error(estimates)


def tempered_mean(chains: Sequence[Chain]) -> tuple[float, float]:
    """The mean of the populations' own estimates, and its standard error. NaN for plain chains."""
    estimates = [chain.log_evidence for chain in chains]
    return float(special.logsumexp(estimates)) - math.log(len(chains)), _standard_error(estimates)


def _weigh(free: Floats, heights: Floats, others: Floats) -> float:
    size = free.shape[1]
    try:
        root = np.linalg.cholesky(np.atleast_2d(np.cov(others.T)))
    except np.linalg.LinAlgError:
        return math.nan
    distances = (solve_triangular(root, (free - others.mean(axis=0)).T, lower=True) ** 2).sum(
        axis=0
    )
    normal = -(distances + size * math.log(2 * math.pi)) / 2 - np.log(root.diagonal()).sum()
    estimates = [
        math.log(share * len(free)) - special.logsumexp((normal - heights)[inside])
        for share in _TRUNCATIONS
        if (inside := distances < 2 * special.gammaincinv(size / 2, share)).sum() >= 10
    ]
    return float(np.mean(estimates)) if estimates else math.nan


def _standard_error(estimates: Sequence[float]) -> float:
    return float(np.std(estimates, ddof=1)) / math.sqrt(len(estimates))
