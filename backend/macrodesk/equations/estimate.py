"""Estimating one equation by the method that its settings ask for."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from macrodesk.equations.design import Design
from macrodesk.equations.formula import Formula, parse_condition
from macrodesk.equations.fully_modified import fully_modified
from macrodesk.equations.least_squares import Fit, least_squares
from macrodesk.equations.reduction import reduce
from macrodesk.equations.results import HypothesisTest, ReductionStep
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.table import Table
from macrodesk.errors import EstimationError


@dataclass(frozen=True)
class Estimate:
    """`settings` name the method. `dropped` tests the terms that a reduction took out."""

    design: Design
    fit: Fit
    settings: RegressionSettings
    path: list[ReductionStep] = field(default_factory=list)
    dropped: HypothesisTest | None = None

    @property
    def is_exact(self) -> bool:
        return bool(self.fit.sigma <= 1e-11 * np.abs(self.design.actual).max())


def design_for(formula: Formula, table: Table, settings: RegressionSettings) -> Design:
    where = parse_condition(settings.where, formula.algebra) if settings.where else None
    table.require(replace(formula, terms=(*formula.terms, *filter(None, [where]))).series())
    return Design.of(formula, table, table.rows_between(settings.start, settings.end), where)


def estimate_design(design: Design, settings: RegressionSettings) -> Estimate:
    formula = design.formula
    is_instrumented = any(term.is_endogenous for term in formula.terms)
    if settings.method == "2sls" and not is_instrumented:
        raise EstimationError("2SLS needs instruments, as in y ~ 1 + w + [x ~ z1 + z2].")
    if settings.method in ("ols", "fmols") and is_instrumented:
        terms = tuple(replace(term, is_endogenous=False) for term in formula.terms)
        design = design.with_formula(replace(formula, terms=terms, instruments=()))
    design.require_estimable()
    _require_order(design, settings)
    path, dropped = list[ReductionStep](), None
    if settings.reduce:
        design, fit, path, dropped = reduce(design, partial(_fitted, settings=settings), settings)
    else:
        fit = _fitted(design, settings)
    method = "fmols" if settings.method == "fmols" else "2sls" if design.endogenous else "ols"
    return Estimate(design, fit, settings.model_copy(update={"method": method}), path, dropped)


def _fitted(design: Design, settings: RegressionSettings) -> Fit:
    regressors = design.matrix(design.formula.free)
    if settings.method == "fmols":
        flags = design.stochastic
        return fully_modified(design.target, regressors, flags, settings).fit
    instruments = design.matrix(design.instruments) if design.endogenous else None
    return least_squares(design.target, regressors, settings, instruments)


def _require_order(design: Design, settings: RegressionSettings) -> None:
    table, is_long_run = design.table, settings.method == "fmols" or settings.cointegration
    if (is_long_run or settings.errors == "hac") and not (table.is_dated or table.is_numbered):
        raise EstimationError(
            "cointegration and HAC errors are for time series, and these rows have labels such "
            f"as '{str(table.index[0])[:40]}'."
        )
    if is_long_run and not design.is_consecutive:
        row = int(design.rows[np.argmax(np.diff(design.rows) > 1)]) + 1
        formula = design.formula
        reasons = (
            table.explain(formula.algebra, term.node, row)
            for term in (formula.dependent, *formula.terms)
        )
        reason = next(filter(None, reasons), f"has a hole {table.place(row)}")
        raise EstimationError(f"cointegration needs a sample without gaps, and it {reason}.")
    if settings.method == "fmols" and not design.stochastic.any():
        raise EstimationError("FMOLS needs a series among the terms to be estimated.")
