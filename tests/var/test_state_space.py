"""What a VAR gets from the shared state space."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import macrodesk as md
from macrodesk.families.autoregression.forecast import free_paths
from macrodesk.forecasting.dynamics import settling_times
from macrodesk.statespace.smoother import smooth
from tests.examples import var_table
from tests.var.test_least_squares import TABLE, estimated, point_of


@given(st.integers(1, 3), st.lists(st.tuples(st.integers(0, 59), st.integers(0, 2)), max_size=3))
@settings(max_examples=6)
def test_the_decomposition_adds_up_to_the_data(lags, gaps):
    table = var_table(60).cumsum()
    for gap in gaps:
        table.iloc[gap] = np.nan
    estimation = estimated(md.Bvar(lags=lags), table, draws=1000)
    estimation.__dict__["analysed"] = estimation.var_draws(10)
    found = estimation.decomposition()
    for name, parts in found.variables.items():
        total = np.sum([parts.initial_conditions, *parts.shocks.values()], axis=0)
        data = table[name].to_numpy()[-len(total) :]
        np.testing.assert_allclose(total[~np.isnan(data)], data[~np.isnan(data)], atol=1e-6)


def test_smoothed_shocks_are_the_orthogonalised_residuals():
    data, point = TABLE.to_numpy(), point_of(TABLE, 2)
    residuals = (
        data[2:] - np.hstack([data[1:-1], data[:-2], np.ones((118, 1))]) @ point.coefficients[0]
    )
    shocks = smooth(point.system(0, data[:2]), data[2:]).shocks
    np.testing.assert_allclose(shocks @ point.impact[0].T, residuals, atol=1e-8)


def test_a_ragged_edge_is_drawn_given_the_series_that_are_known():
    table, point = TABLE.copy(), point_of(TABLE, 2)
    table.iloc[-1, 1:] = np.nan
    subject = estimated(md.Var(lags=2), table).subject
    paths, _ = free_paths(subject, point.spread(2000), 1, np.random.default_rng(0))
    mean = np.append(TABLE.to_numpy()[[-2, -3]], 1) @ point.coefficients[0]
    covariance = point.impact[0] @ point.impact[0].T
    slope = covariance[0] / covariance[0, 0]
    np.testing.assert_allclose(
        paths[:, -2].mean(0), mean + slope * (table.oil.iloc[-1] - mean[0]), atol=0.07
    )
    np.testing.assert_allclose(
        paths[:, -2].var(0), covariance.diagonal() - slope * covariance[0], rtol=0.1, atol=1e-9
    )


def test_a_condition_on_exogenous_oil_moves_the_rest_by_its_responses():
    estimation = estimated(md.Bvar(exogenous=["oil"], variables=["growth"], lags=2))
    scenarios = [
        md.Scenario(name=name, conditions=[md.Condition(variable="oil", values=[price])])
        for name, price in (("low", 45), ("high", 55))
    ]
    found = estimation.forecast(md.ForecastSettings(scenarios=scenarios)).scenarios
    assert found["low"].bands["oil"].p05[0] == found["low"].bands["oil"].p95[0] == pytest.approx(45)
    responses = estimation.responses(8).bands["e_oil"]
    expected = 10 * np.array(responses["growth"].median) / responses["oil"].median[0]
    change = np.subtract(found["high"].bands["growth"].median, found["low"].bands["growth"].median)
    np.testing.assert_allclose(change, expected, atol=0.15)


def test_time_to_settle():
    steps = np.arange(200)
    paths = np.array([0.5**steps, -(0.9**steps), 0 * steps, 1 + 0 * steps]).T
    assert settling_times(paths).tolist() == [4, 22, 0, np.inf]


def test_volatility_is_that_of_a_long_sample():
    table = var_table(2000)
    deviations = estimated(md.Bvar(lags=2), table).dynamics().deviations
    assert [each.median for each in deviations.values()] == pytest.approx(
        list(table.std()), rel=0.02
    )


@pytest.mark.parametrize("form", [md.Var(lags=2), md.Bvar(lags=2)])
@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_no_result_depends_on_another_series_units(form, scale):
    plain, scaled = (
        estimated(form, TABLE.assign(oil=k * TABLE.oil), draws=1000) for k in (1, scale)
    )
    shares = [each.variances(8).shares["growth"]["e_oil"] for each in (plain, scaled)]
    assert shares[1] == pytest.approx(shares[0], rel=1e-3)
    before, after = plain.dynamics(), scaled.dynamics()
    assert after.settling == before.settling
    assert after.deviations["growth"].median == pytest.approx(
        before.deviations["growth"].median, rel=1e-3
    )
