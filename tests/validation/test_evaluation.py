import numpy as np
import pandas as pd
import pytest

import macrodesk as md
from macrodesk.errors import DataError, EstimationError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.language.reader import read_model
from macrodesk.series.recipe import Recipe
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_model, oil_table, var_table

SEASONAL = OIL_RECIPE.replace(
    'series = "gdp"\nsteps = [', 'series = "gdp"\nsteps = [{ step = "x11" }, '
)
QUICK = {"first_origin": "2012Q4", "horizons": (1, 3), "paths": 200}


def suite(model):
    forms = (md.DsgeVar(lags=1), md.Var(), md.Bvar(), md.BestAr())
    return {"dsge": model} | {form.kind: model.using(form) for form in forms}


def seasonal_table():
    table = oil_table()
    return table.assign(gdp=table.gdp * np.resize([0.9, 1.0, 1.05, 1.05], len(table)))


def forecasts_until(evaluation, last):
    return {
        (name, model): [each for each in forecasts if each.origin <= last]
        for name, variable in evaluation.variables.items()
        for model, forecasts in variable.forecasts.items()
    }


@pytest.mark.parametrize(
    ("asked", "looks_ahead"),
    [({"pool": "log_score"}, False), ({"window": 30}, False), ({"filtering": "full_sample"}, True)],
)
def test_changing_later_data_leaves_an_earlier_forecast_unchanged(asked, looks_ahead):
    table, settings = seasonal_table(), md.EvaluationSettings(**QUICK, **asked)
    changed = table.copy()
    changed.loc["2014Q1":] *= np.array([[0.5, 1.2], [2.0, 0.7], [1.1, 1.5], [0.3, 1.0]])
    before, after = (md.evaluate(suite(oil_model(SEASONAL)), t, settings) for t in (table, changed))
    earlier, again = (forecasts_until(each, "2013Q4") for each in (before, after))
    assert {len(each) for each in earlier.values()} == {5}
    assert len(earlier) == 3 * 7
    assert (earlier != again) == looks_ahead == before.looks_ahead
    assert any("looks ahead" in warning for warning in before.warnings) == looks_ahead
    assert forecasts_until(before, "2014Q1") != forecasts_until(after, "2014Q1")


def test_a_past_forecast_is_the_one_that_would_have_been_made():
    model, table = oil_model(SEASONAL), seasonal_table()
    settings = md.EvaluationSettings(first_origin="2012Q4", step=20, draws=2000, paths=4000)
    found = md.evaluate({"dsge": model, "bvar": model.using(md.Bvar())}, table, settings)
    for name, each in (("dsge", model), ("bvar", model.using(md.Bvar()))):
        then = md.estimate(each, table[:"2012Q4"], draws=4000).forecast(
            md.ForecastSettings(horizon=6)
        )
        expected, past = (
            then.scenarios["baseline"].bands["gdp"],
            found.variables["gdp"].forecasts[name][0],
        )
        width = np.subtract(expected.p95, expected.p05)
        for key in ("median", "p05", "p95"):
            assert (
                np.abs(np.subtract(getattr(past, key), getattr(expected, key))) < 0.08 * width
            ).all()


def test_looking_ahead_does_not_hand_a_differenced_series_its_outturn():
    recipe = OIL_RECIPE.replace(
        '{ step = "hp_gap", smoothing = 1600, trend = "drift" }', '{ step = "difference" }'
    )
    models = {"var": oil_model(recipe).using(md.Var(variables=["gap"], lags=1))}
    honest, ahead = (
        md.evaluate(models, oil_table(), md.EvaluationSettings(**QUICK, filtering=filtering))
        for filtering in ("real_time", "full_sample")
    )
    for one, other in zip(
        *(e.variables["gdp"].forecasts["var"] for e in (honest, ahead)), strict=True
    ):
        assert one.median == pytest.approx(other.median)


@pytest.mark.slow
def test_scores_of_the_true_model_and_of_the_random_walk():
    table = var_table(400)
    settings = md.EvaluationSettings(
        first_origin="2004Q4", horizons=(1, 4), paths=400, variables=["oil"]
    )
    found = (
        md.evaluate({"var": md.load_var(md.Var(lags=2))}, table, settings).variables["oil"].scores
    )
    for walk, var in zip(found["random_walk"], found["var"], strict=True):
        errors = table.oil.diff(walk.horizon)[99 + walk.horizon :]
        assert (walk.count, walk.relative_rmsfe) == (len(errors), 1)
        assert walk.rmsfe == pytest.approx(np.sqrt((errors**2).mean()), rel=2e-3)
        assert walk.bias == pytest.approx(errors.mean(), abs=5e-3)
        # Oil is an AR(1) with a root of 0.6. Over 300 forecasts the ratio has an error near 0.04.
        assert var.relative_rmsfe == pytest.approx(np.sqrt((1 + 0.6**var.horizon) / 2), abs=0.1)
        assert (var.diebold_mariano < 0, var.bias_p > 0.01) == (True, True)
        assert (var.coverage_90, var.coverage_60) == pytest.approx((0.9, 0.6), abs=0.06)
        assert (var.log_score > walk.log_score, var.crps < walk.crps) == (True, True)
    assert found["var"][1].diebold_mariano_p < 0.01


