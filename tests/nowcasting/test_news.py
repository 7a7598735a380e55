from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import macrodesk as md
from macrodesk.nowcasting.indicators import Indicator, Observations
from macrodesk.nowcasting.news import news_of
from macrodesk.nowcasting.nowcaster import Design, Nowcaster, Reading
from macrodesk.series.series import Series
from tests.nowcasting.panels import economy, in_statsmodels, parameters_of

GDP, MONTHLY = economy()


def observed(gdp, monthly):
    indicators = {n: Indicator(Series.of(n, monthly[n]).trimmed()) for n in monthly if n != "cpi"}
    return Observations(Series.of("gdp", gdp.real_gdp), indicators)


def estimated(found, method="both"):
    return Reading(Nowcaster.estimated(found, found.target.start, False, Design(method)), found)


BEFORE = observed(GDP[:"2024Q3"], MONTHLY[:"2024-12"])


def test_the_factor_models_news_is_statsmodels():
    before = estimated(BEFORE, "factor_model")
    after = Reading(before.nowcaster, observed(GDP, MONTHLY[:"2025-02"]))
    news = news_of(before, after, after.period, "GDP")
    model, order = before.nowcaster.factors, [1, 2, 3, 4, 0]
    own = (model.loadings, model.roots, model.variances, model.is_quarterly)
    fields = dict(zip(("loadings", "roots", "variances", "is_quarterly"), own, strict=True))
    model = replace(model, **{name: each[order] for name, each in fields.items()})
    results = []
    for reading in (replace(before, months=len(after.table)), after):
        theirs = in_statsmodels(reading.table[:, order], np.ones((5, 1), bool))
        results.append(theirs.smooth(parameters_of(model, theirs)))
    # Growth on a year earlier holds both quarters, so their impacts add up.
    dates = results[0].model._index[[-4, -1]]
    details = results[1].news(results[0], start=dates[0], end=dates[1], comparison_type="previous")
    details = details.details_by_impact.reset_index()
    details = details[(details["impacted variable"] == "s4") & details["impact date"].isin(dates)]
    impacts = details.groupby(["update date", "updated variable"]).impact.sum()
    names, scale = (
        ["industry", "retail", "freight", "power", "GDP"],
        before.nowcaster.selection.preparations[0].scale,
    )
    level = news.before
    assert len(news.releases) == len(impacts) == 9
    for each in news.releases:
        month = "2024-12" if each.series == "GDP" else each.period
        date = dates[0] + (int(month[:4]) - 2024) * 12 + int(month[5:]) - 12
        in_logs = 100 * np.log((100 + level + each.effect) / (100 + level))
        assert in_logs == pytest.approx(
            scale * impacts[date, f"s{names.index(each.series)}"], abs=1e-8
        )
        level += each.effect


@pytest.fixture(scope="module")
def before():
    return estimated(BEFORE)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10_000), st.booleans(), st.sampled_from([1, 30]))
def test_the_parts_add_up_and_new_data_is_no_revision(before, seed, has_gdp, size):
    random, monthly = np.random.default_rng(seed), MONTHLY.copy()
    monthly.iloc[-3:] *= np.exp(random.normal(0, 0.01 * size, (3, 5)))
    for place, behind in enumerate(random.integers(0, 4, 5)):
        monthly.iloc[len(monthly) - behind :, place] = np.nan
    after = Reading(before.nowcaster, observed(GDP if has_gdp else GDP[:-1], monthly))
    for period in (before.period, before.period + 1):
        news = news_of(before, after, period, "GDP")
        effects = [each.weight * (each.outturn - each.expected) for each in news.releases]
        assert news.before + sum(effects) + news.outliers == pytest.approx(news.after, abs=1e-9)
        assert (news.revisions, news.re_estimation) == pytest.approx((0, 0), abs=1e-9)


def test_revisions_and_re_estimation_stand_apart():
    revised = MONTHLY[:"2025-02"].copy()
    revised.loc["2025-01":, "industry"] *= 1.01
    found = md.nowcast(GDP, revised, before=[GDP, MONTHLY[:"2025-01"]]).variables["gdp_growth"]
    news = found.news
    assert news.revisions > 0.1 and news.re_estimation != 0
    assert {each.period for each in news.releases} == {"2025-02"}
    parts = (
        news.revisions + news.outliers + news.re_estimation + sum(r.effect for r in news.releases)
    )
    assert news.before + parts == pytest.approx(news.after) == found.quarters[0].median


def test_the_outturn_ends_the_nowcast(before):
    news = news_of(before, Reading(before.nowcaster, observed(GDP, MONTHLY)), before.period, "GDP")
    assert news.is_outturn
    assert news.after == pytest.approx(100 * GDP.real_gdp.pct_change(4).iloc[-1])
