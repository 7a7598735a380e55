"""Conditions on the periods that a series lacks before the first forecast period."""

import numpy as np
import pytest

import macrodesk as md
from macrodesk.errors import ScenarioError
from macrodesk.forecasting.ragged_edge import effects_of_gaps
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace
from tests.country.economy import by_quarter
from tests.country.test_projection_model import QPM
from tests.country.test_projection_model import fitted as fitted_qpm

JUDGED = {"author": "The desk", "reason": "A flash estimate"}


def late_gdp():
    table = by_quarter()
    table.loc["2024Q3":, "real_gdp"] = np.nan
    return table


@pytest.fixture(scope="module", params=["pool", QPM, "bvar"])
def model(request):
    return fitted_qpm(late_gdp(), model=request.param)


def on_growth(**more):
    return {"variable": "gdp_growth", "start": "2024Q3"} | more


def test_any_scenario_sets_the_edge_and_the_future_follows(model):
    scenarios = [
        {"name": "weak", "conditions": [on_growth(values=[-1, -2, -2])]},
        {"name": "added", "conditions": [on_growth(values=[1], how="add")]},
        {"name": "judged", "judgement": [on_growth(values=[1], **JUDGED)]},
        {"name": "soft", "conditions": [on_growth(values=[-1], deviation=0.5)]},
        {"name": "ranged", "conditions": [on_growth(low=[-1], high=[0])]},
    ]
    found = model.forecast(md.ForecastSettings(draws=200, scenarios=scenarios))
    variable = found.variables["gdp_growth"]
    assert (variable.history_periods[-1], variable.periods[0]) == ("2024Q2", "2024Q3")
    bands = {name: each.bands["gdp_growth"] for name, each in found.scenarios.items()}
    assert bands["weak"].p05[:3] == pytest.approx([-1, -2, -2])
    assert bands["weak"].p95[:3] == pytest.approx([-1, -2, -2])
    for name in ("added", "judged"):
        change = found.scenarios[name].difference["gdp_growth"]
        assert change.p05[0] == pytest.approx(1) and change.median[1] > 0.3
        parts = found.scenarios[name].contributions["gdp_growth"].parts
        assert parts["ragged edge"][0] == pytest.approx(1)
    assert -1 <= bands["soft"].median[0] < bands["baseline"].median[0]
    assert -1 - 1e-9 <= bands["ranged"].p05[0] < bands["ranged"].p95[0] <= 1e-9
    assert "no data from 2024Q3" in found.scenarios["weak"].description


def test_a_scenario_keeps_or_replaces_the_baselines_edge(model):
    other = {"name": "other", "conditions": [on_growth(values=[4])]}
    oil = {"name": "oil", "conditions": [{"variable": "brent", "values": [60]}]}
    baseline = {"conditions": [on_growth(values=[1, 2])]}
    found = model.preview(md.ForecastSettings(baseline=baseline, scenarios=[other, oil]))
    paths = {name: each.paths["gdp_growth"][:2] for name, each in found.scenarios.items()}
    assert paths["baseline"] == paths["oil"] == pytest.approx([1, 2], abs=1e-4)
    assert paths["other"] == pytest.approx([4, 2], abs=1e-4)


def test_data_is_not_replaced(model):
    scenario = {"name": "late", "conditions": [on_growth(start="2024Q2", values=[1])]}
    with pytest.raises(ScenarioError, match="starts after its series' last value"):
        model.preview(md.ForecastSettings(scenarios=[scenario]))


def test_the_effects_are_those_of_having_the_data():
    random = np.random.default_rng(0)
    system = StateSpace(
        np.array([1.0, 2.0]),
        np.array([[0.8, 0.1], [0.2, 0.5]]),
        np.array([[1.0, 0.0], [0.5, 1.0]]),
        np.arange(2),
        np.eye(2),
        np.arange(2),
        np.zeros((2, 2)),
    )
    data = random.normal(size=(12, 2))
    gaps, missing = [(10, 1), (11, 1)], data.copy()
    missing[10:, 1] = np.nan
    effects, covariance = effects_of_gaps(system, missing, gaps, np.arange(2), 3)
    before, after = (
        smooth(system, np.pad(each, ((0, 3), (0, 0)), constant_values=np.nan)).variables
        for each in (missing, data)
    )
    surprises = after[10:12, 1] - before[10:12, 1]
    assert before + np.tensordot(surprises, effects, 1) == pytest.approx(after)
    assert 0.9 < covariance[0, 0] < 1 < covariance[1, 1]
