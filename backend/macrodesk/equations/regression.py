"""From a formula and data to a regression's whole result."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from macrodesk.equations import calendar, remarks
from macrodesk.equations.diagnosis import Diagnosis, diagnose
from macrodesk.equations.estimate import Estimate, design_for, estimate_design
from macrodesk.equations.formula import Formula, parse_condition, parse_formula
from macrodesk.equations.results import Regression
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.table import Table
from macrodesk.errors import DataError, EstimationError, listed
from macrodesk.results import finite_or_none, with_gaps
from macrodesk.series.databank import HasSeries
from macrodesk.series.series import by_frequency, table_of

_WANDERING = 0.5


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
    found.warnings += remarks.of_the_formula(formula, estimate, settings)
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
    warnings = [*remarks.of_gaps(estimate), *found.warnings]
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
        facts=[*remarks.facts_of(estimate), *found.facts],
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
