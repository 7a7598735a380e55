"""Phillips and Hansen's (1990) fully modified OLS.

arch has it too, but takes no dummies or higher trends, and keeps the scores that Hansen's test
needs to itself. The tests hold this to arch's results.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from macrodesk.arrays import Flags, Floats
from macrodesk.equations.design import residuals_on
from macrodesk.equations.kernels import Smoothing
from macrodesk.equations.least_squares import Fit
from macrodesk.equations.settings import RegressionSettings
from macrodesk.errors import EstimationError


@dataclass(frozen=True)
class FullyModified:
    """`basis` spans the regressors from the second period, and `scores` are in its terms."""

    fit: Fit
    basis: Floats
    scores: Floats


def fully_modified(
    target: Floats, regressors: Floats, is_stochastic: Flags, settings: RegressionSettings
) -> FullyModified:
    """With u the OLS residuals and v the changes in the detrended stochastic regressors,

    b = (Z'Z)^-1 (Z'y+ - T bias),  y+ = y - v O22^-1 O21,  bias = L12 - O12 O22^-1 L22,
    where O is the long-run covariance of (u, v), and L its one-sided part.
    """
    sizes = np.linalg.norm(regressors, axis=0)
    scaled = regressors / sizes
    changes = np.diff(residuals_on(scaled[:, is_stochastic], scaled[:, ~is_stochastic]), axis=0)
    innovations = np.column_stack([residuals_on(target, scaled)[1:], changes])
    smoothing = Smoothing.chosen(settings, innovations)
    found = smoothing.estimator(innovations).cov
    long_run, one_sided = np.asarray(found.long_run), np.asarray(found.one_sided)
    loading = np.linalg.lstsq(long_run[1:, 1:], long_run[1:, 0])[0]
    bias = np.zeros(len(sizes))
    bias[is_stochastic] = one_sided[0, 1:] - loading @ one_sided[1:, 1:]

    basis, triangle = np.linalg.qr(scaled[1:])
    if len(basis) <= len(sizes) or np.abs(triangle.diagonal()).min() < 1e-9:
        raise EstimationError(
            "FMOLS spends the first period on a difference, and without it the terms cannot be "
            "told apart. Use more data, or leave out a dummy for that period."
        )
    back = linalg.solve_triangular(triangle, np.eye(len(sizes)))
    modified, bias = target[1:] - changes @ loading, back.T @ bias
    weights = basis.T @ modified - len(basis) * bias
    variance = max(float(long_run[0, 0] - loading @ long_run[1:, 0]), 0.0)
    back = back / sizes[:, None]
    coefficients = back @ weights
    fit = Fit(
        coefficients,
        variance * back @ back.T,
        target - regressors @ coefficients,
        np.inf,
        smoothing,
        variance,
    )
    return FullyModified(fit, basis, basis * (modified - basis @ weights)[:, None] - bias)
