import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.filters.hp_filter import hpfilter

from macrodesk import load_model, read_data
from macrodesk.errors import DataError
from macrodesk.series.filters import hodrick_prescott_trend, x11_factors
from macrodesk.series.prepared import choose_sample, prepare
from macrodesk.series.recipe import Recipe
from tests.examples import OIL_RECIPE, SIMULATED_AZERBAIJAN, oil_table


@pytest.fixture(scope="module")
def azerbaijan():
    return load_model("azerbaijan_dsge").recipe, read_data(SIMULATED_AZERBAIJAN)


@given(st.integers(0, 10**6), st.integers(4, 80), st.sampled_from([100, 1600]))
def test_the_trend_matches_statsmodels(seed, length, smoothing):
    values = np.random.default_rng(seed).normal(size=length).cumsum()
    expected = hpfilter(values, smoothing)[1]
    np.testing.assert_allclose(hodrick_prescott_trend(values, smoothing), expected, atol=1e-8)


def test_the_trend_bridges_gaps():
    line = np.arange(10.0)
    np.testing.assert_allclose(
        hodrick_prescott_trend(np.where(line == 4, np.nan, line), 100), line, atol=1e-9
    )


def test_x11_finds_known_seasonal_factors():
    factors = np.resize([1.1, 1.05, 0.85, 1.0], 40)
    noise = np.exp(np.random.default_rng(0).normal(0, 0.003, 40))
    values = 1e12 * 1.01 ** np.arange(40) * factors * noise
    np.testing.assert_allclose(x11_factors(values, 4, 3), factors, atol=0.01)


def test_running_backwards_restores_the_series(azerbaijan):
    recipe, table = azerbaijan
    prepared = prepare(recipe, table, table.index, horizon=4)
    for series in prepared.series.values():
        np.testing.assert_allclose(series.to_natural(series.observed), series.natural, rtol=1e-12)
    real_wage = prepared.series["real_wage"].natural[:46]
    np.testing.assert_allclose(real_wage, table.nominal_wage / table.cpi_sa)


@pytest.mark.parametrize("name", ["output", "inflation", "real_wage"])
@pytest.mark.parametrize("trends", [{}, dict.fromkeys(["output", "inflation", "real_wage"], 3.0)])
def test_with_no_gap_growth_is_the_stated_trend(azerbaijan, name, trends):
    recipe, table = azerbaijan
    series = prepare(recipe.as_in_papers(), table, table.index, 8, trends).series[name]
    levels = series.to_natural(np.nan_to_num(series.observed))
    assert series.trend.change_a_year == pytest.approx(100 * (levels[-1] / levels[-5] - 1))
    assert series.trend.chosen == bool(trends)
    assert not trends or series.trend.change_a_year == pytest.approx(3)


def test_data_after_the_sample_changes_nothing(azerbaijan):
    recipe, table = azerbaijan
    sample, revised = table.index[:36], table.copy()
    revised.iloc[36:] *= 2
    first, second = (prepare(recipe, data, sample, 8).observables() for data in (table, revised))
    pd.testing.assert_frame_equal(first, second)


@pytest.mark.parametrize(
    ("change", "start", "end", "message"),
    [
        (lambda t: t.drop(columns="gdp"), None, None, "needs: gdp"),
        (lambda t: t.assign(gdp=-t.gdp), None, None, "'gap' from 'gdp'.*2000Q1 has -"),
        (lambda t: t.assign(gdp=np.nan), None, None, "'gdp': it has no value"),
        (lambda t: t.set_axis(t.index.asfreq("M")), None, None, "needs quarterly data"),
        (lambda t: t, "1999Q4", None, "run from 2000Q1 to 2014Q4"),
        (lambda t: t, "2005", None, "cannot start or end in 2005"),
        (lambda t: t, "2005Q1", "2004Q1", "before it starts"),
        (lambda t: t, "2005Q1", "2005Q2", "at least 4 values"),
    ],
)
def test_data_that_does_not_fit_is_named(change, start, end, message):
    recipe, table = Recipe.from_toml(OIL_RECIPE, "recipe"), change(oil_table())
    with pytest.raises(DataError, match=message):
        prepare(recipe, table, choose_sample(recipe, table, start, end))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('step = "log"', 'step = "lgo"', r"observables\.oil\.steps\.0"),
        ('{ step = "log" }', '{ step = "log" }, { step = "log" }', "once each"),
        ('observable = "oil"', 'observable = "fuel"', "'fuel', not an observable"),
        ("[outputs.gdp]", "[outputs.gdp", "line 19"),
    ],
)
def test_mistakes_in_a_recipe_are_placed(old, new, message):
    with pytest.raises(DataError, match=message):
        Recipe.from_toml(OIL_RECIPE.replace(old, new), "recipe")
