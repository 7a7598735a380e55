"""Models with drift, calibrated models, reported formulas and judgement on history."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import macrodesk as md
from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.errors import DataError, ScenarioError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.language.reader import read_model
from macrodesk.series.recipe import Recipe
from macrodesk.statespace.smoother import draw_history, smooth
from macrodesk.statespace.system import StateSpace
from tests.reference.make_growth_path import FILE, GROWTH, NAMES, TARGET, WITH_DRIFT, data

UNCHECKED = (
    "steady_state_model; y=0; potential=0; g=drift; gap=0; p=0; pi=target; i=target; end; "
    "steady(nocheck); estimation(diffuse_filter);"
)
RECIPE = """
[observables]
y = { series = "y" }
p = { series = "p" }
i = { series = "i" }
[outputs]
rate = { label = "Rate", unit = "%", observable = "i", shock = "e_i" }
output = { label = "Output", unit = "100 log", observable = "y", shock = "e_gap" }
[reported]
inflation = { label = "Inflation", unit = "%", formula = "p - p(-4)", shock = "e_pi" }
output_gap = { label = "Gap", unit = "%", formula = "gap", shock = "e_gap" }
real_rate = { label = "Real rate", unit = "%", formula = "i - pi" }
trend = { label = "Potential", unit = "100 log", formula = "potential" }
"""
SIGNED = {"author": "Forecasting unit", "reason": "Surveys show slack"}


def fitted(text=WITH_DRIFT, table=None, **options):
    model = DsgeModel(read_model(text), Recipe.from_toml(RECIPE, "recipe"))
    return md.estimate(model, data() if table is None else table, **options)


@pytest.fixture(scope="module")
def calibrated():
    return fitted()


def baseline(estimation, **asked):
    return estimation.forecast(md.ForecastSettings(draws=200, **asked))


def test_smoothed_states_are_dynares_with_observation_trends(calibrated):
    ours, theirs = calibrated.decomposition().variables, json.loads(FILE.read_text())
    time = np.arange(1, 41)
    removed = {"potential": GROWTH * time, "g": GROWTH, "pi": TARGET, "i": TARGET}
    for name, path in ((name, theirs[name]) for name in NAMES):
        assert ours[name].total == pytest.approx(np.add(path, removed.get(name, 0)), abs=1e-6), name
    assert np.diff(ours["potential"].trend) == pytest.approx(GROWTH)


@pytest.mark.parametrize("more", ["", UNCHECKED])
def test_the_drift_is_kept_whether_or_not_the_steady_state_is_checked(more):
    bands = baseline(fitted(WITH_DRIFT + more), horizon=40).scenarios["baseline"].bands
    assert bands["inflation"].median[-1] == pytest.approx(TARGET, abs=0.01)
    assert np.diff(bands["trend"].median)[-1] == pytest.approx(GROWTH, abs=0.01)


def test_a_drift_can_be_estimated_from_a_start_at_zero():
    text = (
        "var y; varexo e; parameters drift; model; y = y(-1) + drift + e; end; shocks; var e; "
        "stderr 0.7; end; varobs y; estimated_params; drift, normal_pdf, 0, 10; end;"
    )
    (drift,) = md.estimate(DsgeModel(read_model(text)), data(), draws=4000).summary.parameters
    assert drift.mode == pytest.approx(data().y.diff().mean(), abs=1e-3)
    assert drift.deviation == pytest.approx(0.7 / 39**0.5, rel=0.2)


def test_an_unchecked_steady_state_that_loses_a_constant_is_warned_of():
    text = (
        "var y; varexo e; model; y = 0.5*y(-1) + 1 + e; end; steady_state_model; y = 0; end; "
        "steady(nocheck); shocks; var e; stderr 1; end; varobs y; estimation(diffuse_filter);"
    )
    summary = md.estimate(
        DsgeModel(read_model(text)), data()[["i"]].set_axis(["y"], axis=1)
    ).summary
    assert any("is not a steady state" in each for each in summary.warnings)


@settings(max_examples=20)
@given(st.floats(0.1, 3), st.floats(-0.9, 0.9), st.floats(-2, 2), st.integers(1, 4))
def test_the_path_solves_the_equations_in_every_period(drift, root, weight, lag):
    equations = f"x = x(-1) + {drift} + e; z = ({root})*z(-1) + ({weight})*x(-{lag}) + 1;"
    x, z = (
        calibrated_system(read_model(f"var x z; varexo e; model; {equations} end;")).path(9).T[:2]
    )
    assert np.diff(x) == pytest.approx(drift)
    assert z[4:] == pytest.approx(root * z[3:-1] + weight * x[4 - lag : -lag] + 1, abs=1e-8)


def test_formulas_are_reported_and_a_hidden_variable_takes_a_condition(calibrated):
    closed = {"name": "closed", "conditions": [{"variable": "output_gap", "values": [0, 0]}]}
    found = baseline(calibrated, scenarios=[closed])
    assert found.variables["inflation"].history == pytest.approx(data().p.diff(4)[4:].tolist())
    assert found.variables["output_gap"].is_estimate and not found.variables["rate"].is_estimate
    assert found.scenarios["closed"].bands["output_gap"].p95[:2] == pytest.approx([0, 0], abs=1e-8)
    with pytest.raises(ScenarioError, match="follows from several"):
        baseline(calibrated, baseline={"conditions": [{"variable": "real_rate", "values": [1]}]})
    with pytest.raises(DataError, match="reports an unknown variable, 'gapp'"):
        DsgeModel(read_model(WITH_DRIFT), Recipe.from_toml(RECIPE.replace('"gap"', '"gapp"'), ""))


def test_judgement_fixes_or_softly_sets_a_hidden_state(calibrated):
    def gap(**more):
        history = [{"variable": "output_gap", "start": "2024Q4", "values": [-3]} | SIGNED | more]
        return baseline(calibrated, history=history)

    free, soft, fixed = baseline(calibrated), gap(deviation=1), gap()
    last = [each.variables["output_gap"].history[-1] for each in (free, soft, fixed)]
    assert last[0] > last[1] > last[2] == pytest.approx(-3, abs=1e-4)
    before, after = (each.scenarios["baseline"] for each in (free, fixed))
    assert after.bands["inflation"].median[3] < before.bands["inflation"].median[3]
    assert "Judgement by Forecasting unit from 2024Q4, that Gap is -3" in after.description
    for change, message in (
        ({"variable": "rate"}, "has data in 2024Q4"),
        ({"start": "2025Q1"}, "the sample from"),
    ):
        with pytest.raises(ScenarioError, match=message):
            gap(**change)


def test_a_widened_shock_is_smoothed_as_generalised_least_squares_has_it():
    periods, one = 12, np.ones((1, 1))
    sizes = np.where(np.arange(periods) == 5, 4.0, 0.0)[:, None]
    system = StateSpace(
        np.zeros(1),
        0.8 * one,
        one,
        np.zeros(1, int),
        one,
        np.zeros(1, int),
        2 * one,
        widening=sizes,
    )
    seen = np.random.default_rng(0).normal(0, 2, (periods, 1))
    lags = np.arange(periods)[:, None] - np.arange(periods)
    effects = np.tril(0.8**lags)
    variances = 1 + sizes[:, 0] ** 2 + (np.arange(periods) == 0) * 0.64 / 0.36
    prior = effects * variances @ effects.T
    gain = prior @ np.linalg.inv(prior + 2 * np.eye(periods))
    assert smooth(system, seen).variables == pytest.approx(gain @ seen)
    random = np.random.default_rng(1)
    draws = np.array([draw_history(system, seen, random).variables[:, 0] for _ in range(1500)])
    assert draws.var(axis=0) == pytest.approx((prior - gain @ prior).diagonal(), rel=0.12)


def test_a_condition_may_start_at_the_ragged_edge_and_is_no_outturn():
    table = data()
    table.loc["2024Q4", "i"] = np.nan
    conditions = [{"variable": "rate", "start": "2024Q4", "values": [9, 10]}]
    found = baseline(fitted(table=table), baseline={"conditions": conditions})
    assert found.variables["rate"].history_periods[-1] == "2024Q3"
    assert found.scenarios["baseline"].bands["rate"].p05[:2] == pytest.approx([9, 10], abs=1e-4)


def test_the_near_term_moves_the_centre_and_leaves_bands_and_scenarios_free(calibrated):
    tight = {"name": "tight", "conditions": [{"variable": "rate", "how": "add", "values": [1, 1]}]}
    near = [{"variable": "inflation", "values": [8, 9]}]
    free, taken = (
        baseline(calibrated, scenarios=[tight], near_term=n).scenarios for n in ([], near)
    )
    bands = taken["baseline"].bands["inflation"]
    assert bands.median[:2] == pytest.approx([8, 9]) and bands.p95[1] > 9.5
    effects = [each["tight"].difference["inflation"].median for each in (free, taken)]
    assert effects[1] == pytest.approx(effects[0]) and effects[0][1] < 0


def test_the_baseline_is_explained_by_its_causes_and_its_equations_terms(calibrated):
    found = baseline(calibrated, baseline={"conditions": [{"variable": "rate", "values": [9]}]})
    causes, terms = found.explanation.causes["inflation"], found.explanation.terms
    assert causes.total[-8:] == pytest.approx(found.scenarios["baseline"].bands["inflation"].median)
    assert causes.parts["Trend and starting point"][-1] == pytest.approx(TARGET, abs=0.01)
    assert terms["pi"].parts["Constant"] == pytest.approx([0.1 * TARGET] * 16)
    assert terms["pi"].parts["gap"] == pytest.approx(0.2 * np.array(terms["gap"].total))
    assert "Constant" not in terms["gap"].parts and terms["i"].total[8] == pytest.approx(9)
