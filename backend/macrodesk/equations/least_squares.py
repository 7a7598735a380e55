"""OLS and 2SLS with each kind of standard error, by linearmodels."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from macrodesk.arrays import Floats
from macrodesk.equations.design import basis_of
from macrodesk.equations.kernels import Smoothing
from macrodesk.equations.settings import RegressionSettings


@dataclass(frozen=True)
class Fit:
    """`degrees` of freedom are infinite where the distribution is the normal."""

    coefficients: Floats
    covariance: Floats
    residuals: Floats
    degrees: float
    smoothing: Smoothing | None = None
    long_run_variance: float | None = None

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.maximum(self.covariance.diagonal(), 0.0))

    @property
    def sigma(self) -> float:
        count = len(self.residuals) - len(self.coefficients)
        return float(np.sqrt(self.residuals @ self.residuals / count))

    @property
    def p_values(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(
                2 * special.stdtr(self.degrees, -np.abs(self.coefficients / self.errors))
            )

    def wald(self, places: list[int]) -> tuple[float, float, str]:
        """That these coefficients are all zero: the statistic, its p-value and distribution."""
        scale = np.where(self.errors[places] > 0, self.errors[places], 1.0)
        ratios, count = self.coefficients[places] / scale, len(places)
        correlations = self.covariance[np.ix_(places, places)] / np.outer(scale, scale)
        statistic = max(float(ratios @ np.linalg.pinv(correlations, hermitian=True) @ ratios), 0.0)
        if np.isinf(self.degrees):
            return statistic, *chi_squared(statistic, count)
        ratio = statistic / count
        return (
            ratio,
            float(special.fdtrc(count, self.degrees, ratio)),
            f"F({count}, {self.degrees:g})",
        )


def chi_squared(statistic: float, degrees: int) -> tuple[float, str]:
    """The p-value, and the distribution's name."""
    return float(special.chdtrc(degrees, max(statistic, 0.0))), f"chi-squared({degrees})"


def least_squares(
    target: Floats,
    regressors: Floats,
    settings: RegressionSettings,
    instruments: Floats | None = None,
) -> Fit:
    """Variances divide by the degrees of freedom, as in EViews, gretl and Stata's `small`."""
    from linearmodels.iv import IV2SLS

    count, width = regressors.shape
    if not width:
        return Fit(np.zeros(0), np.zeros((0, 0)), target, count)
    # Orthonormal columns spare the library's normal equations any loss of digits.
    sizes = np.linalg.norm(regressors, axis=0)
    basis, triangle = np.linalg.qr(regressors / sizes)
    reach = basis if instruments is None else basis_of(instruments)
    model = (
        IV2SLS(target, basis, None, None)
        if instruments is None
        else IV2SLS(target, None, basis, reach)
    )
    smoothing = None
    with np.errstate(divide="ignore", invalid="ignore"):
        kind = "robust" if settings.errors == "robust" else "unadjusted"
        found = model.fit(cov_type=kind, debiased=True)
        if settings.errors == "hac":
            scores = _scores(reach @ (reach.T @ (regressors / sizes)), found.resids.to_numpy())
            smoothing = Smoothing.chosen(settings, scores)
            options = {"kernel": smoothing.library_name, "bandwidth": smoothing.bandwidth}
            found = model.fit(cov_type="kernel", debiased=True, **options)
    back = linalg.solve_triangular(triangle, np.eye(width)) / sizes[:, None]
    return Fit(
        back @ found.params.to_numpy(),
        back @ found.cov.to_numpy() @ back.T,
        found.resids.to_numpy(),
        count - width,
        smoothing,
    )


def _scores(regressors: Floats, residuals: Floats) -> Floats:
    """Those that a bandwidth is chosen on: not the constant's, nor a dummy's, which are zero."""
    scores = regressors * residuals[:, None]
    is_live = np.abs(scores).max(axis=0) > 1e-9 * np.abs(residuals).max()
    is_varying = np.ptp(regressors, axis=0) > 1e-9
    return scores[:, is_live & (is_varying | ~(is_live & is_varying).any())]
