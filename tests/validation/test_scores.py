import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from macrodesk.validation.pooling import mixture, mixture_density, pool_weights
from macrodesk.validation.scores import LEVELS, crps, log_density, mean_test, percentile


def normal(mean, deviation):
    return stats.norm(mean, deviation).ppf(LEVELS)


@given(st.floats(-50, 50), st.floats(0.01, 20), st.floats(-5, 5))
def test_scores_of_a_normal_forecast_have_their_closed_forms(mean, deviation, z):
    quantiles, outturn = normal(mean, deviation), np.array(mean + z * deviation)
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5
    assert crps(quantiles, outturn) == pytest.approx(deviation * exact, rel=2e-3)
    assert log_density(quantiles, outturn) == pytest.approx(
        stats.norm(mean, deviation).logpdf(outturn), abs=5e-3
    )


@pytest.mark.parametrize("horizon", [1, 2, 4])
def test_diebold_mariano_is_a_corrected_robust_t_test(horizon):
    losses = np.convolve(
        np.random.default_rng(horizon).normal(0.2, 1, 50), np.ones(horizon), "valid"
    )
    options = {"maxlags": horizon - 1, "kernel": "uniform", "use_correction": False}
    count = len(losses)
    plain = sm.OLS(losses, np.ones(count)).fit(cov_type="HAC", cov_kwds=options).tvalues[0]
    statistic = plain * np.sqrt((count + 1 - 2 * horizon + horizon * (horizon - 1) / count) / count)
    expected = statistic, 2 * stats.t(count - 1).sf(abs(statistic))
    assert mean_test(losses, horizon) == pytest.approx(expected)


def test_too_few_or_equal_losses_give_no_test():
    assert np.isnan([mean_test(np.arange(7.0), 4), mean_test(np.zeros(30), 1)]).all()


@given(st.floats(0.05, 0.95), st.floats(-3, 3), st.floats(0.5, 2))
def test_the_pool_is_the_mixture_of_its_members(weight, mean, deviation):
    members, weights = (
        np.array([normal(0, 1), normal(mean, deviation)]),
        np.array([weight, 1 - weight]),
    )
    laws = stats.norm([0, mean], [1, deviation])
    for per_cent in (5, 50, 95):
        share = weights @ laws.cdf(percentile(mixture(members, weights), per_cent))
        assert share == pytest.approx(per_cent / 100, abs=2e-3)
    found = mixture_density(log_density(members, np.array(0.4)), weights)
    assert found == pytest.approx(np.log(weights @ laws.pdf(0.4)), abs=5e-3)


def test_weights_use_only_the_outturns_known_at_each_origin():
    quantiles = np.tile([normal(1, 1), normal(2, 1)], (6, 1, 1))
    quantiles[5, 1] = np.nan
    known = np.where(np.arange(6) <= np.arange(6)[:, None], 0.0, np.nan)
    two_ahead = np.arange(6) + 2
    by_errors = pool_weights(quantiles, known, two_ahead, "inverse_mse")[:, 0]
    assert by_errors == pytest.approx([0.5, 0.5, 0.5, 0.8, 0.8, 1])
    by_scores = pool_weights(quantiles, known, two_ahead, "log_score")[3, 0]
    assert by_scores == pytest.approx(1 / (1 + np.exp(-1.5)), abs=1e-3)