def test_a_rolling_window_forgets_earlier_data():
    table, settings = (
        var_table(),
        md.EvaluationSettings(first_origin="2008Q4", window=40, paths=200),
    )
    changed = table.copy()
    changed[:"1998Q4"] *= 3
    found = [md.evaluate({"bvar": md.load_var(md.Bvar())}, t, settings) for t in (table, changed)]
    assert found[0].origins[0].first_period == "1999Q1"
    assert forecasts_until(found[0], "2009Q4") == forecasts_until(found[1], "2009Q4")


def test_each_origin_takes_the_vintage_that_came_out_after_it():
    table = var_table()[["oil"]]
    vintages = {
        "2009-02-15": table[:"2008Q4"] + 1,
        "2009-05-01": table[:"2009Q1"] + 9,
        "2009-05-15": table[:"2009Q1"] + 2,
        "2010-02-15": table + 3,
    }

    def evaluated(**asked):
        settings = md.EvaluationSettings(first_origin="2008Q4", horizons=[1], **asked)
        return md.evaluate(
            {"random_walk": md.load_var(md.RandomWalk())}, table, settings, vintages=vintages
        )

    found = evaluated()
    assert [each.vintage for each in found.origins] == [
        "2009-02-15",
        "2009-05-15",
        None,
        None,
        None,
    ]
    medians = [each.median[0] for each in found.variables["oil"].forecasts["random_walk"]]
    assert medians - table.oil["2008Q4":].to_numpy() == pytest.approx([1, 2, 0, 0, 0], abs=0.02)
    assert any(
        "No vintage came out in the period after 2009Q2, 2009Q3" in w for w in found.warnings
    )
    first = np.array(evaluated(outturns="first").variables["oil"].outturns[-4:], float)
    np.testing.assert_allclose(first - table.oil[-4:], [2, np.nan, np.nan, 3])


def test_the_philadelphia_feds_vintages(shared_data, tmp_path):
    recipe = tmp_path / "gdp.toml"
    recipe.write_text(
        '[observables.gdp]\nseries = "us_real_gdp_vintages"\n'
        'steps = [{step = "log"}, {step = "difference"}]\n'
        '[outputs.growth]\nlabel = "G"\nunit = "%"\nobservable = "gdp"\nmeasure = "year_on_year"\n'
        '[outputs.level]\nlabel = "L"\nunit = "$"\nobservable = "gdp"\n'
    )
    file = shared_data / "us_real_gdp_vintages.csv"
    settings = md.EvaluationSettings(first_origin="1995Q3", horizons=[1], paths=200)
    found = md.evaluate(
        {"ar": md.load_var(md.Var(), recipe)},
        md.read_file(file),
        settings,
        start="1970Q1",
        end="1996Q3",
    )
    matrix, past = pd.read_csv(file, index_col=0), found.variables["growth"].forecasts["ar"]
    assert past[0].last == pytest.approx(
        100 * (matrix.v1995q4["1995Q3"] / matrix.v1995q4["1994Q3"] - 1)
    )
    # The vintage of 1996Q1 came out without 1995Q4.
    assert (past[1].last, len(past), found.failures) == (None, 5, [])
    assert ["'level' lies far from its outturns" in w for w in found.warnings].count(True) == 1


def test_a_failed_origin_is_reported_and_the_others_stand(monkeypatch):
    real = DsgeProblem.forecast_paths

    def breaking(problem, *rest):
        if str(problem.sample[-1]) == "2013Q2" and problem.form is None:
            raise np.linalg.LinAlgError("no convergence")
        return real(problem, *rest)

    monkeypatch.setattr(DsgeProblem, "forecast_paths", breaking)
    model = oil_model()
    found = md.evaluate(
        {"dsge": model, "var": model.using(md.Var())}, oil_table(), md.EvaluationSettings(**QUICK)
    )
    assert [(each.origin, each.model) for each in found.failures] == [("2013Q2", "dsge")]
    assert "'dsge' failed at 2013Q2" in found.warnings[0]
    growth = found.variables["growth"]
    assert [growth.scores[name][0].count for name in ("dsge", "var", "pool")] == [7, 8, 8]
    assert (growth.weights["var"]["2013Q2"], growth.weights["var"]["2013Q3"]) == (
        [1] * 3,
        [0.5] * 3,
    )


def test_origins_with_too_short_a_sample_fail_alone():
    settings = md.EvaluationSettings(first_origin="1983Q1", paths=200)
    found = md.evaluate({"var": md.load_var(md.Var(lags=2))}, var_table(20), settings)
    assert [each.origin for each in found.failures] == ["1983Q1", "1983Q2"]
    assert "too short" in found.failures[0].message


