"""Tests of the residuals: normality, serial correlation, ARCH and heteroskedasticity."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.design import basis_of
from macrodesk.equations.least_squares import chi_squared
from macrodesk.equations.results import HypothesisTest


def normality(residuals: Floats) -> HypothesisTest:
    from statsmodels.stats.stattools import jarque_bera

    statistic, p_value, *_ = jarque_bera(residuals / residuals.std())
    return HypothesisTest.of(
        "Jarque-Bera",
        statistic,
        p_value,
        "chi-squared(2)",
        "The residuals are not normal, as when a few are outliers, so small-sample p-values and "
        "normal bands are rough.",
        "There is no sign that the residuals are other than normal.",
    )


def serial_correlation(
    residuals: Floats, regressors: Floats, instruments: Floats, lags: int
) -> HypothesisTest:
    """The score test of lagged residuals, with zeros before the sample.

    It is Breusch and Godfrey's nR² where the regressors are their own instruments. statsmodels
    has that case, but not the general one (Godfrey, 1994).
    """
    count = len(residuals)
    past = np.column_stack([np.pad(residuals, (lag, 0))[:count] for lag in range(1, lags + 1)])
    reach = basis_of(np.hstack([instruments, past]))
    explained = [
        np.sum((basis_of(reach.T @ each).T @ (reach.T @ residuals)) ** 2)
        for each in (np.hstack([regressors, past]), regressors)
    ]
    statistic = float(count * (explained[0] - explained[1]) / (residuals @ residuals))
    return HypothesisTest.of(
        "Breusch-Godfrey",
        statistic,
        *chi_squared(statistic, lags),
        f"The residuals are serially correlated up to lag {lags}, so classical standard errors "
        "are wrong.",
        f"There is no sign of serial correlation up to lag {lags}.",
    )


def changing_volatility(residuals: Floats, lags: int) -> HypothesisTest | None:
    """Engle's test is Koenker's, with the lagged squares as regressors."""
    squares = np.lib.stride_tricks.sliding_window_view(residuals**2, lags + 1)
    return _of_variance(
        "ARCH",
        residuals[lags:],
        squares[:, :-1],
        "Large residuals come in clusters, so bands are too narrow in rough times.",
        f"There is no sign that large residuals cluster, up to lag {lags}.",
    )


def heteroskedasticity(residuals: Floats, instruments: Floats) -> HypothesisTest | None:
    """Koenker's nR². An endogenous regressor moves with the residuals in any case, so after 2SLS
    the instruments stand in for the regressors."""
    return _of_variance(
        "Breusch-Pagan-Godfrey",
        residuals,
        instruments,
        "The residuals' variance changes with the regressors, so classical standard errors are "
        "wrong.",
        "There is no sign that the residuals' variance changes with the regressors.",
    )


def _of_variance(
    title: str, residuals: Floats, drivers: Floats, if_rejected: str, if_not: str
) -> HypothesisTest | None:
    from statsmodels.stats.diagnostic import het_breuschpagan

    is_varying = np.ptp(drivers, axis=0) > 1e-12 * np.abs(drivers).max(axis=0)
    varying = basis_of((drivers - drivers.mean(axis=0))[:, is_varying])
    degrees, squares = varying.shape[1], residuals**2
    if not 0 < degrees < len(residuals) - 2 or np.ptp(squares) <= 1e-12 * squares.max():
        return None
    regressors = np.column_stack([np.ones(len(residuals)), varying])
    statistic, p_value, *_ = het_breuschpagan(residuals / np.sqrt(squares.mean()), regressors)
    return HypothesisTest.of(
        title, statistic, p_value, f"chi-squared({degrees})", if_rejected, if_not
    )
