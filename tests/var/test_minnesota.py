import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.tsa.api import VAR, AutoReg

import macrodesk as md
from macrodesk.families.autoregression.minnesota import Minnesota
from macrodesk.var.regression import complete_rows
from tests.examples import var_table

TABLE = var_table(60)
PLAIN = {"sum_of_coefficients": "off", "initial_observation": "off"}


def fitted(table=TABLE, draws=None, **form):
    return md.estimate(md.load_var(md.Bvar(lags=2, **form)), table, draws=draws).fit


def one_at_a_time(rows, mean, variance, scale, degrees):
    """The textbook update of a normal-inverse-Wishart, and each row's Student t density."""
    size, densities = len(scale), []
    for x, y in ((row[:-size], row[-size:]) for row in rows):
        spread, miss, free = 1 + x @ variance @ x, y - x @ mean, degrees - size + 1
        densities.append(stats.multivariate_t(shape=scale * spread / free, df=free).logpdf(miss))
        gain = variance @ x / spread
        mean, scale = mean + np.outer(gain, miss), scale + np.outer(miss, miss) / spread
        variance, degrees = variance - spread * np.outer(gain, gain), degrees + 1
    return np.array(densities), mean, variance, scale, degrees


def textbook(data, tightness, sums, initial):
    variances = np.array([AutoReg(column[1:], 1).fit().ssr for column in data.T]) / (len(data) - 4)
    prior = np.diag([*(tightness**2 / variances), *(tightness**2 / 4 / variances), 1e6])
    level = data[:2].mean(axis=0)
    alone = np.hstack([np.diag(level)] * 2 + [np.zeros((3, 1)), np.diag(level)]) / sums
    together = np.array([[*level, *level, 1, *level]]) / initial
    rows = np.vstack([alone, together, complete_rows(data, 2)])
    densities, *posterior = one_at_a_time(rows, np.eye(7, 3), prior, np.diag(variances), 5)
    return densities[4:].sum(), *posterior


@given(st.floats(0.05, 2), st.floats(0.3, 5), st.floats(0.3, 5))
@settings(max_examples=10)
def test_the_marginal_likelihood_is_the_product_of_predictive_densities(tightness, sums, initial):
    fit = fitted(
        draws=1000, tightness=tightness, sum_of_coefficients=sums, initial_observation=initial
    )
    evidence, mean, *_ = textbook(TABLE.to_numpy(), tightness, sums, initial)
    assert fit.log_evidence == pytest.approx(evidence, abs=1e-4)
    np.testing.assert_allclose(fit.point, mean, atol=1e-5)


def test_the_draws_have_the_posteriors_moments():
    draws = fitted(draws=40_000, tightness=0.4, sum_of_coefficients=2, initial_observation=1).draws
    _, mean, variance, scale, degrees = textbook(TABLE.to_numpy(), 0.4, 2, 1)
    covariance = scale / (degrees - 4)
    np.testing.assert_allclose((draws.impact @ draws.impact.mT).mean(axis=0), covariance, rtol=0.01)
    assert not np.triu(draws.impact, 1).any()
    expected = np.kron(variance, covariance)
    sizes = np.sqrt(expected.diagonal())
    flat = (draws.coefficients - mean).reshape(len(draws), -1) / sizes
    np.testing.assert_allclose(
        flat.T @ flat / len(flat), expected / np.outer(sizes, sizes), atol=0.03
    )


def test_the_limits_of_each_prior():
    loose = fitted(tightness=1e4, **PLAIN).point
    np.testing.assert_allclose(
        loose, np.roll(VAR(TABLE.to_numpy()).fit(2).params, -1, 0), atol=2e-3
    )
    tight = fitted(tightness=1e-5, persistence={"growth": 0.5}, **PLAIN).point
    np.testing.assert_allclose(tight[:6], np.eye(6, 3) * [1, 0.5, 1], atol=1e-6)
    unit_roots = fitted(tightness=1, sum_of_coefficients=1e-4, initial_observation="off").point
    np.testing.assert_allclose(unit_roots[:3] + unit_roots[3:6], np.eye(3), atol=1e-5)
    resting = fitted(tightness=1, sum_of_coefficients="off", initial_observation=1e-4).point
    level = TABLE[:2].mean().to_numpy()
    np.testing.assert_allclose([*level, *level, 1] @ resting, level, atol=1e-4)


@pytest.mark.parametrize("exogenous", [0, 1])
def test_no_other_tightness_has_a_higher_marginal_likelihood(exogenous):
    fit = fitted(exogenous=["oil"] * exogenous)
    prior = Minnesota(TABLE.to_numpy(), 2, np.ones(3), exogenous)
    for name, value in fit.hyperparameters.items():
        for other in np.clip(value * np.array([0.1, 0.8, 1.25, 10]), 0.01, 5):
            assert prior.update(fit.hyperparameters | {name: other})[1] < fit.log_evidence + 1e-4


def test_the_marginal_likelihood_finds_which_series_is_exogenous():
    table = var_table(400)
    summaries = {
        name: md.estimate(
            md.load_var(md.Bvar(lags=2, exogenous=[name], variables=list(table))), table
        ).summary
        for name in ("oil", "inflation")
    }
    comparison = md.compare_models(summaries)
    assert (comparison.estimator, comparison.models[0].probability > 0.999) == ("exact", True)


def test_a_large_mean_does_not_bind_the_constant():
    form = {"tightness": 0.5, "persistence": {"growth": 0}, **PLAIN}
    near, far = (fitted(TABLE.assign(growth=TABLE.growth + k), **form).point for k in (0, 1e6))
    np.testing.assert_allclose(far[:6], near[:6], atol=0.01)