def test_the_pooled_forecast_lies_between_its_members():
    model, settings = oil_model(), md.EvaluationSettings(first_origin="2014Q4")
    found = md.evaluate(
        {"dsge": model, "var": model.using(md.Var())}, oil_table(), settings
    ).forecast
    pool, *members = (found.scenarios[name].bands["growth"] for name in ("pool", "dsge", "var"))
    assert (next(iter(found.scenarios)), found.periods[0]) == ("pool", "2015Q1")
    for key in ("p05", "median", "p95"):
        low, high = np.sort([getattr(each, key) for each in members], axis=0)
        assert ((low - 0.02 <= getattr(pool, key)) & (getattr(pool, key) <= high + 0.02)).all()


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"first_origin": "2000Q3"}, "choose one from 2001Q4 to 2014Q4"),
        ({"window": 80}, "too short.*shorter window"),
        ({"variables": ["growht"]}, "Did you mean 'growth'"),
        ({"benchmark": "naive"}, "none of these models: dsge, random_walk, best_ar"),
        ({"pooled": ["dsge", "x"]}, "pool's model 'x'"),
        ({"outturns": "first"}, "no vintages"),
    ],
)
def test_bad_settings_are_named_before_any_work(asked, message):
    with pytest.raises((DataError, EstimationError), match=message):
        md.evaluate({"dsge": oil_model()}, oil_table(), md.EvaluationSettings(**asked))


def test_outputs_of_one_name_must_mean_the_same():
    other = oil_model(OIL_RECIPE.replace('measure = "year_on_year"', ""))
    with pytest.raises(EstimationError, match="Model 'b': its recipe's output 'growth' is not the"):
        md.evaluate({"a": oil_model(), "b": other}, oil_table())


def test_a_pegged_series_fails_the_benchmark_for_itself_alone():
    table = var_table()
    table.iloc[:117, 0] = 1.0
    models = {"var": md.load_var(md.Var(lags=1))}
    found = md.evaluate(models, table, md.EvaluationSettings(first_origin="2008Q4", paths=200))
    counts = {name: each.scores["random_walk"][0].count for name, each in found.variables.items()}
    assert counts == {"oil": 2, "growth": 4, "inflation": 4}


def test_an_estimates_own_warnings_are_passed_on():
    table = 1.1 ** np.arange(40)[:, None] * 100 + var_table(40)[["oil"]]
    settings = md.EvaluationSettings(first_origin="1989Q3", paths=200)
    found = md.evaluate({"var": md.load_var(md.Var(lags=1))}, table, settings)
    assert (
        "'var' has warnings at 2 origins. At 1989Q4: 100% of the draws are explosive"
        in found.warnings[0]
    )
    assert "explosive" in found.forecast.scenarios["var"].warnings[0]


def test_an_output_that_depends_on_the_sample_is_warned_of():
    recipe = Recipe.from_toml(
        '[series.g]\nseries = "gdp"\nsteps = [{step = "demean"}]\n[observables.g]\nseries = "g"',
        "r",
    )
    found = md.evaluate(
        {"var": md.load_var(md.Var(), recipe)}, oil_table(), md.EvaluationSettings(**QUICK)
    )
    assert any("make 'g' depend on the sample" in warning for warning in found.warnings)


def test_the_files_own_sample_is_kept():
    model = DsgeModel(
        read_model(OIL_MODEL + "estimation(first_obs=21, nobs=30);"), oil_model().recipe
    )
    found = md.evaluate(
        {"bvar": model.using(md.Bvar())}, oil_table(), md.EvaluationSettings(step=9, paths=200)
    )
    assert (found.periods[0], found.periods[-1]) == ("2005Q1", "2012Q2")
    assert md.estimate(model.using(md.Var()), oil_table()).summary.last_period == "2012Q2"


def test_vintages_that_no_origin_can_use_are_refused():
    with pytest.raises(DataError, match="No origin can use these vintages"):
        md.evaluate({"dsge": oil_model()}, oil_table(), vintages={"2031-02-15": oil_table()})


def test_models_that_can_give_nothing_or_would_mislead_are_refused():
    explosive = read_model(OIL_MODEL.replace("0.3*gap(+1) + 0.4*gap(-1)", "1.5*gap(-1)"))
    with pytest.raises(EstimationError, match=r"Model 'a': .* no stable solution"):
        md.evaluate({"a": DsgeModel(explosive, oil_model().recipe)}, oil_table())
    with pytest.raises(EstimationError, match="named 'random_walk' is not of that kind"):
        md.evaluate({"random_walk": oil_model()}, oil_table())
    with pytest.raises(EstimationError, match="'gap' is constant"):
        md.evaluate({"a": oil_model().using(md.DsgeVar())}, oil_table().assign(gdp=5.0))
