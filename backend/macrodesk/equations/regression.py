"""From a formula and data to a regression's whole result."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from macrodesk.equations import calendar
from macrodesk.equations.design import residuals_on
from macrodesk.equations.diagnosis import Diagnosis, diagnose
from macrodesk.equations.estimate import Estimate, design_for, estimate_design
from macrodesk.equations.formula import Formula, parse_condition, parse_formula
from macrodesk.equations.results import Regression
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.table import Table
from macrodesk.errors import DataError, EstimationError, counted, listed
from macrodesk.results import finite_or_none, with_gaps
from macrodesk.series.databank import HasSeries
from macrodesk.series.series import by_frequency, table_of

_ERRORS = {"classical": "classical", "robust": "heteroskedasticity-robust", "hac": "HAC"}
_LIKELY_SCALES = (4, 12, 100, 400, 1000, 1200)
_WANDERING = 0.5
_TOTAL = re.compile(r"(?i)\W*(total|sum|mean|average|cəmi|итого|всего|барлығы|جمع|کل)\b")


def regress(formula: str, data: pd.DataFrame | HasSeries, **settings: Any) -> Regression:
    """Estimate and test one equation, such as `dlog(y) ~ 1 + dlog(y(-1)) + [x ~ z1 + z2]`.

    `data` is a table of periods, a cross-section, or what `read_file` gives. `settings` are the
    fields of `RegressionSettings`.
    """
    return regress_on(
        parse_formula(formula), data, RegressionSettings.checked("regress", **settings)
    )


def regress_on(
    formula: Formula, data: pd.DataFrame | HasSeries, settings: RegressionSettings
) -> Regression:
    with naming(f"The equation for {formula.dependent.name}"):
        if not (isinstance(data, pd.DataFrame) or hasattr(data, "series")):
            raise DataError("the data must be a pandas table, or what read_file gives.")
        if not isinstance(data, pd.DataFrame):
            data = _frame_of(data, series_needed(formula, settings))
        design = design_for(formula, Table(data), settings)
        estimate = estimate_design(design, settings)
        found = diagnose(estimate)
    found.warnings += _of_the_formula(formula, estimate, settings)
    return regression_of(estimate, found)


def series_needed(formula: Formula, settings: RegressionSettings) -> list[str]:
    algebra = formula.algebra
    more = algebra.uses(parse_condition(settings.where, algebra).node) if settings.where else []
    return [*formula.series(), *(name for name, _ in more if not calendar.kind_of(name))]


@contextmanager
def naming(equation: str) -> Iterator[None]:
    try:
        yield
    except (DataError, EstimationError) as error:
        raise type(error)(f"{equation}: {error}") from None


def regression_of(estimate: Estimate, found: Diagnosis) -> Regression:
    design, fit, settings = estimate.design, estimate.fit, estimate.settings
    formula, table, residuals = design.formula, design.table, fit.residuals
    names = [term.name for term in formula.free]
    reach = special.stdtrit(fit.degrees, 0.975) * fit.errors
    blank = np.nan if estimate.is_exact else 1.0
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios, squares = blank * fit.coefficients / fit.errors, residuals @ residuals
        unexplained = float(squares / np.sum((design.actual - design.actual.mean()) ** 2))
        durbin_watson = float(blank * np.sum(np.diff(residuals) ** 2) / squares)
    warnings = [*_of_gaps(estimate), *found.warnings]
    is_unchecked = table.is_dated and settings.method != "fmols" and not settings.cointegration
    if is_unchecked and names and durbin_watson < min(_WANDERING, 1 - unexplained):
        warnings.append(
            f"Durbin-Watson is {durbin_watson:.2f}, below R². If the series trend, the regression "
            "may be spurious: test for cointegration, or take differences."
        )
    # In a time series, a skipped period stays in as a gap.
    shown = np.arange(design.rows[0], design.rows[-1] + 1) if table.is_dated else design.rows
    paths = np.full((3, len(table)), np.nan)
    paths[:, design.rows] = design.actual, design.actual - residuals, residuals
    actual, fitted, errors = map(with_gaps, paths[:, shown])
    return Regression(
        formula=formula.text,
        dependent=formula.dependent.name,
        method=str(settings.method),
        errors="long_run" if settings.method == "fmols" else settings.errors,
        bandwidth=fit.smoothing.bandwidth if fit.smoothing else None,
        observations=len(residuals),
        coefficients=dict(zip(names, fit.coefficients, strict=True)),
        std_errors=dict(zip(names, fit.errors, strict=True)),
        t_statistics=dict(zip(names, with_gaps(ratios), strict=True)),
        p_values=dict(zip(names, with_gaps(blank * fit.p_values), strict=True)),
        intervals={
            name: [value - half, value + half]
            for name, value, half in zip(names, fit.coefficients, reach, strict=True)
        },
        covariance=fit.covariance.tolist(),
        given={term.name: term.given for term in formula.terms if term.given is not None},
        r_squared=finite_or_none(round(1 - unexplained, 14)),
        adjusted_r_squared=finite_or_none(
            round(
                1 - unexplained * (len(residuals) - 1) / (len(residuals) - max(len(names), 1)), 14
            )
        ),
        sigma=fit.sigma,
        long_run_variance=fit.long_run_variance,
        durbin_watson=finite_or_none(durbin_watson) if table.is_dated else None,
        tests=found.tests,
        first_stage=found.first_stage,
        reduction=estimate.path,
        is_dated=table.is_dated,
        rows=[str(label) for label in table.index[shown]],
        actual=actual,
        fitted=fitted,
        residuals=errors,
        facts=[*_facts(estimate), *found.facts],
        warnings=warnings,
    )


def _frame_of(data: HasSeries, names: list[str]) -> pd.DataFrame:
    """At the one frequency at which the data has them all."""
    Table(pd.DataFrame({each.name: [0.0] for each in data.series})).require(names)
    groups = by_frequency([each for each in data.series if each.name in names])
    whole = [group for group in groups.values() if {each.name for each in group} == set(names)]
    if len(whole) != 1:
        held = (f"{listed([each.name for each in group])} {key}" for key, group in groups.items())
        raise DataError(
            f"its series need one frequency, and the data has {'; '.join(held) or 'none'}. "
            "Choose one, or convert them with a recipe."
        )
    return table_of(whole[0])


def _facts(estimate: Estimate) -> list[str]:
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


def _of_gaps(estimate: Estimate) -> list[str]:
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


def _of_the_formula(formula: Formula, estimate: Estimate, asked: RegressionSettings) -> list[str]:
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
