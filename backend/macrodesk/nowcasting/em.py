"""Estimating the factor model by expectation and maximisation, from principal components.

A monthly series' loadings and AR(1) maximise the expected likelihood of each value given the month
before. A quarterly one's match its expected moments.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Flags, Floats
from macrodesk.nowcasting.factor_model import QUARTER, FactorModel, Moments, companion
from macrodesk.nowcasting.kalman import LAGS

# In units of a series' variance. With less of its own, one series would become the factor.
_LEAST_VARIANCE = 0.02
_LARGEST_ROOT, _RIDGE = 0.97, 1e-6
_ROOTS = np.linspace(-0.95, 0.95, 381)


class Estimated(NamedTuple):
    model: FactorModel
    log_likelihood: float
    iterations: int


def estimate_factors(
    data: Floats,
    is_quarterly: Flags,
    loads: Flags,
    blocks: Sequence[int],
    lags: int = 1,
    tolerance: float = 1e-6,
    most: int = 500,
) -> Estimated:
    """`loads[series, factor]` marks the loadings that may differ from zero, and `blocks` has each
    factor's block. It stops when the likelihood rises by less than the share `tolerance`."""
    is_linked = np.equal.outer(blocks, blocks)
    model = _from_components(data, is_quarterly, loads, lags)
    best = Estimated(model, -np.inf, 0)
    for iteration in range(1, most + 1):
        moments = model.moments(data)
        gain = moments.log_likelihood - best.log_likelihood
        best = Estimated(model, moments.log_likelihood, iteration) if gain > 0 else best
        if not gain > tolerance * abs(moments.log_likelihood):
            break
        model = _with_dynamics(model, moments, is_linked)
        model = _with_quarters(_with_months(model, moments, data, loads), moments, data, loads)
    return best


def _from_components(data: Floats, is_quarterly: Flags, loads: Flags, lags: int) -> FactorModel:
    """Each factor is the first component of what the earlier ones leave of its series."""
    left, loadings = np.nan_to_num(data) * ~is_quarterly, np.zeros(loads.shape)
    factors, is_known = np.zeros((len(data), loads.shape[1])), ~np.isnan(data)
    for j, own in enumerate(loads.T & ~is_quarterly):
        if left[:, own].any():
            direction = np.linalg.svd(left[:, own], full_matrices=False)[0][:, 0]
            factors[:, j] = factor = direction * len(data) ** 0.5
            loadings[own, j] = 0.8 * factor @ left[:, own] / (factor**2 @ is_known[:, own] + 1)
            left -= np.outer(factor, loadings[:, j]) * is_known
    variances = ((left**2).sum(axis=0) / is_known.sum(axis=0).clip(1)).clip(0.1)
    for i in np.flatnonzero(is_quarterly):
        sums = np.array([np.convolve(each, QUARTER)[: len(data)] for each in factors.T]).T
        x, y = sums[is_known[:, i]] * loads[i], data[is_known[:, i], i]
        loadings[i] = np.linalg.solve(x.T @ x + np.eye(x.shape[1]), x.T @ y)
        variances[i] = max(np.mean((y - x @ loadings[i]) ** 2), 0.1) / (QUARTER @ QUARTER)
    r = loads.shape[1]
    autoregression = 0.2 * np.eye(r, lags * r)
    return FactorModel(loadings, autoregression, np.eye(r), 0 * variances, variances, is_quarterly)


