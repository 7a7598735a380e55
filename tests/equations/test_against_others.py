"""Estimates and tests, beside gretl, statsmodels, linearmodels, arch and published figures."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot.cointegration import FullyModifiedOLS
from linearmodels.datasets import card, mroz
from linearmodels.iv import IV2SLS, IVGMM
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.datasets import longley
from statsmodels.stats.diagnostic import acorr_breusch_godfrey
from statsmodels.tsa.stattools import coint

import macrodesk as md
from tests.reference.make_regressions import RESULTS, US

GRETL = json.loads(RESULTS.read_text())
SPENDING = "dlog(real_consumption) ~ 1 + dlog(real_consumption(-1))"
ORDINARY = f"{SPENDING} + dlog(real_income) + d(treasury_bill_rate(-1)) + dummy(1980Q2)"
WAGES = "lwage ~ 1 + exper + expersq + [educ ~ motheduc + fatheduc]"
LEVELS = "log(real_consumption) ~ 1 + log(real_income)"


@pytest.fixture(scope="module")
def us():
    return md.read_data(US)


def table(found):
    return np.array([[*found.coefficients.values()], [*found.std_errors.values()]]).T


def test_ols_and_its_tests_match_gretl(us):
    found = md.regress(ORDINARY, us)
    assert_allclose(table(found), GRETL["ols"], rtol=1e-9)
    assert_allclose([found.r_squared, found.sigma, found.durbin_watson], GRETL["fit"], rtol=1e-9)
    for name in ("jarque_bera", "arch", "breusch_pagan_godfrey"):
        assert found.tests[name].statistic == pytest.approx(GRETL[name], rel=1e-8)
    assert_allclose(table(md.regress(ORDINARY, us, errors="robust"))[:, 1], GRETL["robust"], 1e-8)
    hac = md.regress(ORDINARY, us, errors="hac", bandwidth=5)
    assert_allclose(table(hac)[:, 1], GRETL["hac"], rtol=1e-8)
    assert "fits 1980Q2 exactly" in hac.warnings[0]


def test_2sls_matches_gretl(us):
    instruments = "dlog(real_income(-1 to -2)) + d(treasury_bill_rate(-1 to -2))"
    found = md.regress(
        f"{SPENDING} + [dlog(real_income) + d(treasury_bill_rate) ~ {instruments}]", us
    )
    assert_allclose(table(found), GRETL["tsls"], rtol=1e-8)
    assert found.tests["sargan"].statistic == pytest.approx(GRETL["sargan"], rel=1e-8)
    assert found.tests["cragg_donald"].is_concern
    assert "instruments are weak" in found.warnings[0]


def test_serial_correlation_matches_statsmodels(us):
    growth = np.log(us[["real_consumption", "real_income"]]).diff().dropna()
    fit = sm.OLS(growth.real_consumption, sm.add_constant(growth.real_income)).fit()
    found = md.regress("dlog(real_consumption) ~ 1 + dlog(real_income)", us, test_lags=3)
    test = found.tests["breusch_godfrey"]
    assert_allclose(
        [test.statistic, test.p_value],
        acorr_breusch_godfrey(fit, 3, result_object=False)[:2],
        rtol=1e-9,
    )
    assert_allclose([*found.p_values.values()], fit.pvalues, rtol=1e-7)
    assert_allclose([*found.intervals.values()], fit.conf_int(), rtol=1e-9)


@pytest.mark.parametrize("errors", ["classical", "robust", "hac"])
def test_the_tests_of_instruments_match_linearmodels(errors):
    data = mroz.load().dropna(subset="lwage").reset_index(drop=True)
    smoothing = {"kernel": "parzen", "bandwidth": 3} if errors == "hac" else {}
    found = md.regress(WAGES, data, errors=errors, **smoothing)
    kind = {"classical": "unadjusted", "hac": "kernel"}.get(errors, errors)
    theirs = IV2SLS.from_formula(WAGES, data).fit(cov_type=kind, debiased=True, **smoothing)
    assert_allclose(table(found), np.c_[theirs.params, theirs.std_errors], rtol=1e-8)
    weights = {"weight_type": "kernel", **smoothing} if smoothing else {}
    expected = {
        "sargan": theirs.sargan.stat,
        "hansen_j": IVGMM.from_formula(WAGES, data, **weights).fit().j_stat.stat,
        "durbin_wu_hausman": theirs.wooldridge_regression.stat,
    }
    assert {n: found.tests[n].statistic for n in expected} == pytest.approx(expected, rel=1e-7)
    first = theirs.first_stage.diagnostics.loc["educ"]
    stage = found.first_stage["educ"]
    assert stage.f == pytest.approx(first["f.stat"] / (1 if errors == "classical" else 2))
    assert stage.partial_r_squared == pytest.approx(first["partial.rsquared"])


def test_hausmans_contrast_and_sheas_r_squared():
    data, common = card.load(), "lwage ~ 1 + black + smsa + south"
    formula = f"{common} + [educ + expersq ~ nearc2 + nearc4 + age]"
    iv, ols = md.regress(formula, data), md.regress(formula, data, method="ols")
    gap = (table(iv) - table(ols))[-2:, 0]
    variance = np.array(iv.covariance) * (ols.sigma / iv.sigma) ** 2 - np.array(ols.covariance)
    assert iv.tests["hausman"].statistic == pytest.approx(
        gap @ np.linalg.solve(variance[-2:, -2:], gap)
    )
    theirs = IV2SLS.from_formula(formula, data).fit(cov_type="unadjusted")
    assert iv.tests["durbin_wu_hausman"].statistic == pytest.approx(theirs.wu_hausman().stat)
    shea = [stage.shea_r_squared for stage in iv.first_stage.values()]
    assert_allclose(shea, theirs.first_stage.diagnostics["shea.rsquared"], rtol=1e-7)
    assert "makes no use of the formula's instruments" in ols.warnings[0]


def test_longleys_collinear_data_is_solved_accurately():
    data = longley.load_pandas().data
    found = md.regress("TOTEMP ~ 1 + GNPDEFL + GNP + UNEMP + ARMED + POP + YEAR", data)
    fit = sm.OLS(data.TOTEMP, sm.add_constant(data.iloc[:, 1:])).fit(method="qr")
    assert_allclose(table(found), np.c_[fit.params, fit.bse], rtol=1e-7)


@pytest.mark.parametrize("kernel", ["bartlett", "parzen", "quadratic_spectral"])
@pytest.mark.parametrize(("terms", "trend"), [("0", "n"), ("1", "c"), ("1 + trend()", "ct")])
def test_fmols_matches_arch(us, kernel, terms, trend):
    formula = f"log(real_consumption) ~ log(real_income) + log(population) + {terms}"
    found = md.regress(formula, us, method="fmols", kernel=kernel, bandwidth=4)
    logs = np.log(us[["real_consumption", "real_income", "population"]])
    theirs = FullyModifiedOLS(logs.iloc[:, 0], logs.iloc[:, 1:], trend).fit(
        kernel.replace("_", "-"), 4
    )
    # arch counts its trend from 1, which moves the constant.
    kept = [0, 1, 3] if trend == "ct" else slice(None)
    assert_allclose(table(found)[kept], np.c_[theirs.params, theirs.std_errors][kept], rtol=1e-6)


def test_engle_granger_matches_gretl_and_mackinnons_tables(us):
    test = md.regress(LEVELS, us, cointegration=True).tests["engle_granger"]
    ratios = [GRETL["unaugmented"], *(GRETL[f"augmented_{lags}"] for lags in range(1, 5))]
    lags = int(np.argmin(np.abs(np.array(ratios) - test.statistic)))
    assert test.statistic == pytest.approx(ratios[lags], rel=1e-8)
    logs = np.log(us.real_consumption), np.log(us.real_income)
    assert test.p_value == pytest.approx(coint(*logs, maxlag=lags, autolag=None)[1], abs=0.01)


def test_phillips_ouliaris_without_a_correction_is_dickey_and_fullers_ratio(us):
    test = md.regress(LEVELS, us, method="fmols", bandwidth=0).tests["phillips_ouliaris"]
    assert test.statistic == pytest.approx(GRETL["unaugmented"], rel=0.01)


def test_hansens_test_tends_to_cramer_and_von_mises():
    """With a regressor that is all but white noise, Lc is the sum of two such statistics."""
    random, count = np.random.default_rng(1), 1500
    x, errors = random.standard_normal((2, count))
    data = pd.DataFrame(
        {"x": x, "y": x + errors}, pd.period_range("1700-01", periods=count, freq="M")
    )
    test = md.regress("y ~ 1 + x", data, method="fmols", bandwidth=20).tests["hansen_instability"]
    weights = 1 / (np.pi * np.arange(1, 200)) ** 2
    limit = stats.chi2.rvs(2, size=(20_000, len(weights)), random_state=1) @ weights
    assert test.p_value == pytest.approx(np.mean(limit > test.statistic), abs=0.05)
