"""`macrodesk.forecast` and its command, on a simulated country and on published data."""

import json

import numpy as np
import pandas as pd
import pytest

import macrodesk as md
from macrodesk.errors import DataError, ScenarioError
from macrodesk.resources import SEED_DATA
from tests.command import macrodesk
from tests.country.economy import INFLATION, by_quarter, tables

GDP, MONTHLY = tables()
GROWTH = 100 * GDP.real_gdp.pct_change(4)[-40:].mean()
OIL = ["brent_40", "brent_120"]


@pytest.fixture(autouse=True)
def short_record(monkeypatch):
    monkeypatch.setattr("macrodesk.families.time_series.track_record._MOST_ORIGINS", 3)


@pytest.fixture(scope="module")
def usual():
    return md.forecast(GDP, MONTHLY, scenarios=OIL)


def median(forecast, name, scenario="baseline"):
    return np.array(forecast.scenarios[scenario].bands[name].median)


def said(forecast):
    baseline = forecast.scenarios["baseline"]
    return " ".join([baseline.description, *baseline.warnings])


def test_it_finds_the_simulated_economy(usual):
    assert (usual.periods[0], len(usual.periods)) == ("2025Q1", 12)
    assert median(usual, "gdp_growth")[-1] == pytest.approx(GROWTH, abs=0.8)
    assert median(usual, "cpi_inflation")[-1] == pytest.approx(INFLATION, abs=1.0)
    assert median(usual, "brent")[1:] == pytest.approx(75, rel=0.01)
    low, high = (median(usual, "exchange_rate", name)[4] for name in OIL)
    assert np.log(low / high) / np.log(40 / 120) == pytest.approx(-0.2, abs=0.06)
    assert median(usual, "gdp_growth", OIL[0])[3] < median(usual, "gdp_growth", OIL[1])[3] - 1


def test_the_pool_is_the_weighted_mean_of_its_members(usual):
    for name, count in (("gdp_growth", 2), ("cpi_inflation", 3)):
        members = [each for each in usual.members.values() if name in each.bands]
        assert [each.weights[name] for each in members] == pytest.approx([1 / count] * count)
        pooled = usual.scenarios["baseline"].bands[name]
        for key, tolerance in (("median", 0.08), ("p95", 0.45)):
            mean = np.mean([getattr(each.bands[name], key) for each in members], axis=0)
            assert getattr(pooled, key) == pytest.approx(mean, abs=tolerance)


def test_its_track_record_beats_no_change(usual):
    for scores in usual.track_record.scores.values():
        assert [each.horizon for each in scores] == [1, 2, 4, 8]
        assert sum(each.rmsfe for each in scores) < sum(each.no_change_rmsfe for each in scores)


def test_a_month_past_the_last_quarter_moves_the_forecast(usual):
    jumped = MONTHLY.copy()
    jumped.loc["2025-01", "cpi"] *= 1.03
    found = md.forecast(GDP, jumped, model="trend_inflation")
    assert "Consumer prices to 2025-01" in said(found)
    before = usual.members["trend_inflation"].bands["cpi_inflation"].median[0]
    assert median(found, "cpi_inflation")[0] - before == pytest.approx(3.2, abs=0.5)


def test_months_in_yearly_changes_carry_on_quarters_in_levels(usual):
    quarters = by_quarter()[["real_gdp", "cpi"]][:"2024Q3"]
    yearly = (100 * MONTHLY.cpi.pct_change(12)).dropna().to_frame("Inflation, y/y")
    found = md.forecast(quarters, MONTHLY.drop(columns="cpi"), yearly, model="trend_inflation")
    assert found.variables["cpi_inflation"].history[-1] == pytest.approx(
        usual.variables["cpi_inflation"].history[-1], abs=0.01
    )
    before = usual.members["trend_inflation"].bands["cpi_inflation"].median
    assert median(found, "cpi_inflation") == pytest.approx(before, abs=0.3)


def test_oil_follows_a_futures_curve():
    months = pd.period_range("2025-03", periods=22, freq="M")
    curve = pd.DataFrame({"Brent futures": np.linspace(74, 53, 22)}, months)
    found = md.forecast(GDP, MONTHLY, curve, model="trend_inflation")
    assert median(found, "brent")[[3, 7, 11]] == pytest.approx([66, 54, 53], rel=0.015)


def test_a_peg_holds_even_when_oil_falls():
    found = md.forecast(GDP, MONTHLY.assign(exchange_rate=3.75, policy_rate=2.0), scenarios=OIL[:1])
    assert median(found, "exchange_rate", OIL[0]) == pytest.approx(3.75, rel=1e-3)
    assert median(found, "policy_rate") == pytest.approx(2.0, abs=0.1)
    assert "is pegged" in said(found)


