import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import macrodesk as md
from tests.equations.economy import TEXT, TRUTH, economy, next_of, system

DATA = economy()


@pytest.fixture(scope="module")
def fit():
    return md.estimate(system(), DATA)


def simulate(estimation, **settings):
    return estimation.simulate(md.SimulationSettings(**settings)).variables


def estimates(estimation):
    found = {e.variable: [c.value for c in e.coefficients] for e in estimation.equations.equations}
    return {name: found[name] for name in TRUTH}


def by_hand(estimation, periods, spending=None, rate=None):
    consumption, _, income, last_spending, last_rate = DATA.iloc[-1]
    rates, incomes = [last_rate, *(rate or [last_rate] * periods)], []
    for t in range(periods):
        given = spending[t] if spending else last_spending
        consumption, _, income = next_of(
            consumption, income, rates[t], given, estimates(estimation)
        )
        incomes.append(income)
    return incomes


def test_each_equation_is_estimated_as_it_would_be_alone(fit):
    alone = md.regress(re.search("equation (.*);", TEXT)[1], DATA)
    assert fit.equations.equations[0].regression == alone
    for equation in md.estimate(system(), economy(3000)).equations.equations[:2]:
        for found, true in zip(equation.coefficients, TRUTH[equation.variable], strict=True):
            assert abs(found.value - true) < 3 * found.std_error
    blocks = [(sorted(block.variables), len(block.feedback)) for block in fit.equations.blocks]
    assert blocks == [(["investment"], 0), (["consumption", "income"], 1), (["growth"], 0)]


def test_dynamic_and_static_solutions_have_their_closed_forms(fit):
    assert_allclose(simulate(fit, periods=12)["income"].path, by_hand(fit, 12), rtol=1e-12)
    last = DATA.shift().iloc[1:]
    expected = next_of(last.consumption, last.income, last.rate, DATA.spending[1:], estimates(fit))
    static = simulate(fit, kind="static")["income"]
    assert_allclose(static.path, expected[2], rtol=1e-12)
    assert static.rmse == pytest.approx(np.sqrt(np.mean((expected[2] - DATA.income[1:]) ** 2)))


@pytest.mark.parametrize("kind", ["dynamic", "static"])
def test_the_historical_residuals_return_the_data_even_past_a_discrepancy(kind):
    data = DATA.assign(income=DATA.income + np.sin(np.arange(len(DATA))))
    estimation = md.estimate(system(), data)
    assert "The identity for income (line 5) does not hold" in estimation.summary.warnings[0]
    for name, found in simulate(estimation, kind=kind, residuals="historical").items():
        assert_allclose(found.path, found.actual, atol=1e-8, rtol=0, err_msg=name)


def test_paths_add_factors_and_fixed_variables(fit):
    share = estimates(fit)["consumption"][2]
    more = simulate(fit, periods=4, paths=[{"variable": "spending", "values": [70, 80]}])
    assert_allclose(more["income"].path, by_hand(fit, 4, [70, 80, 80, 80]), rtol=1e-12)
    once = [{"variable": "spending", "values": [10], "how": "percent", "start": "2020Q2"}]
    assert simulate(fit, periods=3, paths=once)["spending"].deviation == pytest.approx([0, 10, 0])
    added = simulate(fit, periods=2, add_factors=[{"variable": "consumption", "values": [1]}])
    assert added["income"].path[0] - added["income"].baseline[0] == pytest.approx(1 / (1 - share))

    held = [{"variable": "consumption", "values": [210, None, 190]}]
    fixed = simulate(fit, periods=4, fixed=held, replications=50)
    assert fixed["consumption"].bands.p05[0] == fixed["consumption"].bands.p95[0] == 210
    assert fixed["e_consumption"].path[1::2] == [0, 0]
    implied = [{"variable": "consumption", "values": fixed["e_consumption"].path}]
    assert_allclose(
        simulate(fit, periods=4, add_factors=implied)["income"].path, fixed["income"].path
    )


def test_an_instrument_hits_its_target_at_once_or_with_a_lag(fit):
    now = {"variable": "growth", "values": [1], "hold": True, "instrument": "spending"}
    found = simulate(fit, periods=5, targets=[now])
    expected = DATA.income.iloc[-1] * 1.01 ** np.arange(1, 6)
    assert_allclose(by_hand(fit, 5, found["spending"].path), expected, rtol=1e-11)
    later = {"variable": "income", "values": [300, 305], "start": "2020Q2", "instrument": "rate"}
    rates = simulate(fit, periods=3, targets=[later])["rate"].path
    assert_allclose(by_hand(fit, 3, rate=rates)[1:], [300, 305], rtol=1e-9)


