"""What is proposed for an indicator, what is set aside, and what an outlier does."""

import json

import numpy as np
import pandas as pd
import pytest

import macrodesk as md
from macrodesk.errors import DataError
from macrodesk.nowcasting.holidays import CALENDAR_EFFECTS, calendar_of
from tests.command import macrodesk
from tests.nowcasting.panels import MONTHS, economy

GDP, MONTHLY = economy()
DAYS = dict(
    zip(CALENDAR_EFFECTS, calendar_of(MONTHS[0].ordinal, MONTHS[-1].ordinal + 1).T, strict=True)
)
SEASONS = 1 + 0.1 * np.cos(MONTHS.month.to_numpy())


def nowcast(monthly, gdp=GDP, **more):
    return md.nowcast(gdp, monthly, **more).variables["gdp_growth"]


def median(monthly, **more):
    return nowcast(monthly, **more).quarters[0].median


def test_the_holidays_fall_in_their_months():
    def moved(name, one, other):
        return DAYS[name][MONTHS.get_loc(one)] - DAYS[name][MONTHS.get_loc(other)]

    # Easter was on 31 March 2024 and 9 April 2023. Ramadan began on 11 March and 23 March.
    assert moved("Easter", "2024-03", "2023-03") == pytest.approx(7)
    assert moved("Ramadan", "2024-03", "2023-03") == pytest.approx(12)
    assert moved("Orthodox Easter", "2024-05", "2023-05") == pytest.approx(6)
    assert moved("Nowruz", "2023-03", "2024-03") == pytest.approx(2)


def test_each_indicator_gets_its_transformation_and_rank():
    monthly, random = MONTHLY.copy(), np.random.default_rng(1)
    monthly["retail"] *= SEASONS * np.exp(0.004 * DAYS["Ramadan"] - 0.02 * DAYS["Nowruz"])
    monthly["freight"] = (monthly.freight * SEASONS).groupby(MONTHS.year).cumsum()
    monthly["power"] *= SEASONS * np.exp(-0.006 * DAYS["Easter"])
    monthly["survey"] = 500 * MONTHLY.industry.pct_change() + random.normal(0, 2, len(MONTHS))
    monthly["noise"] = 100 * np.exp(random.normal(0, 0.01, len(MONTHS)).cumsum())
    found = nowcast(monthly)
    rows = {each.name: each for each in found.indicators}
    assert [found.indicators[place].name for place in (0, -1)] == ["industry", "noise"]
    assert (rows["retail"].calendar, rows["power"].calendar) == (["Ramadan", "Nowruz"], ["Easter"])
    assert rows["freight"].is_year_to_date and rows["freight"].gain > 10
    assert (rows["survey"].transformation, rows["industry"].is_seasonal) == ("Level", False)
    assert found.quarters[0].median == pytest.approx(median(MONTHLY), abs=0.2)


def test_unadjusted_gdp_with_moving_seasons_follows_yearly_growth():
    walk = np.random.default_rng(2).normal(0, 0.02, (18, 12)).cumsum(axis=0).ravel()[: len(MONTHS)]
    output = MONTHLY.industry * SEASONS * np.exp(walk)
    gdp = output.groupby(MONTHS.asfreq("Q")).sum().to_frame("real_gdp")
    found = nowcast(MONTHLY[["cpi"]].assign(output=output), gdp[:-1])
    assert found.indicators[0].transformation == "Change in % on a year earlier"
    assert found.quarters[0].median == pytest.approx(
        100 * gdp.real_gdp.pct_change(4).iloc[-1], abs=0.3
    )


def test_bad_indicators_are_named_and_change_nothing():
    bad = MONTHLY.assign(
        flat=5.0,
        short=MONTHLY.retail["2024-06":] ** 2,
        ended=MONTHLY.retail[:"2022-12"] + MONTHLY.power,
        twin=2 * MONTHLY.industry,
    )
    found = nowcast(bad)
    assert found.set_aside == {
        "flat": "is constant",
        "short": "has 10 months, and needs 36 in a row",
        "ended": "ends in 2022-12",
        "twin": "is a copy of 'industry'",
    }
    assert len(found.warnings) == 4 and found.quarters[0].median == pytest.approx(median(MONTHLY))


@pytest.mark.parametrize("model", ["factor_model", "bridge"])
def test_every_month_moves_it_and_an_outlier_does_not_bend_it(model):
    usual = median(MONTHLY, model=model)
    for month in ("2025-01", "2025-02", "2025-03"):
        higher = MONTHLY.copy()
        higher.loc[month, "industry"] *= 1.005
        assert 0.01 < median(higher, model=model) - usual < 0.2
    slipped = MONTHLY.copy()
    slipped.loc["2015-05", "industry"] *= 10
    assert median(slipped, model=model) == pytest.approx(usual, abs=0.05)
    slipped.loc["2025-03", "industry"] *= 10
    found = nowcast(slipped, model=model)
    assert found.quarters[0].median == pytest.approx(usual, abs=0.8)
    assert "'industry' in 2025-03" in found.warnings[0]


def test_a_collapse_that_all_indicators_share_is_believed():
    fallen = MONTHLY.copy()
    fallen.iloc[-3:, 1:] *= 0.85
    found = nowcast(fallen)
    assert found.quarters[0].median < median(MONTHLY) - 6 and not found.warnings
    assert found.quarters[0].p95 - found.quarters[0].p05 > 6


def test_the_days_of_a_month_that_are_known_count():
    days = pd.period_range("2008-01-01", "2025-03-10", freq="D", name="period")
    oil = pd.DataFrame({"brent": MONTHLY.retail.reindex(days.asfreq("M")).to_numpy()}, days)
    sources = GDP, MONTHLY[["cpi"]]
    news = (
        md.nowcast(*sources, oil, before=[*sources, oil[:"2025-02-28"]])
        .variables["gdp_growth"]
        .news
    )
    assert [(each.series, each.period) for each in news.releases] == [("brent", "2025-03")]
    assert news.releases[0].effect != 0


def test_more_indicators_than_periods():
    gdp, monthly = economy(indicators=70)
    found = nowcast(monthly["2021-01":], gdp["2021Q1":])
    assert len(found.indicators) == 70
    assert found.quarters[0].median == pytest.approx(median(MONTHLY), abs=1.0)


def test_the_command_takes_settings_and_names_a_mistake(tmp_path):
    files = [tmp_path / name for name in ("gdp.csv", "monthly.csv", "earlier.csv")]
    for table, path in zip((GDP, MONTHLY, MONTHLY[:-1]), files, strict=True):
        table.to_csv(path)
    text = 'kind = "nowcast"\n[nowcast]\nleave_out = ["power"]\n'
    text += 'blocks = { trade = ["retail", "freight"] }'
    (model := tmp_path / "own.toml").write_text(text)
    ran = macrodesk("nowcast", *files[:2], "--before", files[2], "--model", model, "--json")
    found = json.loads(ran.stdout)["variables"]["gdp_growth"]
    blocks = {each["name"]: each["blocks"] for each in found["indicators"]}
    assert blocks == {"industry": ["activity"], "retail": ["trade"], "freight": ["trade"]}
    assert len(found["news"]["releases"]) == 3
    model.write_text(text.replace("power", "powr"))
    with pytest.raises(DataError, match=r"'powr', which is no indicator\. Did you mean 'power'"):
        md.nowcast(GDP, MONTHLY, model=str(model))
