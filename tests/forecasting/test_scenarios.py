"""What an analyst can ask, and gets back, from every kind of model."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk import Bvar, Condition, DsgeVar, ForecastSettings, MacrodeskError, estimate
from macrodesk.equations.systems.reader import read_system
from macrodesk.families.equation_system.model import SystemModel
from macrodesk.forecasting.conditional.dates import Dates, placed
from macrodesk.forecasting.roll_forward import carried
from macrodesk.series.recipe import Recipe
from tests.examples import OIL_RECIPE, oil_model, oil_table

DATA = oil_table()
SYSTEM = """
equation dlog(gap) ~ 1 + dlog(oil) + dlog(gap(-1));
variable oil with growth=0;
"""
SIGNED = {"author": "Forecasting unit", "reason": "A strike."}
CHEAP = {"variable": "brent", "values": [60], "hold": True}


def _system():
    lines = (line for line in OIL_RECIPE.splitlines() if not line.startswith(("steps", "shock")))
    return SystemModel(read_system(SYSTEM, "oil.eqs"), Recipe.from_toml("\n".join(lines), "recipe"))


@pytest.fixture(scope="module")
def estimations():
    forms = {"dsge": oil_model(), "bvar": oil_model().using(Bvar(lags=1)), "system": _system()}
    forms["dsge_var"] = oil_model().using(DsgeVar(lags=1, weight=1.0))
    return {name: estimate(model, DATA, draws=1000) for name, model in forms.items()}


@pytest.fixture(params=["dsge", "bvar", "dsge_var", "system"])
def model(request, estimations):
    return Model(estimations[request.param], request.param)


@pytest.fixture
def dsge(estimations):
    return Model(estimations["dsge"], "dsge")


class Model:
    def __init__(self, estimation, kind):
        self.estimation, self.kind = estimation, kind
        self.own = {"shocks": ["e_gap"]} if kind.startswith("dsge") else {}

    def settings(self, *conditions, judgement=(), **more):
        scenario = {"name": "test", "conditions": conditions, "judgement": judgement}
        return ForecastSettings.checked("test", scenarios=[scenario], **{"draws": 200} | more)

    def forecast(self, *conditions, **more):
        return self.estimation.forecast(self.settings(*conditions, **more))

    def outcome(self, *conditions, **more):
        return self.forecast(*conditions, **more).scenarios["test"]


def assert_held(bands, values, places=slice(None)):
    for band in (bands.p05, bands.p95):
        np.testing.assert_allclose(np.array(band)[places], values, rtol=1e-7, atol=1e-7)


def test_growth_on_a_year_earlier_is_held(model):
    found = model.outcome({"variable": "growth", "values": [2, 3], "start": "2015Q4"} | model.own)
    assert_held(found.bands["growth"], [2, 3], [3, 4])
    assert_held(found.bands["gdp"], 1.02 * DATA.gdp["2014Q4"], 3)
    assert found.bands["gdp"].p05[4] < found.bands["gdp"].p95[4] - 0.1


def test_yearly_averages_are_held_and_tabled(model):
    growth = {"variable": "growth", "values": [3, 1], "annual": True} | model.own
    forecast = model.forecast(growth, {"variable": "brent", "values": [70], "annual": True})
    found, shown = forecast.scenarios["test"], forecast.variables["gdp"]
    assert (shown.years, shown.history_years[-1]) == (["2015", "2016"], "2014")
    assert shown.annual_history[-1] == pytest.approx(DATA.gdp["2014"].mean())
    assert_held(found.annual["growth"], [3, 1])
    assert_held(found.annual["gdp"], DATA.gdp["2014"].mean() * np.array([1.03, 1.03 * 1.01]))
    assert_held(found.annual["brent"], 70, 0)


def test_a_ramp_starts_from_the_data_and_a_change_from_the_baseline(model):
    ramp = {"variable": "brent", "ramp": {"to": 50, "periods": 4}, "hold": True}
    line = np.linspace(DATA.brent.iloc[-1], 50, 5)[1:]
    assert_held(model.outcome(ramp).bands["brent"], [*line, 50, 50, 50, 50])
    assert_held(model.outcome(CHEAP | {"values": [-10], "how": "add"}).difference["brent"], -10)
    scenarios = model.forecast(CHEAP | {"values": [-25], "how": "percent"}).scenarios
    baseline, found = (scenarios[name].bands["brent"].p05 for name in ("baseline", "test"))
    np.testing.assert_allclose(found, 0.75 * np.array(baseline))


def test_paired_draws_make_the_difference_far_surer_than_the_forecast(model):
    found = model.outcome(CHEAP | {"values": [-20], "how": "percent"})
    fan, difference = found.bands["growth"], found.difference["growth"]
    assert difference.p95[0] < 0
    assert difference.p95[0] - difference.p05[0] < 0.6 * (fan.p95[0] - fan.p05[0])


def test_soft_conditions_keep_to_their_range_and_lean_towards_their_value(model):
    ranged = {"variable": "brent", "low": [50], "high": [60], "hold": True}
    bands = model.outcome(ranged).bands["brent"]
    assert 50 < min(bands.p05) <= max(bands.p05) < min(bands.p95) <= max(bands.p95) < 60
    scenarios = model.forecast(
        {"variable": "growth", "values": [30], "deviation": 1} | model.own
    ).scenarios
    baseline, found = (scenarios[name].bands["growth"] for name in ("baseline", "test"))
    assert baseline.median[0] + 1 < found.median[0] < 30
    assert "soft" in scenarios["test"].description


def test_a_vague_soft_condition_leaves_the_scenario_where_its_others_take_it(model):
    vague = {"variable": "growth", "values": [0], "deviation": 1e4} | model.own
    with_it, without = (
        model.outcome(CHEAP | {"hold": False}, *more).bands["growth"] for more in ([vague], [])
    )
    assert with_it.median[0] == pytest.approx(without.median[0], abs=0.05)


def test_contributions_add_up_and_name_the_shocks(model):
    shock = "gap" if model.kind == "system" else "e_gap"
    forecast = model.forecast(CHEAP, judgement=[{"shock": shock, "values": [0, -2]} | SIGNED])
    found = forecast.scenarios["test"]
    parts = found.contributions["growth"]
    np.testing.assert_allclose(np.sum(list(parts.parts.values()), axis=0), parts.total, atol=1e-10)
    np.testing.assert_allclose(parts.total, found.difference["growth"].median, atol=1.2)
    judged = next(name for name in parts.parts if "gap" in name)
    assert parts.parts[judged][0] == pytest.approx(0, abs=1e-9) and parts.parts[judged][1] < -0.5
    assert set(parts.parts) <= set(forecast.shocks)
    assert found.shocks.paths[judged][:3] == pytest.approx([0, -2, 0])
    assert "Forecasting unit for 2015Q2" in found.description and "A strike." in found.description


def test_scenarios_build_on_the_baseline(model):
    variable = "gap" if model.kind == "system" else "growth"
    baseline = {
        "conditions": [CHEAP],
        "judgement": [{"variable": variable, "values": [0.01]} | SIGNED],
    }
    dip = {"variable": "brent", "values": [-10], "how": "add", "start": "2015Q3"}
    scenarios = model.forecast(dip, baseline=baseline).scenarios
    assert_held(scenarios["test"].bands["brent"], [60, 60, 50, 60, 60, 60, 60, 60])
    assert_held(scenarios["test"].difference["growth"], 0, [0, 1])
    assert scenarios["baseline"].contributions["growth"].parts
    assert "as in the baseline" in scenarios["test"].description


@pytest.mark.parametrize(
    ("baseline", "own"),
    [
        (
            CHEAP | {"annual": True},
            {"variable": "brent", "values": [0], "how": "add", "start": "2015Q4"},
        ),
        (
            CHEAP | {"values": [70, 50]},
            {"variable": "brent", "values": [0], "how": "add", "annual": True},
        ),
        (CHEAP | {"deviation": 5}, CHEAP | {"deviation": 5}),
    ],
)
def test_a_scenario_that_changes_nothing_is_the_baseline(model, baseline, own):
    assert_held(model.outcome(own, baseline={"conditions": [baseline]}).difference["growth"], 0)


def test_what_the_baseline_foresees_stays_foreseen(dsge):
    found = dsge.outcome(CHEAP, baseline={"conditions": [CHEAP | {"foreseen": True}]})
    assert_held(found.difference["growth"], 0)


def test_a_condition_and_an_add_factor_each_replace_the_baselines_other(dsge):
    added = [{"variable": "growth", "values": [1]} | SIGNED]
    assert_held(dsge.outcome(GROWTH, baseline={"judgement": added}).bands["growth"], 1, 0)
    assert_held(
        dsge.outcome(judgement=added, baseline={"conditions": [GROWTH]}).bands["growth"], 2, 0
    )


def test_a_weak_instrument_is_warned_of(dsge):
    late = {
        "variable": "growth",
        "values": [0],
        "how": "add",
        "shocks": ["e_gap"],
        "start": "2016Q4",
    }
    median = dsge.outcome(late).bands["growth"].median[-1]
    assert (
        "weak instrument" in dsge.outcome(late | {"how": "level", "values": [median]}).warnings[-1]
    )


def test_a_system_carries_each_draw_on_and_minds_its_judgement(estimations):
    system = Model(estimations["system"], "system")
    assert (
        system.outcome({"variable": "brent", "low": [50], "high": [70]}).bands["brent"].p95[-1] > 65
    )
    assert (
        "standard deviations"
        in system.outcome(judgement=[{"variable": "gap", "values": [0.5]} | SIGNED]).warnings[-1]
    )
    with pytest.raises(MacrodeskError, match="worked out from 'gap'"):
        system.outcome(judgement=[{"variable": "growth", "values": [1]} | SIGNED])


def test_a_sweep_is_the_scenarios_one_by_one(model):
    forecast = model.forecast(CHEAP, sweep={"values": [90, 60, 30]})
    sweep, alone = forecast.sweep, forecast.scenarios["test"]
    assert sweep.values == [30, 60, 90]
    assert sweep.bands["growth"][1].p05 == pytest.approx(alone.bands["growth"].p05)
    assert (np.diff([each.median[0] for each in sweep.annual["growth"]]) > 0).all()


def test_a_preview_is_near_the_median(model):
    preview = model.estimation.preview(model.settings(CHEAP)).scenarios["test"]
    assert preview.paths["brent"] == pytest.approx([60] * 8)
    bands = model.outcome(CHEAP).bands["growth"]
    assert (np.array(bands.p20) < preview.paths["growth"]).all()
    assert (np.array(bands.p80) > preview.paths["growth"]).all()


def test_the_chance_of_an_event_agrees_with_the_bands(dsge):
    bands = dsge.outcome().bands["growth"]
    events = [{"variable": "growth", "below": bands.p20[2]}, {"variable": "brent", "above": 60}]
    scenarios = dsge.forecast(CHEAP, events=events).scenarios
    low, _ = scenarios["baseline"].chances
    assert low.by_period[2] == pytest.approx(0.2, abs=0.006)
    assert low.at_any_time >= max(low.by_period) and len(low.by_year) == 2
    assert scenarios["test"].chances[1].at_any_time == 0


def test_an_add_factor_moves_only_its_own_figure(dsge):
    found = dsge.outcome(judgement=[{"variable": "growth", "values": [1.5]} | SIGNED])
    assert_held(found.difference["growth"], [1.5, 0, 0, 0, 0, 0, 0, 0])
    assert_held(found.difference["brent"], 0)


def test_shocks_are_called_unusual_by_their_size(dsge):
    mild, wild = (
        dsge.outcome(judgement=[{"shock": "e_oil", "values": [size]} | SIGNED]).shocks
        for size in (1, 3)
    )
    assert (mild.p_value, wild.p_value) == pytest.approx((0.3173, 0.0027), abs=1e-4)
    assert "ordinary" in mild.verdict and "very unusual" in wild.verdict


def test_a_fall_that_some_draws_cannot_take_is_warned_of(dsge):
    warnings = dsge.outcome(CHEAP | {"values": [-55], "how": "add"}).warnings
    assert any("stops at 10% of the baseline" in each for each in warnings)


GROWTH = {"variable": "growth", "values": [1], "shocks": ["e_gap"]}


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ([GROWTH, GROWTH | {"variable": "gdp", "values": [180]}], "'gdp' in 2015Q1 conflicts"),
        ([CHEAP, CHEAP | {"annual": True}], "'brent' in 2015 conflicts"),
        ([CHEAP, GROWTH | {"shocks": ["e_oil"]}], "outnumber.*'growth' in 2015Q1"),
        ([CHEAP | {"shocks": ["e_gap"]}], "cannot move.*'brent' in 2015Q1"),
        ([CHEAP | {"start": "2014Q3"}], "2014Q3 lies in the past"),
        ([CHEAP | {"start": "2014", "annual": True}], "2014 lies in the past"),
        ([CHEAP | {"start": "2015"}], "set 'annual'"),
        ([CHEAP | {"unit": "manat"}], "unit is 'US dollars a barrel', and not 'manat'"),
        ([CHEAP | {"values": [6000]}], "6000 seems to be in the wrong unit"),
        ([{"variable": "brent", "low": [6000]}], "6000 seems to be in the wrong unit"),
        ([{"variable": "brent", "ramp": {"to": 9, "periods": 2}, "start": "2016Q1"}], "'origin'"),
        ([CHEAP | {"values": [0.6]}], "0.6 seems to be in the wrong unit"),
        ([GROWTH | {"values": [104]}], "104 seems to be in the wrong unit"),
        ([GROWTH | {"how": "percent"}], "in % on a year earlier already"),
        ([CHEAP | {"values": [-500], "how": "add"}], "takes it to zero"),
        ([CHEAP | {"variable": "brant"}], "Did you mean 'brent'"),
        ([{"variable": "brent", "series": {"dataset": "a", "name": "b"}}], "only the service"),
    ],
)
def test_bad_conditions_are_refused_by_name(dsge, conditions, message):
    with pytest.raises(MacrodeskError, match=f"Scenario 'test'.*{message}"):
        dsge.estimation.preview(dsge.settings(*conditions))


def test_naming_the_unit_vouches_for_a_far_value(dsge):
    far = CHEAP | {"values": [2], "unit": "US dollars a barrel"}
    assert "standard deviations" in dsge.outcome(far).warnings[0]


def test_only_a_dsge_model_foresees(model):
    if model.kind == "dsge":
        assert "Agents foresee it" in model.outcome(CHEAP | {"foreseen": True}).description
        return
    with pytest.raises(MacrodeskError, match="only a DSGE model"):
        model.outcome(CHEAP | {"foreseen": True})


def test_judgement_needs_an_author_and_a_reason(dsge):
    with pytest.raises(MacrodeskError, match=r"author.*reason"):
        dsge.settings(judgement=[{"shock": "e_oil", "values": [1], "author": " "}])


def test_the_same_estimates_on_the_same_data_give_the_same_forecast(model):
    settings, estimation = model.settings(CHEAP), model.estimation
    assert estimation.on(estimation.problem).forecast(settings) == estimation.forecast(settings)


@given(
    st.lists(st.none() | st.floats(1, 9), min_size=1, max_size=6),
    st.integers(0, 2),
    st.booleans(),
    st.integers(0, 9),
)
def test_a_carried_path_keeps_its_dates(values, delay, hold, later):
    first = pd.Period("2015Q1")
    start = str(first + delay) if delay else None
    condition = Condition(variable="x", values=values, start=start, hold=hold)
    settings = carried(ForecastSettings(baseline={"conditions": [condition]}), first, first + later)
    whole = placed(values, start, hold, Dates(pd.period_range(first, periods=20), None))
    found, slots = np.full(8, np.nan), Dates(pd.period_range(first + later, periods=8), None)
    for each in settings.baseline.conditions:
        found = placed(each.values, each.start, each.hold, slots)
    np.testing.assert_array_equal(found, whole[later : later + 8])


@pytest.mark.parametrize(("frequency", "count", "horizon"), [("M", 55, 20), ("Y", 60, 2)])
def test_years_are_calendar_years_at_any_frequency(frequency, count, horizon):
    data = DATA[:count].set_axis(pd.period_range("1950", periods=count, freq=frequency))
    recipe = OIL_RECIPE.replace('frequency = "quarterly"', "")
    model = Model(estimate(oil_model(recipe).using(Bvar(lags=1)), data), "bvar")
    forecast = model.forecast(
        {"variable": "growth", "values": [4, 2], "annual": True}, horizon=horizon
    )
    before = str(int(forecast.variables["gdp"].years[0]) - 1)
    last = data.gdp[before:before].mean()
    assert_held(forecast.scenarios["test"].annual["gdp"], [1.04 * last, 1.04 * 1.02 * last])