def test_the_bands_have_the_variance_of_the_reduced_form(fit):
    regressions = [each.regression for each in fit.equations.equations[:2]]
    share = estimates(fit)["consumption"][2]
    correlation = np.corrcoef([each.residuals for each in regressions])[0, 1]
    first, second = (each.sigma for each in regressions)
    deviation = np.sqrt(first**2 + second**2 + 2 * correlation * first * second) / (1 - share)
    for shocks, tolerance in (("normal", 0.02), ("bootstrap", 0.15)):
        asked = {"periods": 1, "replications": 20_000, "coefficients": False, "shocks": shocks}
        bands = simulate(fit, **asked)["income"].bands
        assert bands.p95[0] - bands.p05[0] == pytest.approx(3.29 * deviation, rel=tolerance)
    point = np.array([1, DATA.income.iloc[-1], DATA.rate.iloc[-1]])
    doubt = np.sqrt(point @ regressions[1].covariance @ point)
    bands = simulate(fit, periods=1, replications=20_000, shocks="none")["investment"].bands
    assert bands.p95[0] - bands.p05[0] == pytest.approx(3.29 * doubt, rel=0.02)


def test_responses_and_contributions_of_a_linear_system_are_its_multipliers(fit):
    spending, base = DATA.spending.iloc[-1], np.array(by_hand(fit, 6))
    effect = np.array(by_hand(fit, 6, [1.1 * spending] * 6)) - base
    responses = fit.responses(6)
    assert_allclose(responses.bands["spending"]["income"].median, 100 * effect / base, rtol=0.02)
    assert (responses.units["income"], responses.units["growth"]) == ("%", "difference")
    changes = {
        "paths": [{"variable": "spending", "values": [10], "how": "percent", "hold": True}],
        "add_factors": [{"variable": "investment", "values": [3]}],
    }
    found = simulate(fit, periods=6, contributions=True, **changes)
    assert_allclose(found["income"].contributions["spending"], 100 * effect / base, rtol=1e-7)
    for each in (found["income"], found["growth"]):
        assert_allclose(np.sum([*each.contributions.values()], axis=0), each.deviation, atol=1e-6)
    history = fit.decomposition().variables["income"]
    parts = [*history.shocks.values(), history.initial_conditions]
    assert history.shocks.keys() == {"spending", "rate", "e_consumption", "e_investment"}
    assert_allclose(np.sum(parts, axis=0), DATA.income[1:], rtol=1e-9)


def test_convergence_finds_the_steady_state_or_says_that_there_is_none(fit):
    found = fit.convergence(md.ConvergenceSettings(periods=200))
    assert found.converged
    assert found.variables["income"].long_run == pytest.approx(0, abs=1e-9)
    assert not found.variables["income"].remembers_shocks
    data = pd.DataFrame({"x": [1.0, 2.0, 1.5, 1.2]}, pd.period_range("2000", periods=4, freq="Y"))
    for text, words in (
        ("3 - x(-1)", "x has not settled"),
        ("x(-1)^2", "for x (line 1) cannot be solved"),
    ):
        found = md.estimate(system(f"equation x = {text};"), data).convergence(
            md.ConvergenceSettings(periods=60)
        )
        assert (found.converged, words in found.verdict) == (False, True)
    for text in ("equation x = 1.05 * x(-1);", "identity x = 1.05 * x(-1);"):
        found = md.estimate(system(text), data).convergence(md.ConvergenceSettings(periods=60))
        assert "never fades" in found.warnings[-1]


