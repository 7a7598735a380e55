import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR, AutoReg
from statsmodels.tsa.ar_model import ar_select_order

import macrodesk as md
from macrodesk.errors import DataError
from macrodesk.forecasting.dynamics import variances_of
from macrodesk.statespace.responses import impulse_responses
from macrodesk.var.least_squares import bootstrap, lag_criteria, least_squares
from macrodesk.var.regression import complete_rows
from tests.examples import var_table

TABLE = var_table()


def estimated(form, table=TABLE, **options):
    return md.estimate(md.load_var(form), table, **options)


def point_of(table, lags, exogenous=0):
    return least_squares(complete_rows(table.to_numpy(), lags)[None], table.shape[1], exogenous)


@given(st.integers(1, 3), st.integers(2, 3), st.integers(0, 1000))
@settings(max_examples=12)
def test_estimates_and_responses_are_those_of_statsmodels(lags, size, seed):
    table = var_table(50, seed).iloc[:, :size]
    theirs, ours = VAR(table.to_numpy()).fit(lags), point_of(table, lags)
    np.testing.assert_allclose(ours.coefficients[0], np.roll(theirs.params, -1, axis=0), atol=1e-7)
    responses = impulse_responses(ours.system(0), 9)[..., :size]
    np.testing.assert_allclose(responses.mT, theirs.irf(8).orth_irfs, atol=1e-7)


def test_variance_shares_and_forecasts_are_those_of_statsmodels():
    theirs, estimation = VAR(TABLE.to_numpy()).fit(2), estimated(md.Var(lags=2), draws=4000)
    shares = variances_of(estimation.subject.model, [point_of(TABLE, 2).system(0)], 6).shares
    ours = np.array([list(each.values()) for each in shares.values()])
    np.testing.assert_allclose(ours.mT, 100 * theirs.fevd(6).decomp, atol=1e-7)

    mean, low, high = theirs.forecast_interval(TABLE.to_numpy()[-2:], 8, alpha=0.1)
    bands = estimation.forecast(md.ForecastSettings(draws=4000)).scenarios["baseline"].bands
    for i, each in enumerate(bands.values()):
        width = high[:, i] - low[:, i]
        assert (np.abs(each.median - mean[:, i]) < 0.02 * width).all()
        np.testing.assert_allclose(np.subtract(each.p95, each.p05), width, rtol=0.12)


def test_the_criteria_are_those_of_statsmodels():
    theirs, ours = VAR(TABLE.to_numpy()).select_order(4).ics, lag_criteria(TABLE.to_numpy(), 4)
    for name, spelt in (("aic", "aic"), ("bic", "bic"), ("hq", "hqic")):
        np.testing.assert_allclose(ours[name], theirs[spelt][1:], atol=1e-9)
    assert estimated(md.Var(), var_table(400)).summary.autoregression.lags == 2


def test_bootstrap_bands_have_the_width_of_the_sampling_distribution():
    across = np.array([point_of(var_table(200, seed), 2).coefficients[0] for seed in range(150)])
    table = var_table(200, 999)
    drawn = bootstrap(point_of(table, 2), table.to_numpy(), 0, 1000, np.random.default_rng(0))
    np.testing.assert_allclose(drawn.coefficients.std(axis=0), across.std(axis=0), rtol=0.3)


@pytest.mark.parametrize("kind", [md.Var, md.Bvar])
def test_an_exogenous_block_comes_first_and_ignores_the_rest(kind):
    estimation = estimated(kind(variables=["growth", "inflation"], exogenous=["oil"], lags=2))
    bands = estimation.responses().bands
    assert list(bands) == ["e_oil", "e_growth", "e_inflation"]
    assert bands["e_growth"]["oil"].p95 == bands["e_inflation"]["oil"].p05 == [0.0] * 20
    assert bands["e_inflation"]["growth"].p95[0] == 0 < bands["e_oil"]["growth"].p05[0]
    assert bands["e_oil"]["growth"].median[0] == pytest.approx(0.5, abs=0.25)


def test_the_exogenous_block_is_its_own_autoregression():
    theirs = AutoReg(TABLE.oil.to_numpy(), 2).fit().params
    np.testing.assert_allclose(point_of(TABLE, 2, 1).coefficients[0, [6, 0, 3], 0], theirs)


def test_the_benchmarks():
    walk = estimated(md.RandomWalk()).forecast().scenarios["baseline"].bands["oil"]
    np.testing.assert_allclose(walk.median, TABLE.oil.iloc[-1], atol=0.02)
    widths = 3.29 * np.sqrt((TABLE.oil.diff() ** 2).mean() * np.arange(1, 9))
    np.testing.assert_allclose(np.subtract(walk.p95, walk.p05), widths, rtol=0.1)

    best = estimated(md.BestAr(max_lags=4), TABLE[["growth"]])
    theirs = ar_select_order(TABLE.growth.to_numpy(), 4, "bic").model.fit().params
    np.testing.assert_allclose(best.fit.point[:, 0], np.roll(theirs, -1))


@pytest.mark.parametrize("form", [md.Var(lags=2), md.Bvar(lags=2)])
@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE[:7], r"too short.* 3 variables and 2 lags needs \d+ .* has 5\. Use fewer lags"),
        (TABLE.assign(oil=TABLE.oil[-6:]), r"too short.*'oil' lacks 114 values"),
        (TABLE.assign(peg=0.78), r"'peg' is constant.*Leave it out"),
        (TABLE.assign(total=TABLE.oil + TABLE.growth), r"'oil' and 'growth' and 'total' are coll"),
        (TABLE.assign(time=np.arange(120.0)), r"'time' at lag 1 and 'time' are collinear"),
    ],
)
def test_data_that_cannot_bear_a_var_is_named(form, table, message):
    with pytest.raises(DataError, match=message):
        estimated(form, table)


def test_unknown_names_are_named():
    with pytest.raises(DataError, match=r"needs: oill\. Did you mean 'oil'"):
        estimated(md.Var(variables=["oill"]))
    with pytest.raises(DataError, match=r"no observable 'outptu'\. Did you mean 'output'"):
        md.load_var(md.Var(variables=["outptu"]), "azerbaijan_dsge")
    with pytest.raises(DataError, match="'persistence' names 'x'"):
        estimated(md.Bvar(persistence={"x": 1}))


def test_the_median_follows_least_squares_on_trending_levels():
    table = np.exp(TABLE[:40].cumsum() / 500 + TABLE[:40] / 20)
    expected = VAR(table.to_numpy()).fit(2).forecast(table.to_numpy()[-2:], 4)[:, 0]
    bands = estimated(md.Var(lags=2), table).forecast().scenarios["baseline"].bands["oil"]
    assert (
        np.abs(bands.median[:4] - expected) < 0.03 * np.subtract(bands.p95, bands.p05)[:4]
    ).all()


def test_an_identity_among_rounded_figures_is_warned_of():
    table = TABLE.assign(total=TABLE.oil + TABLE.growth).round(2)
    (warning,) = estimated(md.Var(lags=1), table).summary.warnings
    assert warning.startswith("'oil' and 'growth' and 'total' are nearly collinear")
    assert estimated(md.Var(lags=2)).summary.warnings == []


def test_benchmarks_on_series_that_never_meet_are_refused():
    with pytest.raises(DataError, match="no stretch of periods in common"):
        estimated(md.RandomWalk(), TABLE.assign(oil=TABLE.oil[:50], growth=TABLE.growth[60:]))
