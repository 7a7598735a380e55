from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from statsmodels.tsa.statespace.sarimax import SARIMAX

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.language.reader import read_model
from macrodesk.statespace.chandrasekhar import run_chandrasekhar
from macrodesk.statespace.invertible import run_invertible
from macrodesk.statespace.likelihood import deviations_of, filter_deviations, log_likelihood
from macrodesk.statespace.responses import decompose
from macrodesk.statespace.smoother import draw_history, simulate, smooth
from macrodesk.statespace.stacked import stack
from tests.statespace.twins import JointNormal, random_system


@st.composite
def systems_with_data(draw, gaps=(0, 0.02, 0.3), periods=30):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    states, observed = draw(st.integers(0, 9)), draw(st.integers(1, 6))
    system = random_system(random, 10, states, observed, errors=draw(st.booleans()))
    data = simulate(system, periods, random).observables(system)
    data[random.random(data.shape) < draw(st.sampled_from(gaps))] = np.nan
    return system, data


@given(systems_with_data(), st.integers(0, 3))
def test_the_likelihood_is_the_joint_density(case, presample):
    system, data = case
    joint, training = JointNormal(system, len(data)), data.copy()
    training[presample:] = np.nan
    expected = joint.log_density(data) - joint.log_density(training)
    assert log_likelihood(system, data, presample) == pytest.approx(expected, abs=1e-6)


@given(systems_with_data(gaps=[0], periods=300))
def test_chandrasekhar_recursions_match_the_ordinary_filter(case):
    system, data = case
    stacked, deviations, quick = stack(system), deviations_of(system, data), np.empty(len(data))
    assert run_chandrasekhar(
        stacked.loading_transposed, stacked.first_covariance, deviations, quick
    )
    np.testing.assert_allclose(quick, filter_deviations(stacked, deviations)[1], atol=1e-6)


@given(st.integers(0, 10**6), st.integers(0, 9), st.integers(1, 6), st.integers(0, 3))
def test_the_constant_gain_filter_matches_the_ordinary_one(seed, states, observed, presample):
    random = np.random.default_rng(seed)
    system = random_system(random, 10, states, observed, errors=False)
    # A large direct effect of each shock on one observable lets the data reveal it.
    impact = system.impact[:, 1:].copy()
    impact[system.observed] += 200 * np.eye(observed)
    impact[np.setdiff1d(system.states, system.observed)] /= 50
    system = replace(system, impact=impact, shock_covariance=system.shock_covariance[1:, 1:])
    stacked = stack(system)
    deviations = deviations_of(system, simulate(system, 200, random).observables(system))
    quick = run_invertible(*stacked[:4], deviations, presample)
    assume(not np.isnan(quick))
    assert quick == pytest.approx(
        filter_deviations(stacked, deviations)[1][presample:].sum(), abs=1e-6
    )


@given(systems_with_data())
def test_smoothing_is_gaussian_conditioning_and_adds_up_to_the_data(case):
    system, data = case
    joint = JointNormal(system, len(data))
    mean, _ = joint.given(data)
    smoothed = smooth(system, data)
    np.testing.assert_allclose(smoothed.shocks, joint.shocks @ mean, atol=1e-6)
    np.testing.assert_allclose(smoothed.variables, joint.variables @ mean, atol=1e-6)

    parts = decompose(system, smoothed)
    explained = parts.by_shock.sum(axis=1) + parts.initial + system.steady_state
    known = ~np.isnan(data)
    total = explained[:, system.observed] + smoothed.errors
    np.testing.assert_allclose(total[known], data[known], atol=1e-7)


def test_drawn_histories_keep_the_data_and_have_the_conditional_spread():
    random = np.random.default_rng(1)
    system = random_system(random, 5, 3, 2)
    data = simulate(system, 6, random).observables(system)
    data[-2:, 0] = np.nan
    draws = [draw_history(system, data, random) for _ in range(3000)]
    np.testing.assert_allclose(draws[0].observables(system)[:-2], data[:-2], atol=1e-10)

    joint = JointNormal(system, len(data))
    mean, covariance = joint.given(data)
    for period in (0, -1):
        rows = joint.variables[period]
        deviation = np.sqrt(np.diag(rows @ covariance @ rows.T))
        drawn = np.array([draw.variables[period] for draw in draws])
        np.testing.assert_allclose(drawn.std(axis=0), deviation, rtol=0.05)
        assert (np.abs(drawn.mean(axis=0) - rows @ mean) < 0.08 * deviation).all()


def test_an_arma_likelihood_matches_statsmodels():
    model = read_model(
        "var y; varexo e; model; y = 1.2*y(-1) - 0.4*y(-2) + e + 0.5*e(-1); end;"
        "shocks; var e = 2; end; varobs y;"
    )
    system = calibrated_system(model)
    data = simulate(system, 200, np.random.default_rng(0)).observables(system)
    data[[3, 150, 199]] = np.nan
    expected = SARIMAX(data, order=(2, 0, 1)).loglike([1.2, -0.4, 0.5, 2])
    assert log_likelihood(system, data) == pytest.approx(expected, abs=1e-7)