def _with_dynamics(model: FactorModel, moments: Moments, is_linked: Flags) -> FactorModel:
    r, width = model.autoregression.shape
    squares, is_used = moments.squares[1:].mean(axis=0), np.tile(is_linked, width // r)
    earlier, crossed = squares[r : r + width, r : r + width], squares[:r, r : r + width]
    slopes = _restricted(np.broadcast_to(earlier, (r, width, width)), crossed, is_used)
    covariance = (squares[:r, :r] - slopes @ crossed.T) * is_linked
    if (root := np.abs(np.linalg.eigvals(companion(slopes))).max()) > _LARGEST_ROOT:
        slopes = slopes * (_LARGEST_ROOT / root) ** (1 + np.arange(width) // r)
    covariance = (covariance + covariance.T) / 2 + _RIDGE * np.eye(r)
    return replace(model, autoregression=slopes, covariance=covariance)


def _with_months(model: FactorModel, moments: Moments, data: Floats, loads: Flags) -> FactorModel:
    r, paired = loads.shape[1], ~np.isnan(data[1:] + data[:-1])
    counts, own = paired.sum(axis=0), np.flatnonzero(paired.sum(axis=0) > 2)
    y = np.where(paired, [data[1:], data[:-1]], 0.0)[..., own]
    # The axes a and b are for this month and the one before.
    ff = paired[:, own].T @ moments.squares[1:, : 2 * r, : 2 * r].reshape(len(paired), -1)
    ff = ff.reshape(-1, 2, r, 2, r)
    yf = (y.mT @ moments.means[1:, : 2 * r]).reshape(2, -1, 2, r)
    weights = np.column_stack([np.ones(len(own)), -model.roots[own]])
    slopes = _restricted(
        np.einsum("ia,iajbk,ib->ijk", weights, ff, weights),
        np.einsum("ia,aibj,ib->ij", weights, yf, weights),
        loads[own],
    )
    crossed = np.einsum("aibj,ij->iab", yf, slopes)
    ee = np.einsum("ati,bti->iab", y, y) - crossed - crossed.mT
    ee += np.einsum("ij,iajbk,ik->iab", slopes, ff, slopes)
    loadings, roots, variances = model.loadings.copy(), model.roots.copy(), model.variances.copy()
    loadings[own] = slopes
    roots[own] = root = (ee[:, 0, 1] / (ee[:, 1, 1] + _RIDGE)).clip(-_LARGEST_ROOT, _LARGEST_ROOT)
    squares = ee[:, 0, 0] - 2 * root * ee[:, 0, 1] + root**2 * ee[:, 1, 1]
    variances[own] = (squares / counts[own]).clip(_LEAST_VARIANCE)
    return replace(model, loadings=loadings, roots=roots, variances=variances)


def _with_quarters(model: FactorModel, moments: Moments, data: Floats, loads: Flags) -> FactorModel:
    r = loads.shape[1]
    sums, (spreads, correlations) = np.kron(QUARTER, np.eye(r)), _quarterly_moments()
    common = moments.means[:, : LAGS * r] @ sums.T
    loadings, roots, variances = model.loadings.copy(), model.roots.copy(), model.variances.copy()
    for i in np.flatnonzero(model.is_quarterly):
        known = ~np.isnan(data[:, i])
        y, squares = data[known, i], moments.squares[known, : LAGS * r, : LAGS * r].mean(axis=0)
        yf = y @ common[known] / len(y)
        loadings[i] = _restricted((sums @ squares @ sums.T)[None], yf[None], loads[[i]])[0]
        variance = max(np.mean(y**2) - loadings[i] @ yf, _LEAST_VARIANCE)
        own = np.nan_to_num(data[:, i] - common @ loadings[i])
        best = np.abs(correlations - own[3:] @ own[:-3] / len(y) / variance).argmin()
        roots[i], variances[i] = _ROOTS[best], variance / spreads[best]
    return replace(model, loadings=loadings, roots=roots, variances=variances)


@cache
def _quarterly_moments() -> tuple[Floats, Floats]:
    """For each of `_ROOTS`, of a quarter's own part under unit shocks: its variance, and its
    correlation with the quarter before."""
    lags, roots = np.arange(LAGS), _ROOTS[:, None, None]
    now, before = (QUARTER @ roots ** np.abs(lags - lags[:, None] + k) @ QUARTER for k in (0, 3))
    return now / (1 - _ROOTS**2), before / now


def _restricted(squares: Floats, crossed: Floats, is_used: Flags) -> Floats:
    """Least squares for each row, from its moments, with the unused slopes at zero."""
    kept = squares * is_used[:, None] * is_used[..., None] + _RIDGE * np.eye(is_used.shape[1])
    return np.asarray(np.linalg.solve(kept, (crossed * is_used)[..., None])[..., 0])