@given(st.integers(0, 10_000), st.integers(2, 6), st.sampled_from(["newton", "broyden"]))
def test_any_simultaneous_block_is_solved(seed, size, method):
    random = np.random.default_rng(seed)
    weights = random.uniform(-0.15, 0.15, (size, size)) * (random.random((size, size)) < 0.6)
    levels, names = np.exp(random.uniform(-6, 9, size)), [f"x{i}" for i in range(size)]
    text = "".join(
        f"equation log({name} / {level:.17g}) = g"
        + "".join(
            f" + {w:.17g} * sqrt({n} / {s:.17g})"
            for w, n, s in zip(row, names, levels, strict=True)
        )
        + ";\n"
        for name, level, row in zip(names, levels, weights, strict=True)
    )
    data = pd.DataFrame([levels] * 2, pd.period_range("2000", periods=2, freq="Y"), names).assign(
        g=0.3
    )
    found = simulate(md.estimate(system(text), data), solver={"method": method})
    solved = np.array([found[name].path[-1] for name in names]) / levels
    assert_allclose(np.log(solved), 0.3 + weights @ np.sqrt(solved), atol=1e-10)


def test_scenarios_use_data_past_the_sample_and_at_a_ragged_edge(fit):
    later = pd.DataFrame(
        {"spending": [70.0, 80.0], "investment": [40, np.nan]}, DATA.index[-2:] + 2
    )
    estimation = md.estimate(system(), pd.concat([DATA, later]))
    found = simulate(estimation, periods=2)
    assert (estimation.summary.last_period, found["investment"].path[0]) == ("2020Q1", 40)
    assert found["income"].path[1] == pytest.approx(
        found["consumption"].path[1] + found["investment"].path[1] + 80
    )

    conditions = [
        md.Condition(variable="rate", values=[5], hold=True),
        md.Condition(variable="growth", values=[2], shocks=["spending"]),
    ]
    asked = md.ForecastSettings(
        horizon=3, trends={"spending": 8}, scenarios=[md.Scenario(name="a", conditions=conditions)]
    )
    baseline, scenario = fit.forecast(asked).scenarios.values()
    spending = [DATA.spending.iloc[-1] * 1.08 ** (t / 4) for t in (1, 2, 3)]
    assert_allclose(baseline.bands["income"].median, by_hand(fit, 3, spending), rtol=1e-3)
    assert [scenario.bands["growth"].p05[0], scenario.bands["growth"].p95[0]] == pytest.approx(
        [2, 2]
    )


def test_a_system_is_evaluated_pooled_and_followed_like_any_model():
    models = {
        "system": system(),
        "var": system().using(md.Var(variables=["income", "consumption"], lags=1)),
    }
    asked = md.EvaluationSettings(first_origin="2019Q1", horizons=[1, 2], paths=200)
    first = md.evaluate(models, DATA, asked)
    assert (first.pooled, first.failures) == (["system", "var"], [])
    assert set(first.variables["growth"].scores) == {"system", "random_walk", "pool"}
    changed = md.evaluate(models, DATA.mul(np.where(DATA.index > "2019Q1", 1.5, 1), axis=0), asked)
    assert (
        changed.variables["income"].forecasts["system"][0]
        == first.variables["income"].forecasts["system"][0]
    )
    ex_post = md.evaluate(
        {"system": system()}, DATA, asked.model_copy(update={"filtering": "full_sample"})
    )
    assert "actual paths of its exogenous" in " ".join(ex_post.warnings)
    assert (
        ex_post.variables["income"].scores["system"][0].rmsfe
        < first.variables["income"].scores["system"][0].rmsfe
    )
    stability = md.check_stability(system(), DATA, md.StabilitySettings(step=20))
    assert stability.parameters["consumption on income"].estimate[-1] == pytest.approx(
        0.4, abs=0.05
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("equaton y = 1;", "line 1, column 1: a statement starts with one of"),
        ("identity y = x\nidentity z = y;", "line 1, column 15: expected ';'"),
        ("identity y = x(+1);", "'x' has a lead"),
        ("identity y = x; equation log(y) ~ 1;", "'y' is already determined on line 1"),
        ("identity z: y = x;", "no present value of 'z'"),
        ("identity y ~ 1 + x;", "expected '='"),
        ("long_run y ~ 1 + x;", "':' after the name of the gap"),
        ("equation y ~ x - 1;", "write 0 for no constant"),
        ("equation y ~ 1 with metod=ols;", "Did you mean 'method'?"),
        ("equation y ~ 1 with errors=big;", "errors: Input should be"),
        ("identity y = x; variable y with growth=2;", "'y' is not exogenous"),
        ("identity y = xx; variable xxx with label='a';", "is in no equation. Did you mean 'xx'?"),
        ("identity y = x; shock a: y = 2 * y;", "'y' is neither exogenous nor a residual"),
        ("identity y = e_y;", "the name of the residual of y"),
        ("identity y = a * x; parameter a = 1;", "'a' is already in use"),
        ("// nothing", "no identity and no equation"),
    ],
)
def test_a_fault_in_the_text_is_placed(text, message):
    with pytest.raises(md.MacrodeskError, match=re.escape(message)):
        system(text)


