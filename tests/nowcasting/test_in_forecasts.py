"""The nowcast in the pool, the projection model and an evaluation, and inflation by component."""

import numpy as np
import pytest

import macrodesk as md
from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import DataError
from macrodesk.series.databank import Databank
from macrodesk.series.series import Series
from tests.nowcasting.panels import MONTHS, economy

GDP, MONTHLY = economy()


def bank(*tables):
    return Databank({"": [Series.of(name, each[name]) for each in tables for name in each]})


def forecast(form, *tables, horizon=4):
    problem = md.load_var(form).problem(bank(*tables))
    fitted = problem.fitted(Sampling(draws=1000), {})
    return fitted.forecast(md.ForecastSettings(horizon=horizon))


def first(found):
    bands = found.scenarios["baseline"].bands["gdp_growth"]
    return bands.p05[0], bands.median[0], bands.p95[0]


@pytest.mark.parametrize("last", ["2025-02", "2025-03"])
def test_the_pool_and_the_projection_model_start_from_it(last):
    pool, qpm = (forecast(form, GDP, MONTHLY[:last]) for form in (md.Pool(), md.OilExporterQpm()))
    now = pool.nowcast.variables["gdp_growth"].quarters[0]
    assert qpm.nowcast == pool.nowcast and now.period == "2025Q1"
    assert first(pool) == pytest.approx((now.p05, now.median, now.p95), abs=0.04)
    low, middle, high = first(qpm)
    assert middle == pytest.approx(now.median, abs=0.1)
    assert 0.7 < (high - low) / (now.p95 - now.p05) < 1.1
    assert qpm.variables["gdp_growth"].history_periods[-1] == "2024Q4"


def test_with_no_month_of_activity_the_pool_is_as_without_indicators():
    known = MONTHLY[:"2024-12"]
    with_them, without = (forecast(md.Pool(), GDP, each) for each in (known, known[["cpi"]]))
    assert without.nowcast is None and with_them.nowcast is not None
    assert with_them.scenarios["baseline"].bands == without.scenarios["baseline"].bands


def test_an_evaluation_replays_the_releases_and_sees_no_later_one():
    def evaluated(monthly, months):
        settings = md.EvaluationSettings(
            first_origin="2022Q4",
            horizons=(1,),
            variables=["gdp_growth"],
            paths=200,
            months_after=months,
        )
        found = md.evaluate(
            {"own": md.load_var(md.BridgeEquations())}, bank(GDP, monthly), settings
        )
        return np.array([each.median[0] for each in found.variables["gdp_growth"].forecasts["own"]])

    # Industry is a month behind the rest.
    late = MONTHLY[:"2025-02"].assign(industry=MONTHLY.industry[:"2025-01"])
    outturns = 100 * GDP.real_gdp.pct_change(4)["2023Q1":].to_numpy()
    early, later = (evaluated(late, months) for months in (0, 3))
    assert np.abs(later[:-1] - outturns).mean() < 0.75 * np.abs(early[:-1] - outturns).mean()
    changed = late.copy()
    changed.loc["2023-03":, "industry"] *= 1.01
    assert evaluated(changed, 3)[0] == later[0] != evaluated(changed, 4)[0]


def prices():
    random, parts = (
        np.random.default_rng(0),
        {"food_cpi": 0.7, "non_food_cpi": 0.2, "services_cpi": 0.4},
    )
    logs = {n: random.normal(mean, 0.3, len(MONTHS)).cumsum() / 100 for n, mean in parts.items()}
    logs["cpi"] = 0.5 * logs["food_cpi"] + 0.3 * logs["non_food_cpi"] + 0.2 * logs["services_cpi"]
    return MONTHLY[[]].assign(**{name: 100 * np.exp(each) for name, each in logs.items()})


def test_inflation_is_its_components_and_a_tariff_adds_its_share():
    tariff = {"month": "2025-07", "change": 30, "share": 5, "author": "Prices", "reason": "Gas"}
    plain, raised = (
        forecast(md.InflationComponents(tariffs=each), GDP, prices(), horizon=6)
        for each in ([], [tariff])
    )
    parts = plain.components
    assert [each.weight for each in parts.values()] == pytest.approx([50, 30, 20])
    assert (
        parts["food_cpi"].median[-1]
        > parts["services_cpi"].median[-1]
        > parts["non_food_cpi"].median[-1]
    )
    usual, higher = (
        np.array(e.scenarios["baseline"].bands["cpi_inflation"].median) for e in (plain, raised)
    )
    assert usual == pytest.approx(
        sum(e.weight * np.array(e.median) for e in parts.values()) / 100, abs=0.15
    )
    assert (100 + higher) / (100 + usual) == pytest.approx([1, 1.015, 1.015, 1.015, 1.015, 1])
    assert "Judgement by Prices" in raised.scenarios["baseline"].description
    with pytest.raises(DataError, match="add up to 120%"):
        forecast(
            md.InflationComponents(weights={"food_cpi": 60, "services_cpi": 60}), GDP, prices()
        )
