"""The factor model against statsmodels' DynamicFactorMQ, and against known parameters."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrodesk.nowcasting.em import estimate_factors
from macrodesk.nowcasting.factor_model import FactorModel
from tests.nowcasting.panels import factor_data, in_statsmodels, parameters_of


def is_last(count, quarterly=1):
    return np.arange(count) >= count - quarterly


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.integers(1, 3), st.integers(1, 3), st.sampled_from([0, 0.1, 0.5]))
def test_likelihood_and_expectations_are_statsmodels(seed, blocks, lags, missing):
    random, (data, loads) = np.random.default_rng(seed), factor_data(6, 60, seed, blocks)
    data[random.random(data.shape) < missing] = np.nan
    data[np.arange(60) % 3 < 2, -2], data[:20, 0], data[-4:, 1:] = np.nan, np.nan, np.nan
    slopes = np.hstack([np.diag(random.uniform(-0.3, 0.3, blocks)) for _ in range(lags)])
    model = FactorModel(
        random.normal(size=loads.shape) * loads,
        slopes,
        np.diag(random.uniform(0.5, 2, blocks)),
        random.uniform(-0.9, 0.9, 7),
        random.uniform(0.1, 1, 7),
        is_last(7, 2),
    )
    theirs = in_statsmodels(data, loads, lags, 2)
    found = theirs.smooth(parameters_of(model, theirs))
    assert model.log_likelihood(data) == pytest.approx(found.llf, abs=1e-7)
    assert model.expected(data) == pytest.approx(
        found.smoother_results.smoothed_forecasts.T, abs=1e-7
    )


def test_estimation_recovers_the_parameters_and_fits_no_worse_than_statsmodels():
    data, loads = factor_data(12, 360, seed=3)
    found = estimate_factors(data, is_last(13), loads, [0])
    model = found.model
    assert model.autoregression[0, 0] == pytest.approx(0.6, abs=0.1)
    assert model.variances[:-1] == pytest.approx(0.49, abs=0.15)
    # Its `fit` also estimates the first state, so its own figure is of another likelihood.
    theirs = in_statsmodels(data, loads).fit(disp=False, maxiter=30).params
    assert found.log_likelihood > in_statsmodels(data, loads).loglike(theirs) - 1


def test_more_series_than_months():
    data, loads = factor_data(80, 39)
    known, data[-1, -1] = data[-1, -1], np.nan
    model = estimate_factors(data, is_last(81), loads, [0]).model
    assert model.expected(data)[-1, -1] == pytest.approx(known, abs=1.5)
