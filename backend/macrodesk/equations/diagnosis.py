"""The tests that suit an estimate, and what its reader must be told."""

from dataclasses import dataclass, field

import numpy as np

from macrodesk.equations import cointegration_tests, residual_tests
from macrodesk.equations.design import leverage_of, residuals_on
from macrodesk.equations.estimate import Estimate
from macrodesk.equations.fully_modified import fully_modified
from macrodesk.equations.instrument_tests import Instrumented
from macrodesk.equations.results import FirstStage, HypothesisTest
from macrodesk.errors import listed
from macrodesk.series.periods import periods_a_year

_SPARE_FOR_TESTS, _FEWEST_FOR_UNIT_ROOTS = 3, 15
_ROBUST = {
    "hausman": "But this test assumes classical errors, so go by Durbin-Wu-Hausman.",
    "sargan": "But this test assumes classical errors, so go by Hansen's J.",
    "breusch_pagan_godfrey": "The standard errors here are robust to that.",
}
_UNDER_ERRORS = {
    "classical": {},
    "robust": _ROBUST,
    "hac": _ROBUST
    | {"breusch_godfrey": "HAC errors allow for it, but not with a lagged left side."},
}


@dataclass
class Diagnosis:
    tests: dict[str, HypothesisTest] = field(default_factory=dict)
    first_stage: dict[str, FirstStage] = field(default_factory=dict)
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def diagnose(estimate: Estimate, in_full: bool = True) -> Diagnosis:
    """Unless `in_full`, only the instruments' strength is tested."""
    found, design, settings = Diagnosis(), estimate.design, estimate.settings
    if estimate.is_exact:
        found.warnings.append("The equation fits exactly, as an identity does, so it has no tests.")
        return found
    if design.endogenous:
        instrumented = Instrumented(design, estimate.fit, settings)
        found.first_stage = instrumented.first_stages()
        found.tests = instrumented.strength(found.first_stage)
        found.warnings += [test.meaning for test in found.tests.values() if test.is_concern][:1]
        found.tests |= instrumented.endogeneity() | instrumented.validity() if in_full else {}
        if instrumented.rests_on_a_row and settings.errors != "classical":
            found.warnings.append(
                "An instrument is a dummy for one row, so the robust standard errors are too "
                "small. The tests of the instruments use classical ones."
            )
    if (smoothing := estimate.fit.smoothing) and 4 * smoothing.bandwidth > len(design.rows) + 4:
        found.warnings.append(
            f"A bandwidth of {smoothing.bandwidth} is wide for {len(design.rows)} observations, "
            "which makes the standard errors too small. Set a narrower one."
        )
    if estimate.dropped:
        found.tests["reduction"] = estimate.dropped
        found.warnings += [estimate.dropped.meaning] * estimate.dropped.is_concern
    if settings.errors != "classical":
        _check_leverage(estimate, found)
    if not in_full:
        return found
    if estimate.fit.degrees < _SPARE_FOR_TESTS or not estimate.fit.residuals.std():
        found.facts.append("There are too few observations to test the residuals.")
        return found
    if settings.method == "fmols" or settings.cointegration:
        _test_cointegration(estimate, found)
    _test_residuals(estimate, found)
    for name, remark in _UNDER_ERRORS[settings.errors].items():
        if test := found.tests.get(name):
            found.tests[name] = test.model_copy(update={"meaning": f"{test.meaning} {remark}"})
    return found


def _test_residuals(estimate: Estimate, found: Diagnosis) -> None:
    design, residuals, table = estimate.design, estimate.fit.residuals, estimate.design.table
    instruments = design.matrix(design.instruments)
    tests: dict[str, HypothesisTest | None] = {"jarque_bera": residual_tests.normality(residuals)}
    is_long_run = estimate.settings.method == "fmols"
    asked = estimate.settings.test_lags
    if not is_long_run and (table.is_dated or (asked and table.is_numbered)):
        lags = asked or int(np.clip(periods_a_year(table.index), 2, 12))
        if len(residuals) - instruments.shape[1] - 2 * lags < _SPARE_FOR_TESTS:
            found.facts.append(f"There are too few observations to test {lags} lags.")
        else:
            tests["breusch_godfrey"] = residual_tests.serial_correlation(
                residuals, design.matrix(design.formula.free), instruments, lags
            )
            tests["arch"] = residual_tests.changing_volatility(residuals, lags)
    if not is_long_run:
        tests["breusch_pagan_godfrey"] = residual_tests.heteroskedasticity(residuals, instruments)
    found.tests |= {name: test for name, test in tests.items() if test}


def _test_cointegration(estimate: Estimate, found: Diagnosis) -> None:
    from arch.utility.exceptions import InfeasibleTestException

    design, settings = estimate.design, estimate.settings
    regressors, flags = design.matrix(design.formula.free), design.stochastic
    target = design.target
    if len(target) < _FEWEST_FOR_UNIT_ROOTS + regressors.shape[1] or not np.ptp(target):
        found.warnings.append("There are too few distinct values to test for cointegration.")
        return
    try:
        if not flags.any():
            found.tests["unit_root"] = cointegration_tests.known_relation(
                target, _trend_code(estimate, found)
            )
            return
        modified = fully_modified(target, regressors, flags, settings)
        assert modified.fit.smoothing is not None
        same = settings.model_copy(update={"bandwidth": modified.fit.smoothing.bandwidth})
        tests = {"hansen_instability": cointegration_tests.instability(modified)}
        if park := cointegration_tests.added_trends(target, regressors, flags, same):
            tests["park_added_variables"] = park
        if flags.sum() <= cointegration_tests.MOST_REGRESSORS:
            trend = _trend_code(estimate, found)
            tests |= cointegration_tests.residual_unit_roots(
                target, regressors[:, flags], trend, modified.fit.smoothing
            )
        else:
            found.warnings.append("There are too many regressors to test for a unit root.")
    except InfeasibleTestException:
        found.warnings.append("The residuals are too regular to be tested for a unit root.")
        return
    found.tests |= tests
    against = [name for name, test in tests.items() if test.is_concern]
    if 2 * len(against) > len(tests) or {"engle_granger", "phillips_ouliaris"} <= set(against):
        found.warnings.append(
            f"These tests find no cointegration: {listed([tests[n].title for n in against])}. The "
            "relation may be spurious, and its standard errors meaningless."
        )


def _trend_code(estimate: Estimate, found: Diagnosis) -> str:
    design = estimate.design
    deterministic = design.matrix(design.formula.free)[:, ~design.stochastic]
    powers = np.linspace(0, 1, len(design.rows))[:, None] ** np.arange(3)
    is_spanned = np.abs(residuals_on(powers, deterministic)).max(axis=0) < 1e-8
    count = int(np.append(is_spanned, False).argmin())
    if count < deterministic.shape[1]:
        found.facts.append(
            "The tests for a unit root leave out the dummies, for which their tables do not hold."
        )
    return ("n", "c", "ct", "ctt")[count]


def _check_leverage(estimate: Estimate, found: Diagnosis) -> None:
    design = estimate.design
    leverage = leverage_of(design.matrix(design.formula.free))
    if alone := [str(design.table.index[row]) for row in design.rows[leverage > 1 - 1e-9]]:
        found.warnings.append(
            f"A dummy fits {listed(alone)} exactly, so its robust standard error is far too small. "
            "Judge it by the classical one."
        )
