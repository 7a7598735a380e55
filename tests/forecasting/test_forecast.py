import numpy as np
import pytest
from scipy.stats import norm

from macrodesk import Condition, ForecastSettings, Scenario, estimate
from macrodesk.errors import MacrodeskError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.forecasting.export import forecast_csv
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from macrodesk.language.reader import read_model
from macrodesk.series.recipe import Recipe
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table, simulated_observables

LINKED = DsgeModel(read_model(OIL_MODEL), Recipe.from_toml(OIL_RECIPE, "recipe"))


@pytest.fixture(scope="module")
def estimation():
    return estimate(LINKED, oil_table(), draws=4000)


def forecast(estimation, *conditions, **settings):
    scenario = Scenario(name="test", conditions=[Condition(**fields) for fields in conditions])
    return estimation.forecast(ForecastSettings(scenarios=[scenario], draws=200, **settings))


def test_a_scenario_with_no_conditions_equals_the_baseline(estimation):
    scenarios = forecast(estimation).scenarios
    assert scenarios["test"].bands == scenarios["baseline"].bands


def test_a_conditioned_path_holds_exactly_and_leaves_the_rest_uncertain(estimation):
    result = forecast(
        estimation, {"variable": "brent", "values": [90, None, 20], "start": "2015Q2", "hold": True}
    )
    scenario, baseline = result.scenarios["test"], result.scenarios["baseline"]
    brent = scenario.bands["brent"]
    for band in (brent.p05, brent.p95):
        np.testing.assert_allclose([band[1], *band[3:]], [90, 20, 20, 20, 20, 20], rtol=1e-10)
    assert brent.p05[2] < brent.p95[2] - 10
    # The path is a surprise, so the quarter before it is the baseline's.
    assert scenario.bands["growth"].median[0] == baseline.bands["growth"].median[0]
    assert scenario.bands["growth"].p95[4] < baseline.bands["growth"].p05[4]
    assert "2015Q4" in scenario.warnings[0]
    assert "e_oil" in scenario.description


def test_growth_is_on_the_published_level_a_year_earlier(estimation):
    result = forecast(estimation, {"variable": "gdp", "values": [200], "shocks": ["e_gap"]})
    expected = 100 * (200 / oil_table().gdp["2014Q1"] - 1)
    assert result.scenarios["test"].bands["growth"].median[0] == pytest.approx(expected)


def test_a_ragged_edge_gets_bands_inside_the_sample():
    table = oil_table()
    table.loc["2014Q3":, "gdp"] = np.nan
    result = forecast(estimate(LINKED, table, draws=1000))
    assert result.variables["growth"].periods[:3] == ["2014Q3", "2014Q4", "2015Q1"]
    assert result.variables["brent"].periods[0] == "2015Q1"
    bands = result.scenarios["baseline"].bands["growth"]
    assert bands.p05[0] < bands.p95[0] - 1


def test_bands_hold_parameter_state_and_shock_uncertainty():
    """For y = level + AR(1), observed with an error, each part has a closed form."""
    model = read_model(
        "var y x; varexo e; parameters level; level = 0;"
        "model; x = 0.9*x(-1) + e; y = level + x; end; varobs y;"
        "shocks; var e = 1; var y = 4; end; estimated_params; level, normal_pdf, 0, 9; end;"
    )
    problem = DsgeProblem(DsgeModel(model), simulated_observables(model, 80))
    forecaster = StateSpaceForecaster(problem, ForecastSettings(horizon=60))

    def variances(levels):
        bands = forecaster.run(levels[:, None], lambda _: None).scenarios["baseline"].bands["y"]
        return (np.subtract(bands.p95, bands.p05) / (2 * norm.ppf(0.95))) ** 2

    predicted = np.roots([1, 4 * (1 - 0.81) - 1, -4]).max()
    assert predicted > 2, "of which 1 is next period's shock, and the rest the state"
    known = variances(np.zeros(3000))
    assert known[0] == pytest.approx(predicted + 4, rel=0.08)
    assert known[-1] == pytest.approx(1 / 0.19 + 4, rel=0.08)
    uncertain = variances(np.random.default_rng(0).normal(0, 3, 3000))
    assert uncertain[-1] == pytest.approx(1 / 0.19 + 4 + 9, rel=0.08)


def test_a_variable_with_no_shock_of_its_own_gets_the_strongest(estimation):
    scenario = {"name": "test", "conditions": [{"variable": "growth", "values": [1]}]}
    found = estimation.preview(ForecastSettings(scenarios=[scenario]))
    assert found.conditionable["growth"].shock == "e_oil"
    assert found.scenarios["test"].paths["growth"][0] == pytest.approx(1)
    assert list(found.scenarios["test"].shocks.paths) == ["e_oil"]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ([{"variable": "brent", "values": [-40]}], "must be positive"),
        ([{"variable": "brent", "values": [40], "start": "2014Q4"}], "outside the forecast"),
        ([{"variable": "brent", "values": [40] * 9}], "outside the forecast"),
        ([{"variable": "brent", "values": [40]}] * 2, "2015Q1 is conditioned twice"),
        ([{"variable": "brent", "values": [40], "shocks": ["e_gap"]}], "cannot move"),
        ([{"variable": "brent", "values": [40], "shocks": ["e_oyl"]}], "Did you mean 'e_oil'"),
    ],
)
def test_impossible_conditions_are_refused_by_name(estimation, conditions, message):
    with pytest.raises(MacrodeskError, match=f"Scenario 'test'.*{message}"):
        forecast(estimation, *conditions)


def test_the_decomposition_adds_up_to_the_data(estimation):
    parts = estimation.decomposition().variables["gap"]
    total = np.sum([*parts.shocks.values(), parts.initial_conditions, parts.measurement_error], 0)
    np.testing.assert_allclose(
        total + parts.steady_state, estimation.problem.observables.gap, atol=1e-12
    )


def test_response_bands_are_the_posterior_of_the_shock_size(estimation):
    size = next(row for row in estimation.summary.parameters if row.name == "stderr e_oil")
    bands = estimation.responses().bands["e_oil"]["oil"]
    impact = [bands.p05[0], bands.median[0], bands.p95[0]]
    assert impact == pytest.approx([size.p05, size.median, size.p95], rel=0.03)


def test_a_model_far_calmer_than_the_data_is_flagged():
    text = OIL_MODEL.replace("stderr e_oil, inv_gamma_pdf, 0.05, inf;", "")
    linked = DsgeModel(read_model(text.replace("stderr 0.1;", "stderr 0.03;")), LINKED.recipe)
    warnings = estimate(linked, oil_table(), draws=1000).summary.warnings
    assert any("too narrow, for Oil price" in warning for warning in warnings)


def test_a_name_is_never_a_spreadsheet_formula():
    recipe = Recipe.from_toml(OIL_RECIPE.replace("outputs.gdp", 'outputs."=1+1"'), "recipe")
    result = forecast(estimate(DsgeModel(LINKED.model, recipe), oil_table(), draws=1000))
    assert b"\nbaseline,'=1+1,2015Q1," in forecast_csv(result)
