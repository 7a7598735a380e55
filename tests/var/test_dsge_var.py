import math
from dataclasses import replace

import numpy as np
import pytest

import macrodesk as md
from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.errors import DataError, EstimationError, ModelError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import posterior_of
from macrodesk.families.dsge_var.estimation import DsgeVarData
from macrodesk.families.dsge_var.prior import DsgePrior
from macrodesk.language.reader import read_model
from macrodesk.statespace.likelihood import log_likelihood
from macrodesk.statespace.responses import impulse_responses
from macrodesk.statespace.smoother import simulate
from macrodesk.var.regression import complete_rows, lagged
from tests.examples import OIL_MODEL, oil_model, oil_table, simulated_observables
from tests.var.test_minnesota import one_at_a_time

MODEL = read_model(OIL_MODEL)
SYSTEM, TABLE = calibrated_system(MODEL), simulated_observables(MODEL, 80)


def test_with_an_infinite_weight_a_model_that_is_a_var_is_itself():
    data = TABLE.to_numpy()
    expected = log_likelihood(SYSTEM, data, presample=2)
    assert DsgePrior(data, 2).log_likelihood(SYSTEM, math.inf) == pytest.approx(expected, abs=1e-8)
    assert DsgePrior(data, 2).log_likelihood(SYSTEM, 1e6) == pytest.approx(expected, abs=1e-3)

    # In this order the shocks are not recursive, so only the rotation can recover them.
    turned = DsgeModel(read_model(OIL_MODEL.replace("varobs oil gap", "varobs gap oil")))
    problem = turned.using(md.DsgeVar(lags=2, weight=math.inf)).problem(TABLE)
    point = np.array([0.7, 0.2, 0.1, 0.01])
    draws = DsgeVarData(problem, point).draw(point[None], 1, np.random.default_rng(0))
    found = impulse_responses(draws.system(0), 12)[..., [1, 0]]
    np.testing.assert_allclose(found, impulse_responses(SYSTEM, 12), atol=1e-10)


def test_the_density_is_that_of_simulated_artificial_periods():
    """With measurement errors, a mean and a gap, none of which Dynare takes."""
    system = replace(
        SYSTEM, error_covariance=np.diag([2e-3, 1e-3]), steady_state=np.array([0.3, 0.1])
    )
    random = np.random.default_rng(1)
    long = lagged(simulate(system, 150_000, random).observables(system), 2)
    data = simulate(system, 40, random).observables(system)
    data[17, 0] = np.nan
    rows = complete_rows(data, 2)
    products = 1.5 * len(rows) * long.T @ long / len(long)
    variance = np.linalg.inv(products[:5, :5])
    mean = variance @ products[:5, 5:]
    scale = products[5:, 5:] - products[5:, :5] @ mean
    expected = one_at_a_time(rows, mean, variance, scale, 1.5 * len(rows) - 5)[0].sum()
    assert DsgePrior(data, 2).log_likelihood(system, 1.5) == pytest.approx(expected, abs=0.15)


def test_a_unit_root_gives_the_prior_of_a_random_walk():
    model = read_model(
        "var y; varexo e; model; y = y(-1) + e; end; shocks; var e = 4; end; varobs y;"
    )
    data = np.random.default_rng(0).normal(0, 2, (60, 1)).cumsum(axis=0)
    drawn, roots = DsgePrior(data, 2).draw(calibrated_system(model), math.inf, 1, None)
    np.testing.assert_allclose([*drawn.ravel(), *roots.ravel()], [1, 0, 0, 2], atol=1e-9)


def test_the_grid_prefers_a_true_model_to_a_false_one():
    table = simulated_observables(MODEL, 200, seed=3)
    chosen = []
    for text in (OIL_MODEL, OIL_MODEL.replace("0.3*gap(+1) + 0.4*gap(-1)", "-0.3*gap(-1)")):
        var_side = DsgeModel(read_model(text)).using(md.DsgeVar(lags=2, grid=[0.1, 1, math.inf]))
        trials = md.estimate(var_side, table, draws=1000).summary.autoregression.weights
        assert max(trials, key=lambda trial: trial.log_marginal_likelihood).chosen
        chosen += [trial.weight for trial in trials if trial.chosen]
    assert chosen == [None, 0.1]


def test_an_estimated_weight_gives_every_result():
    estimation = md.estimate(oil_model().using(md.DsgeVar(lags=1)), oil_table(), draws=3000)
    weight = estimation.summary.parameters[-1]
    assert (weight.name, weight.p05 > 5 / 59) == ("dsge_prior_weight", True)
    oil = md.Condition(variable="brent", values=[40], hold=True)
    settings = md.ForecastSettings(
        scenarios=[md.Scenario(name="cheap", conditions=[oil])], draws=200
    )
    scenarios = estimation.forecast(settings).scenarios
    assert scenarios["cheap"].bands["brent"].p95 == pytest.approx([40] * 8)
    assert scenarios["cheap"].bands["gdp"].median[3] < scenarios["baseline"].bands["gdp"].median[3]
    ours, theirs = (
        each.responses().bands["e_oil"]["gap"] for each in (estimation, estimation.dsge)
    )
    assert ours.p05[0] < theirs.median[0] < ours.p95[0]


@pytest.mark.parametrize("form", [md.DsgeVar(weight=0.1), md.DsgeVar(grid=[0.1, 1])])
def test_a_weight_below_its_bound_is_named(form):
    message = (
        r"weight 0.1 is below its bound of 0.15.* 9 regressors.* 76 periods\. Raise the weight"
    )
    with pytest.raises(EstimationError, match=message):
        md.estimate(DsgeModel(MODEL).using(form), TABLE)


@pytest.mark.parametrize(
    ("ending", "error", "message"),
    [
        ("estimation(dsge_var=0.01);", EstimationError, "below its bound"),
        ("estimation(dsge_var);", ModelError, "give 'dsge_var' a value, or estimate"),
        ("estimation(dsge_var=1, first_obs=3);", DataError, "Set first_obs=5 or later"),
        ("estimation(dsge_var=1, presample=3);", ModelError, "no 'presample'"),
        ("estimation(dsge_var=1, dsge_varlag=0);", ModelError, "at least 1"),
        ("estimation(dsge_var=1, nobs=9);", DataError, "too short: a DSGE-VAR"),
        (
            "estimated_params; dsge_prior_weight, uniform_pdf, , , 0, 2; end;",
            ModelError,
            "needs the option",
        ),
        (
            "estimated_params; dsge_prior_weight, uniform_pdf, , , 0, 0.1; end;"
            "estimation(dsge_var);",
            EstimationError,
            "leaves no room",
        ),
    ],
)
def test_a_file_that_asks_the_impossible_is_told_why(ending, error, message):
    with pytest.raises(error, match=message):
        posterior_of(DsgeModel(read_model(OIL_MODEL + ending)), TABLE)
