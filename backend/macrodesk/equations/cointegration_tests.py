"""Whether a relation between levels holds in the long run."""

import warnings

import numpy as np
from scipy import fft

from macrodesk.arrays import Flags, Floats
from macrodesk.equations.design import first_dependent
from macrodesk.equations.fully_modified import FullyModified, fully_modified
from macrodesk.equations.kernels import Smoothing
from macrodesk.equations.results import HypothesisTest
from macrodesk.equations.settings import RegressionSettings

MOST_REGRESSORS = 12
_SIMULATED_VALUES, _FEWEST_DRAWS, _MOST_DRAWS, _BATCH = 2_000_000, 1_000, 10_000, 100
_TABLES = "arch's simulated tables"
_STATIONARY = "The residuals return to their mean, so the series are cointegrated."
_WANDERING = "The residuals may have a unit root, so there is no evidence of cointegration."


def residual_unit_roots(
    target: Floats, stochastic: Floats, trend: str, smoothing: Smoothing
) -> dict[str, HypothesisTest]:
    """`trend` is arch's code for the deterministic terms. The lags are BIC's choice."""
    from arch.unitroot.cointegration import engle_granger, phillips_ouliaris

    target, stochastic = target / target.std(), stochastic / stochastic.std(axis=0)
    with warnings.catch_warnings():
        # It warns of critical values for short samples, and only the p-values are used.
        warnings.simplefilter("ignore")
        found = {
            "engle_granger": ("Engle-Granger", engle_granger(target, stochastic, trend)),
            "phillips_ouliaris": (
                "Phillips-Ouliaris",
                phillips_ouliaris(
                    target,
                    stochastic,
                    trend,
                    kernel=smoothing.library_name,
                    bandwidth=smoothing.bandwidth,
                ),
            ),
        }
    return {
        name: HypothesisTest.of(title, it.stat, it.pvalue, _TABLES, _STATIONARY, _WANDERING, True)
        for name, (title, it) in found.items()
    }


def known_relation(target: Floats, trend: str) -> HypothesisTest:
    """With no slope estimated, cointegration is a plain question of a unit root."""
    from arch.unitroot import ADF

    found = ADF(target / target.std(), trend=trend, method="bic")
    return HypothesisTest.of(
        "Augmented Dickey-Fuller",
        found.stat,
        found.pvalue,
        "MacKinnon's tables",
        _STATIONARY,
        _WANDERING,
        True,
    )


def instability(found: FullyModified, draws: int | None = None) -> HypothesisTest:
    """Hansen's (1992) Lc.

    Its null distribution is simulated on these very regressors and this kernel, with normal
    errors. So it suits any dummies and drifts, and a short sample, as his tables do not.
    """
    basis, smoothing, count = found.basis, found.fit.smoothing, len(found.basis)
    assert smoothing is not None and found.fit.long_run_variance
    statistic = np.sum(found.scores.cumsum(axis=0) ** 2) / count / found.fit.long_run_variance
    weights = np.array(smoothing.estimator(basis).kernel_weights)
    weights[1:] *= 2
    draws = draws or max(
        min(_SIMULATED_VALUES // count, _MOST_DRAWS) // 1_000 * 1_000, _FEWEST_DRAWS
    )
    random, larger, batches = np.random.default_rng(0), 0, -(-draws // _BATCH)
    for _ in range(batches):
        errors = random.standard_normal((_BATCH, count))
        errors -= errors @ basis @ basis.T
        covariances = fft.irfft(np.abs(fft.rfft(errors, 2 * count)) ** 2)[:, : len(weights)]
        sums = sum(np.sum((errors * column).cumsum(axis=1) ** 2, axis=1) for column in basis.T)
        larger += int(np.sum(sums >= statistic * (covariances @ weights)))
    return HypothesisTest.of(
        "Hansen instability",
        statistic,
        (larger + 1) / (batches * _BATCH + 1),
        f"simulated, {batches * _BATCH:,} draws",
        "The coefficients drift over the sample, which speaks against cointegration.",
        "The coefficients are stable over the sample, as they are under cointegration.",
    )


def added_trends(
    target: Floats,
    regressors: Floats,
    is_stochastic: Flags,
    settings: RegressionSettings,
) -> HypothesisTest | None:
    """Park's (1990) test, of the next two powers of time that the equation lacks."""
    time, wider, count = np.linspace(0, 1, len(target)), regressors, regressors.shape[1]
    for power in range(1, 7):
        tried = np.column_stack([wider, time**power])
        is_new = first_dependent(tried, np.linalg.norm(tried, axis=0)) is None
        wider = tried if is_new and wider.shape[1] < count + 2 else wider
    if not count < wider.shape[1] < len(target) - 2:
        return None
    flags = np.pad(is_stochastic, (0, wider.shape[1] - count))
    fit = fully_modified(target, wider, flags, settings).fit
    return HypothesisTest.of(
        "Park added variables",
        *fit.wald(list(range(count, wider.shape[1]))),
        "Trends that should be idle are significant, which speaks against cointegration.",
        "Added trends explain nothing, as under cointegration.",
    )
