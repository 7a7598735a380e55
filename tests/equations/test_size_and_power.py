"""Each test rejects a true hypothesis about 5% of the time, and a false one far more often."""

import numpy as np
import pytest
from scipy.signal import lfilter

from macrodesk.equations import cointegration_tests, residual_tests
from macrodesk.equations.design import Design, residuals_on
from macrodesk.equations.formula import parse_formula
from macrodesk.equations.fully_modified import fully_modified
from macrodesk.equations.instrument_tests import Instrumented
from macrodesk.equations.kernels import Smoothing
from macrodesk.equations.least_squares import Fit
from macrodesk.equations.settings import RegressionSettings

# With 300 samples, a true size of 5% falls in this range 99 times in 100.
SAMPLES, SIZE, COUNT = 300, (0.02, 0.087), 200
PLAIN, FORMULA = RegressionSettings(), parse_formula("y ~ 1 + [x ~ a + b + c]")


def rejections(tests_of, samples=SAMPLES, **departures):
    random = np.random.default_rng(2016)
    found = [tests_of(random, **departures) for _ in range(samples)]
    return {name: np.mean([each[name].p_value < 0.05 for each in found]) for name in found[0]}


def instrumented(random, endogeneity=0.6, leak=0.0, persistence=0.0, spread=0.0):
    a, b, c, v, e = random.standard_normal((5, COUNT))
    errors = lfilter([1], [1, -persistence], endogeneity * v + e) * np.exp(spread * a)
    x, one = a + b + c + v, np.ones(COUNT)
    y = 1 + 2 * x + leak * c + errors
    regressors, instruments = np.c_[one, x], np.c_[one, a, b, c]
    coefficients = np.linalg.lstsq(regressors - residuals_on(regressors, instruments), y)[0]
    terms = (FORMULA.dependent, *FORMULA.terms, *FORMULA.instruments)
    columns = {t.node: column for t, column in zip(terms, (y, one, x, a, b, c), strict=True)}
    design = Design(FORMULA, None, np.arange(COUNT), columns, np.zeros(0, int))
    return design, Fit(coefficients, np.eye(2), y - regressors @ coefficients, COUNT - 2)


def of_residuals(random, **departures):
    design, fit = instrumented(random, **departures)
    regressors, instruments = design.matrix(FORMULA.terms), design.matrix(design.instruments)
    return {
        "serial": residual_tests.serial_correlation(fit.residuals, regressors, instruments, 4),
        "spread": residual_tests.heteroskedasticity(fit.residuals, instruments),
    }


def of_shape(random, is_clustered=False):
    errors = random.standard_normal(2 * COUNT)
    for t in range(1, len(errors) * is_clustered):
        errors[t] *= np.sqrt(0.4 + 0.6 * errors[t - 1] ** 2)
    return {
        "normal": residual_tests.normality(errors),
        "arch": residual_tests.changing_volatility(errors, 4),
    }


def of_endogeneity(random, **departures):
    return Instrumented(*instrumented(random, **departures), PLAIN).endogeneity()


def of_validity(random, **departures):
    return Instrumented(*instrumented(random, **departures), PLAIN).validity()


def relation(random, is_cointegrated):
    """The regressor drifts, and its changes move with the errors."""
    v, e = random.standard_normal((2, COUNT))
    x, errors = np.cumsum(0.2 + v), 0.5 * v + e
    return np.c_[np.ones(COUNT), x], 1 + 2 * x + (errors if is_cointegrated else np.cumsum(errors))


def of_stability(random, is_cointegrated=True):
    (regressors, y), flags = relation(random, is_cointegrated), np.array([False, True])
    return {
        "hansen": cointegration_tests.instability(fully_modified(y, regressors, flags, PLAIN), 200),
        "park": cointegration_tests.added_trends(y, regressors, flags, PLAIN),
    }


def of_unit_roots(random, is_cointegrated=False):
    regressors, y = relation(random, is_cointegrated)
    smoothing = Smoothing("bartlett", 4)
    return cointegration_tests.residual_unit_roots(y, regressors[:, 1:], "ct", smoothing)


@pytest.mark.parametrize(
    ("tests_of", "null", "alternative"),
    [
        (of_residuals, {}, {"persistence": 0.35, "spread": 0.3}),
        (of_shape, {}, {"is_clustered": True}),
        (of_endogeneity, {"endogeneity": 0.0}, {"endogeneity": 0.4}),
        (of_validity, {}, {"leak": 0.5}),
        (of_stability, {}, {"is_cointegrated": False}),
        (of_unit_roots, {}, {"is_cointegrated": True}),
    ],
)
@pytest.mark.slow
def test_size_and_power(tests_of, null, alternative):
    sizes, powers = rejections(tests_of, **null), rejections(tests_of, 40, **alternative)
    assert all(SIZE[0] <= size <= SIZE[1] for size in sizes.values()), sizes
    assert min(powers.values()) > 0.7, powers


def test_fmols_removes_the_bias_of_an_endogenous_regressor():
    random, misses = np.random.default_rng(1), []
    for _ in range(SAMPLES):
        v, e = random.standard_normal((2, 100))
        regressors = np.c_[np.ones(100), np.cumsum(v)]
        y = regressors @ [1, 2] + 0.8 * v + 0.6 * e
        fit = fully_modified(y, regressors, np.array([False, True]), PLAIN).fit
        misses.append([fit.coefficients[1] - 2, np.linalg.lstsq(regressors, y)[0][1] - 2])
    modified, ordinary = np.abs(np.mean(misses, axis=0))
    assert modified < ordinary / 4
