import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

import macrodesk as md
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.language.reader import read_model
from macrodesk.validation.moments import implied_moments
from tests.examples import OIL_MODEL, simulated_observables, var_table
from tests.var.test_least_squares import point_of

MODEL = read_model(OIL_MODEL)
TABLE = simulated_observables(MODEL, 200)


def test_a_break_shows_in_the_parameter_that_broke():
    later = simulated_observables(read_model(OIL_MODEL.replace("stderr 0.1", "stderr 0.3")), 200, 1)
    table = pd.concat([TABLE[:120], later[120:]])
    settings = md.StabilitySettings(first_origin="2029Q4", step=40)
    found = md.check_stability(DsgeModel(MODEL), table, settings)
    assert [origin.period for origin in found.origins] == ["2029Q4", "2039Q4", "2049Q4"]
    assert (found.parameters["stderr e_oil"].drifts, found.parameters["pass"].drifts) == (
        True,
        False,
    )

    sampled = md.estimate(DsgeModel(MODEL), table, end="2029Q4", draws=8000).summary.parameters
    for row in sampled:
        path = found.parameters[row.name]
        ours = [path.estimate[0], path.p05[0], path.p95[0]]
        assert ours == pytest.approx([row.mode, row.p05, row.p95], abs=0.4 * row.deviation)


def test_a_vars_path_is_its_estimates_and_a_failure_stands_alone():
    table, settings = var_table(40), md.StabilitySettings(first_origin="1982Q4", step=14)
    found = md.check_stability(md.load_var(md.Var(lags=2)), table, settings)
    expected = [point_of(table[:stop], 2).coefficients[0, 0, 1] for stop in (26, 40)]
    assert found.parameters["growth on oil(-1)"].estimate == [None, *map(pytest.approx, expected)]
    assert [failure.origin for failure in found.failures] == ["1982Q4"]


def test_implied_moments_are_those_of_statsmodels():
    table = var_table()
    now, before = VAR(table.to_numpy()).fit(2).acf(1)
    sizes = np.sqrt(now.diagonal())
    expected = [sizes, before.diagonal() / sizes**2, now[1] / sizes / sizes[1]]
    np.testing.assert_allclose(implied_moments(point_of(table, 2), 1)[:, 0], expected)


@pytest.mark.parametrize(
    ("text", "apart"), [(OIL_MODEL, False), (OIL_MODEL.replace("rho*oil(-1)", "0*rho"), True)]
)
def test_moments_tell_a_true_model_from_a_false_one(text, apart):
    estimation = md.estimate(DsgeModel(read_model(text)), TABLE, draws=1000)
    found = md.compare_moments(estimation, md.MomentSettings(replications=200)).moments
    persistence = found["autocorrelation"]["oil"]
    assert (persistence.apart, persistence.overlap < 0.05) == (apart, apart)
    assert persistence.data.median == pytest.approx(TABLE.oil.autocorr(), abs=0.05)
    assert list(found["correlation"]) == ["gap"]
