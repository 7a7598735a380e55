"""Ragged edges, gaps and likely mistakes give the right number, or a warning."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import macrodesk as md
from macrodesk.series.recipe import Recipe
from tests.equations.economy import TEXT, economy, system

DATA = economy(60)


def simulate(text, data, **settings):
    return md.estimate(system(text), data).simulate(md.SimulationSettings(**settings))


def test_an_undated_change_starts_after_a_ragged_edge():
    data = DATA.copy()
    data.loc["2004Q4", ["consumption", "income"]] = np.nan
    more = {"variable": "investment", "values": [5]}
    found = simulate(TEXT, data, periods=2, add_factors=[more])
    moved = found.variables["investment"]
    assert (found.periods[0], found.warnings) == ("2004Q4", [])
    assert np.subtract(moved.path, moved.baseline)[:2] == pytest.approx([0, 5])
    dated = simulate(TEXT, data, periods=2, add_factors=[more | {"start": "2004Q4"}])
    assert "absorb the change" in dated.warnings[0]


def test_a_total_without_its_parts_is_not_passed_over_in_silence():
    data = DATA.copy()
    data.loc["2004Q4", ["consumption", "investment"]] = np.nan
    forecast = md.estimate(system(), data).forecast(md.ForecastSettings(draws=100))
    assert (
        "has 'income' in 2004Q4, but not all its parts"
        in forecast.scenarios["baseline"].warnings[0]
    )


def test_fixing_a_rate_of_growth_fixes_what_grows():
    text = TEXT + "identity pace = 100 * (investment / investment(-1) - 1);"
    found = simulate(text, DATA, periods=2, fixed=[{"variable": "pace", "values": [10, 10]}])
    assert_allclose(
        found.variables["investment"].path, DATA.investment.iloc[-1] * np.array([1.1, 1.21])
    )


def test_a_stock_is_worked_out_from_its_start_or_its_last_value():
    text, expected = (
        TEXT + "identity capital = capital(-1) + investment;",
        7 + DATA.investment[1:].cumsum(),
    )
    first = DATA.assign(capital=[7.0] + [np.nan] * 59)
    for found in (simulate(text, first), simulate(text + "start capital = 7;", DATA)):
        assert_allclose(found.variables["capital"].actual, expected)
    with pytest.raises(md.MacrodeskError, match="start capital = 100"):
        simulate(text, DATA)


def test_one_short_equation_leaves_the_others_correlated():
    noise = np.random.default_rng(1).standard_normal((2, 60))
    data = pd.DataFrame({"a": noise[0], "b": 0.05 * noise[1] - noise[0], "z": noise[1]}, DATA.index)
    data.loc[:"2003Q2", "z"] = np.nan
    text = "equation a ~ 1; equation b ~ 1; equation z ~ 1; identity total = a + b;"
    found = simulate(text, data, periods=1, replications=2000, coefficients=False)
    assert found.variables["total"].bands.p95[0] < 0.15
    assert "only 6 residuals" in found.warnings[0]


def test_a_block_is_solved_where_last_periods_values_are_impossible():
    text = "identity y = c + g; identity spare = y - tax; equation log(c) = log(0.8 * spare);"
    data = pd.DataFrame({"c": 80.0, "g": 40.0, "tax": 20.0}, DATA.index)
    paths = [{"variable": "g", "values": [200]}, {"variable": "tax", "values": [130]}]
    assert simulate(text, data, periods=1, paths=paths).variables["y"].path == pytest.approx([480])


@pytest.mark.parametrize(
    ("more", "settings", "warning"),
    [
        ("equation w = 2 * rate;", {}, "off by"),
        ("equation w = 0.5 * trend();", {}, "as in trend(1990Q1)"),
        ("equation d(w) ~ 1;", {"start": "1991Q1", "residuals": "historical"}, "in 2000Q1, 2000Q2"),
        (
            "identity z = w;",
            {"periods": 1, "paths": [{"variable": "w", "values": [1]}]},
            "takes the given path too",
        ),
        (
            "identity z = 0.01 * spending + spending(-1);",
            {
                "periods": 3,
                "targets": [
                    {"variable": "z", "values": [1], "hold": True, "instrument": "spending"}
                ],
            },
            "or an unstable one",
        ),
    ],
)
def test_a_doubtful_result_says_so(more, settings, warning):
    data = DATA.assign(w=np.where(DATA.index == "2000Q1", np.nan, DATA.income))
    assert warning in " ".join(simulate(TEXT + more, data, **settings).warnings)


def test_a_recipe_leaves_a_systems_variables_in_natural_units():
    recipe = '[observables.income]\nseries = "income"\n'
    with pytest.raises(md.MacrodeskError, match=r"as in log\(income\)"):
        replace(system(), own_recipe=Recipe.from_toml(recipe + 'steps = [{step = "log"}]', "r"))
    output = (
        '[outputs.income]\nlabel = "Y"\nunit = "%"\nobservable = "income"\nmeasure = "year_on_year"'
    )
    estimation = md.estimate(
        replace(system(), own_recipe=Recipe.from_toml(recipe + output, "r")), DATA
    )
    scenario = md.Scenario(name="a", conditions=[md.Condition(variable="income", values=[5])])
    forecast = estimation.forecast(md.ForecastSettings(scenarios=[scenario]))
    assert forecast.scenarios["a"].bands["income"].p05[0] == pytest.approx(5)
