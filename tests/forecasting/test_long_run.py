"""Trends that move to a long-run rate, their doubt, and an oil price that does not change."""

import numpy as np
import pytest

import macrodesk as md
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from tests.examples import OIL_RECIPE, oil_model, oil_table

MOVING = OIL_RECIPE.replace('"flat"', '"no_change"').replace(
    'trend = "drift"', 'long_run = "median"'
)
# Growth of 4% a year ends in a slump, and oil in a spike.
TABLE = oil_table()
TABLE.loc["2013Q1":, "gdp"] *= np.exp(-0.03 * np.arange(1, 9))
TABLE.loc["2014Q4", "brent"] = 130


def forecaster(recipe, **settings):
    problem = oil_model(recipe).problem(TABLE)
    settings = md.ForecastSettings(horizon=24, **settings)
    return StateSpaceForecaster(problem, settings), problem.posterior.initial


def central(recipe, **settings):
    made, point = forecaster(recipe, **settings)
    return made.central(point)


def test_growth_returns_to_its_usual_rate_and_oil_stays_where_it_is():
    before, after = central(OIL_RECIPE), central(MOVING)
    old, new = (each.scenarios["baseline"].paths for each in (before, after))
    assert old["growth"][-1] < 1 and old["brent"][-1] < 100
    assert new["growth"][-1] == pytest.approx(after.trends["gap"].long_run, abs=0.05)
    usual = 100 * TABLE.gdp.pct_change(4)[-40:].median()
    assert after.trends["gap"].long_run == pytest.approx(usual, abs=0.01)
    assert new["brent"] == pytest.approx([130] * 24)


def test_the_analyst_sets_the_long_run_rate():
    found = central(OIL_RECIPE, long_run={"gap": 2})
    assert found.scenarios["baseline"].paths["growth"][-1] == pytest.approx(2, abs=0.05)
    assert (found.trends["gap"].chosen, found.trends["gap"].long_run) == (True, pytest.approx(2))
    with pytest.raises(ValueError, match="both 'trends' and 'long_run'"):
        md.ForecastSettings(long_run={"gap": 2}, trends={"gap": 1})


def test_the_bands_allow_for_the_trend_and_conditions_still_hold():
    widths = []
    cheap = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}
    for recipe in (OIL_RECIPE, MOVING):
        made, point = forecaster(recipe, scenarios=[cheap])
        found = made.run(np.tile(point, (1000, 1)), lambda _: None).scenarios
        bands = found["baseline"].bands
        widths.append(np.log(bands["gdp"].p95[-1] / bands["gdp"].p05[-1]))
        assert found["cheap"].bands["brent"].p95 == pytest.approx([40] * 24)
    assert widths[1] > 1.03 * widths[0]
    assert bands["brent"].median == pytest.approx([130] * 24, rel=0.025)


def test_the_azerbaijan_baseline_is_credible_in_2021(shared_data):
    problem = md.load_model("azerbaijan_dsge").problem(
        md.read_data(shared_data / "azerbaijan_quarterly.csv")
    )
    assert problem.checks_before_sampling().warnings == []
    made = StateSpaceForecaster(problem, md.ForecastSettings(horizon=20))
    found = made.central(problem.posterior.initial)
    assert found.variables["non_oil_gdp_growth"].history[-1] == pytest.approx(2.9, abs=0.05)
    paths = found.scenarios["baseline"].paths
    assert paths["brent"] == pytest.approx([60.8] * 20, abs=0.1)
    for name in ("consumption_growth", "government_spending_growth", "non_oil_gdp_growth"):
        assert 2 < paths[name][-1] < 7