@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text("~[]();:=,'x1- ", max_size=3))
def test_any_edit_of_a_system_gives_a_system_or_a_message(place, cut, put):
    try:
        edited = system(TEXT[:place] + put + TEXT[place + cut :])
    except md.MacrodeskError as error:
        assert "test.eqs" in str(error)
    else:
        assert edited.system.equations


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("rat(-1)", r" needs 'rat', and the data has none. Did you mean 'rate'"),
        ("[income + rate ~ spending]", ": it is under-identified: income, rate need at least 2"),
        ("(2*rate(-1))", r": the term .* is collinear with rate\(-1\) from 1990Q2"),
        ("log(rate - 5)", r": log\(rate - 5\) needs log\(-.*'rate' is [.0-9]+ in 1990Q2"),
    ],
)
def test_an_equation_that_cannot_be_estimated_is_named(more, message):
    text = TEXT.replace("+ rate(-1);", f"+ rate(-1) + {more};")
    with pytest.raises(
        md.MacrodeskError, match=r"The equation for investment \(line 4\)" + message
    ):
        md.estimate(system(text), DATA)


def path(variable, *values, **more):
    return {"variable": variable, "values": values, **more}


@pytest.mark.parametrize(
    ("more", "paths", "message"),
    [
        ("identity z = w;", [], r"for z \(line 9\) .* in 2020Q1: the path of 'w' ends in 2019Q4"),
        ("identity z = w;", [path("w", 1, 2)], "in 2020Q3: the path of 'w' ends in 2020Q2"),
        (
            "identity z = log(rate(-1));",
            [path("rate", 2, -1)],
            r"for z \(line 9\) .* in 2020Q3. It needs log\(-1\).*'rate' is -1 in 2020Q2",
        ),
        (
            "identity w^2 + w = spending;",
            [path("spending", 60, -5)],
            r"for w \(line 9\) does not converge in 2020Q2. After 50 iterations .* 'w' would",
        ),
    ],
)
def test_a_failure_names_the_equation_the_variable_and_the_period(more, paths, message):
    with pytest.raises(md.MacrodeskError, match=message):
        simulate(md.estimate(system(TEXT + more), DATA.assign(w=7.0)), periods=4, paths=paths)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"paths": [path("income", 1)]}, "'income' is not exogenous.*Fix it"),
        ({"fixed": [path("income", 1, 2, 3)]}, "2020Q3, and the simulation from 2020Q1 to 2020Q2"),
        ({"fixed": [path("income", 1)] * 2}, "'income' is set twice in 2020Q1"),
        (
            {"targets": [path("income", 1, instrument="rate")]},
            "can start in 2020Q2 at the earliest",
        ),
        ({"targets": [path("income", 1, instrument="growth")]}, "'growth' has no effect"),
        ({"kind": "static"}, "so it ends by 2020Q1"),
        ({"start": "1990Q1"}, r"cannot be solved in 1990Q1. It needs '\w+' in 1989Q4"),
        ({"periods": 4000, "replications": 100_000}, "too much memory"),
    ],
)
def test_a_simulation_that_makes_no_sense_is_refused(fit, settings, message):
    with pytest.raises(md.MacrodeskError, match=message):
        simulate(fit, **{"periods": 2} | settings)


def test_a_block_without_a_unique_solution_is_named():
    text = "identity income = consumption + spending; equation consumption = income - spending(-1);"
    with pytest.raises(
        md.MacrodeskError, match=r"solved together with \w+, has no unique solution"
    ):
        simulate(md.estimate(system(text), DATA))


def test_replications_that_fail_are_counted_and_never_shown(fit):
    floor = simulate(fit, periods=1)["investment"].path[0] - 1
    estimation = md.estimate(
        system(f"{TEXT}identity spare = log(investment - {floor});"), DATA.assign(spare=0.0)
    )
    found = estimation.simulate(md.SimulationSettings(periods=1, replications=400))
    assert 300 < found.replications < 380
    assert re.search(
        r"of 400 replications have no solution.*for spare \(line 9\)", found.warnings[-1]
    )
