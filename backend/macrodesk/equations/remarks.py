"""What a regression's reader is told of its sample, its method and its formula."""

import re

import numpy as np

from macrodesk.equations import calendar
from macrodesk.equations.design import residuals_on
from macrodesk.equations.estimate import Estimate
from macrodesk.equations.formula import Formula
from macrodesk.equations.settings import RegressionSettings
from macrodesk.errors import counted, listed

_ERRORS = {"classical": "classical", "robust": "heteroskedasticity-robust", "hac": "HAC"}
_LIKELY_SCALES = (4, 12, 100, 400, 1000, 1200)
_TOTAL = re.compile(r"(?i)\W*(total|sum|mean|average|cəmi|итого|всего|барлығы|جمع|کل)\b")


def facts_of(estimate: Estimate) -> list[str]:
    design, fit, settings = estimate.design, estimate.fit, estimate.settings
    span = f" {design.span}" * design.table.is_dated
    sample = f"{str(settings.method).upper()} on {counted(len(design.rows), 'observation')}{span}"
    if not design.formula.free:
        facts = [
            f"Nothing is estimated. The fit is of {counted(len(design.rows), 'observation')}{span}."
        ]
    elif settings.method == "fmols":
        facts = [f"{sample}, of which the first goes on a difference."]
    else:
        facts = [f"{sample}, with {_ERRORS[settings.errors]} standard errors."]
    facts += [f"{fit.smoothing.description}."] if fit.smoothing else []
    if design.endogenous:
        outside = listed([term.name for term in design.formula.instruments], 40)
        facts.append(f"Instruments for {listed([t.name for t in design.endogenous])}: {outside}.")
    if estimate.path:
        facts.append(
            f"Reduction at the {100 * (settings.reduce or 0):g}% level dropped "
            f"{len(estimate.path) - 1} of {counted(estimate.path[0].terms, 'term')}. The data "
            "chose those that are left, so their p-values flatter them."
        )
    return facts


def of_gaps(estimate: Estimate) -> list[str]:
    design, table = estimate.design, estimate.design.table
    warnings = []
    if len(design.skipped):
        labels = listed([str(table.index[row]) for row in design.skipped[:6]][:5])
        noun = "period" if table.is_dated else "row"
        warnings.append(
            f"Left out for want of a value: {counted(len(design.skipped), noun)} ({labels}"
            f"{', ...' * (len(design.skipped) > 5)})."
        )
    if not design.is_consecutive and (table.is_dated or estimate.settings.errors == "hac"):
        warnings.append(
            "The sample has holes. HAC errors and the tests of serial correlation take the "
            "observations on either side of one to be neighbours."
        )
    return warnings


def _of_totals(estimate: Estimate) -> list[str]:
    design, table = estimate.design, estimate.design.table
    if table.is_dated or table.is_numbered:
        return []
    labels = (str(label) for label in table.index[design.rows])
    return [
        f"The row '{label}' looks like a sum or a mean of the others. To leave it out, set where "
        f'to dummy("{label}") == 0.'
        for label in labels
        if _TOTAL.match(label)
    ][:1]


def of_the_formula(formula: Formula, estimate: Estimate, asked: RegressionSettings) -> list[str]:
    design, warnings = estimate.design, []
    ones, free = np.ones(len(design.rows)), design.matrix(formula.free)
    has_constant = any(term.node == formula.algebra.one for term in formula.terms)
    if (
        not (has_constant or formula.omits_constant)
        and np.abs(residuals_on(ones, free)).max() > 1e-8
    ):
        warnings.append("The equation has no constant. Add 1 for one, or 0 to confirm.")
    if asked.method in ("ols", "fmols") and formula.instruments:
        warnings.append(f"{asked.method.upper()} makes no use of the formula's instruments.")
    warnings += [
        f"The coefficient of {term.name} is imposed at {term.given:g}. To estimate one on the "
        f"product, write ({term.text})."
        for term in formula.terms
        if term.given in _LIKELY_SCALES and term.error is None
    ]
    every = (formula.dependent, *formula.terms, *formula.instruments)
    is_lagged = any(shift for term in every for _, shift in formula.algebra.uses(term.node))
    warnings += _of_totals(estimate)
    names = (name for term in every for name, _ in formula.algebra.uses(term.node))
    if design.table.is_numbered and "dummy" in map(calendar.kind_of, names):
        warnings.append(
            "The rows have no labels, so a dummy goes by a row's place, from 1. If the first "
            "column numbers them otherwise, say that the data is a cross-section."
        )
    if design.table.is_numbered and (is_lagged or estimate.fit.smoothing):
        warnings.append("The rows have no periods, and are taken to follow one another in time.")
    return warnings