def test_a_rebased_index_is_linked_and_gaps_are_bridged(usual):
    monthly, gdp = MONTHLY.copy(), GDP.copy()
    monthly.loc["2024-07":, "cpi"] /= 3.1
    monthly.loc["2012-03":"2012-08"], gdp.loc["2015Q2"] = np.nan, np.nan
    found = md.forecast(gdp, monthly)
    assert "'cpi' seems to go over to another base or unit in 2024-07" in said(found)
    for name in ("gdp_growth", "cpi_inflation"):
        assert median(found, name) == pytest.approx(median(usual, name), abs=0.6)


def test_a_series_that_starts_late_is_left_out_of_the_early_track_record():
    monthly = MONTHLY.copy()
    monthly.loc[:"2014-06", "policy_rate"] = np.nan
    assert md.forecast(GDP, monthly).track_record.scores["gdp_growth"][0].count == 3


def test_a_jump_that_is_real_can_be_accepted():
    table = by_quarter()
    table.loc["2024Q2":, "real_gdp"] *= 1.7
    linked, real = (md.forecast(table, model="arima", accept_jumps=each) for each in (False, True))
    assert median(linked, "gdp_growth")[0] < 5 and 60 < median(real, "gdp_growth")[0] < 80
    assert median(real, "gdp_growth")[-1] == pytest.approx(GROWTH, abs=1.5)


def test_a_hyperinflation_is_forecast_as_one():
    found = md.forecast(*tables(inflation=900))
    bands = found.scenarios["baseline"].bands["cpi_inflation"]
    assert bands.median[:4] == pytest.approx([900] * 4, rel=0.15)
    assert 0 < bands.p05[-1] < bands.p95[-1] < 5000
    assert median(found, "gdp_growth")[-1] == pytest.approx(GROWTH, abs=1)


def test_a_short_sample_and_a_stale_series_still_give_a_forecast():
    table = by_quarter()["2021Q1":].copy()
    table.loc["2023Q1":, "policy_rate"] = np.nan
    found = md.forecast(table)
    assert median(found, "gdp_growth")[-1] == pytest.approx(GROWTH, abs=1.5)
    assert "Policy rate (policy_rate) has 8 quarters" in said(found)
    assert found.track_record.scores == {}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (by_quarter()["2023Q1":], r"\(real_gdp\) has 8 quarters.*needs 12.*longer series"),
        (by_quarter().assign(cpi=100.0), r"Consumer prices \(cpi\) never changes"),
        (by_quarter().drop(columns="real_gdp"), "Which series is real_gdp"),
    ],
)
def test_what_cannot_be_forecast_names_the_series(table, message):
    with pytest.raises(DataError, match=message):
        md.forecast(table)


def test_an_oil_scenario_needs_an_oil_price():
    with pytest.raises(ScenarioError, match="no series has the role brent"):
        md.forecast(by_quarter().drop(columns="brent"), scenarios=OIL)


def test_the_pool_takes_a_further_member():
    found = md.forecast(by_quarter(), add=["bvar"], horizon=4)
    assert found.members["bvar"].weights == pytest.approx(
        {"gdp_growth": 1 / 3, "cpi_inflation": 0.25}
    )


def test_the_command_asks_and_then_forecasts(tmp_path):
    GDP.set_axis(["ВВП"], axis=1).to_csv(files := tmp_path / "q.csv")
    MONTHLY.rename(columns={"brent": "Нефть Brent"}).to_csv(tmp_path / "m.csv")
    words = ["forecast", files, tmp_path / "m.csv", "--scenario", "brent_40"]
    assert "Is 'ВВП' the series for real_gdp" in macrodesk(*words, status=1).stderr
    ran = macrodesk(*words, "--role", "real_gdp=ВВП", "--json", "--out", tmp_path / "out")
    assert json.loads(ran.stdout)["scenarios"]["brent_40"]["bands"]["brent"]["p05"][
        0
    ] == pytest.approx(40)
    assert "Track record" in (tmp_path / "out/report.html").read_text()


@pytest.mark.slow
def test_a_papers_model_takes_its_recipe_from_the_country():
    sample = SEED_DATA / "data/kazakhstan_ardfm.csv"
    found = md.forecast(sample, model="us_oil", scenarios=OIL, long_run={"output": 2.0}, horizon=20)
    assert found.variables["treasury_bill_rate"].label == "Policy rate"
    assert found.trends["output"].long_run == pytest.approx(2.0)
    assert median(found, "gdp_growth")[-1] == pytest.approx(2.0, abs=0.4)


def test_a_published_value_stands_where_its_adjusted_twin_ends_early(shared_data):
    found = md.forecast(shared_data / "azerbaijan_quarterly.csv", model="arima")
    growth = found.variables["non_oil_gdp_growth"]
    published = dict(zip(growth.history_periods, growth.history, strict=True))
    assert published["2021Q1"] == pytest.approx(2.9, abs=0.05)
