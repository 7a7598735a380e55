"""Each sampler against data that is simulated from known parameters."""

import numpy as np
import pytest
from scipy.special import digamma
from statsmodels.tsa.arima_process import arma_generate_sample
from statsmodels.tsa.statespace.sarimax import SARIMAX

from macrodesk.statistical import gibbs
from macrodesk.statistical.arima import DEGREES, Filtering, run_filter, sample_arima
from macrodesk.statistical.components import Component, Known, Regression
from macrodesk.statistical.system import System, Term, Variable, paired_places


def autoregression(shocks, root):
    return arma_generate_sample([1, -root], [1], len(shocks), distrvs=lambda size: shocks)


def assert_within(draws, true):
    low, high = np.percentile(draws, [0.5, 99.5], axis=0)
    assert (low < true).all() and (true < high).all(), (low, true, high)


def test_the_mixture_has_the_moments_of_a_log_chi_square():
    shares, means, variances = gibbs.MIXTURE
    mean = shares @ means
    assert (shares.sum(), mean) == pytest.approx((1, digamma(0.5) + np.log(2)), abs=1e-3)
    assert shares @ (variances + means**2) - mean**2 == pytest.approx(np.pi**2 / 2, abs=0.01)


def test_trend_inflation_recovers_pass_through_trend_seasons_volatility_and_tails():
    random, periods = np.random.default_rng(1), 900
    volatility = np.log(0.2**2) + autoregression(random.normal(0, 0.19, periods), 0.962)
    scale, currency = np.exp(volatility / 2), random.normal(0, 2, periods)
    trend = autoregression(0.15 * scale * random.standard_normal(periods), 0.5 ** (1 / 60))
    seasons = np.resize(0.3 * np.cos(np.arange(12) * np.pi / 6), periods)
    changes = 0.4 + 0.12 * currency + trend + seasons + scale * random.standard_t(5, periods)
    changes[random.choice(periods, 30)] = np.nan
    known, parts = [Known("currency", currency, 0, 0.2)], [Component("trend", 5, 0.2)]
    found = Regression(changes, 12, (), (0, 1), parts, known, True).sample({}, 1500, random)
    draws = dict(zip(found.names, found.draws.T, strict=True))
    true = {"currency": 0.12, "constant": 0.4, "trend's share of variance": 0.15**2}
    true |= {
        "log variance": np.log(0.2**2),
        "volatility of volatility": 0.19,
        "degrees of freedom": 5,
    }
    assert_within(np.array([draws[name] for name in true]).T, list(true.values()))
    assert draws["currency"].std() < 0.01
    for column, path, least in zip(
        found.means.T, (trend, volatility, seasons), (0.9, 0.75, 0.98), strict=True
    ):
        assert np.corrcoef(column, path)[0, 1] > least


def test_a_bvar_recovers_its_coefficients_and_responses_despite_outliers():
    random, periods = np.random.default_rng(2), 600
    oil = 10 * random.standard_normal(periods)
    drift = autoregression(0.05 * random.standard_normal(periods), 0.5 ** (1 / 20))
    growth = autoregression(0.5 + drift + 0.03 * oil + 0.5 * random.standard_t(3.5, periods), 0.4)
    variables = {n: Variable(v.cumsum(), v) for n, v in {"oil": oil, "growth": growth}.items()}
    terms = [Term("growth", 1, 1, 0, 0.5), Term("oil", 0, 0, 0, 0.1), Term("oil", 1, 2, 0, 0.1)]
    regressions = {
        "oil": Regression(oil, 4),
        "growth": Regression(growth, 4, terms, (0, 1), [Component("trend", 5, 0.2)]),
    }
    system = System(
        variables, {n: r.sample(variables, 1000, random) for n, r in regressions.items()}
    )
    assert_within(system.equations["growth"].draws[:, :4], [0.4, 0.03, 0, 0.5])
    effect = system.effects({"oil": np.eye(1, 20)}, paired_places(500))["growth"]
    assert_within(effect[:, -1:], [0.03 / (1 - 0.4)])
    assert effect[:, -1].std() < 0.01


def test_the_arima_recovers_its_parameters(monkeypatch):
    monkeypatch.setattr("macrodesk.statistical.arima._HALF_LIFE", 1e9)
    random = np.random.default_rng(3)
    shocks = 0.3 * random.standard_t(DEGREES, 1500)
    moving = np.convolve([1, -0.25], np.r_[1, np.zeros(11), -0.75])
    ar = np.convolve([1, -0.7], np.r_[1, np.zeros(11), -1])
    changes = arma_generate_sample(ar, moving, len(shocks), distrvs=lambda size: shocks)
    draws = sample_arima(changes, 12, 12, 1000, random).draws
    assert draws.mean(axis=0) == pytest.approx([0.7, -0.25, -0.75, np.log(0.3)], abs=0.09)


def test_without_outliers_the_arima_forecasts_as_statsmodels_does():
    changes = np.resize([2.0, -1, 0.5, 1], 120) + np.random.default_rng(4).normal(0, 0.5, 120)
    point, state = np.array([0.5, -0.2, -0.7, 0.0]), np.zeros(6)
    run_filter(changes, Filtering(4), point, state, np.zeros(len(changes)))
    equation = sample_arima(changes, 4, 4, 1, np.random.default_rng(0), fixed=point[None])
    theirs = SARIMAX(changes, order=(1, 0, 1), seasonal_order=(0, 1, 1, 4)).filter([*point[:3], 1])
    assert state[0] + state[1] == pytest.approx(theirs.forecast(1)[0], abs=1e-3)
    assert equation.future(np.zeros(1, int), 8, None)[0][0] == pytest.approx(
        theirs.forecast(8), abs=0.02
    )
