"""Estimating a system equation by equation, the long-run relations first."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations.design import Design
from macrodesk.equations.diagnosis import Diagnosis, diagnose
from macrodesk.equations.estimate import Estimate, design_for, estimate_design
from macrodesk.equations.formula import INTERCEPT, Formula, Term
from macrodesk.equations.regression import naming
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.systems.history import History, last_stretch
from macrodesk.equations.systems.history_warnings import history_warnings
from macrodesk.equations.systems.system import Equation, System, node_of
from macrodesk.errors import DataError, listed

Coefficients = Literal["published", "estimated"]


@dataclass(frozen=True)
class Fitted:
    """`system` has the terms that were kept, and `written` all of them.

    `values[slot, period]` is the history, residuals included. `sigmas` are by residual.
    """

    system: System
    written: System
    periods: pd.PeriodIndex
    values: Floats
    coefficients: Floats
    estimates: dict[str, Estimate]
    diagnoses: dict[str, Diagnosis]
    sigmas: dict[str, float]
    constructed: list[str]
    warnings: list[str]
    # Those of the warnings that bear on a forecast's level.
    forecast_warnings: list[str]
    # The data past the sample that may be used, by period.
    ahead: pd.DataFrame = field(default_factory=pd.DataFrame)
    # Where the coefficients come from other data, the fit on that.
    estimated_on: "Fitted | None" = None

    def row(self, name: str) -> Floats:
        return np.asarray(self.values[self.system.algebra.slots[name]])

    @cached_property
    def edge(self) -> int:
        """The place after the last period in which every endogenous variable is known."""
        start, stop = last_stretch([self.row(name) for name in self.system.equations])
        if start == stop:
            raise DataError("In no period does the data give all the endogenous variables.")
        return stop

    @cached_property
    def tracked(self) -> tuple[int, int]:
        """The last stretch in which every equation has a residual."""
        start, stop = last_stretch([self.row(name) for name in self.system.residuals])
        if start == stop:
            raise DataError("In no period does the data give every equation all that it needs.")
        return start, stop

    def in_percent(self, name: str) -> bool:
        """Whether its deviations are per cent of the baseline, and not differences."""
        described, equation = self.system.describe(name), self.system.equations.get(name)
        if described.deviation:
            return described.deviation == "percent"
        is_gap = name in self.system.residuals or (equation and equation.kind == "long_run")
        return not (is_gap or described.unit.startswith("%") or (self.row(name) <= 0).any())


def fit_system(
    system: System,
    frame: pd.DataFrame,
    coefficients: Coefficients = "published",
    with_tests: bool = True,
) -> Fitted:
    """Published slopes stand unless `coefficients` says to estimate them. A published constant
    depends on the data's units, so it is estimated wherever the data allows."""
    return _Fitter(system, frame, coefficients, with_tests).fit()


def refit_history(earlier: Fitted, frame: pd.DataFrame) -> Fitted:
    """Other data under the same coefficients, and with the same uncertainty about them."""
    found = _Keeper(earlier, frame).fit()
    return replace(
        found,
        estimates=earlier.estimates,
        diagnoses=earlier.diagnoses,
        sigmas=earlier.sigmas,
        estimated_on=earlier,
    )


class _Fitter:
    def __init__(
        self, system: System, frame: pd.DataFrame, coefficients: Coefficients, with_tests: bool
    ) -> None:
        self._written, self._equations = system, dict(system.equations)
        self._frees_all, self._with_tests = coefficients == "estimated", with_tests
        self._coefficients = np.zeros(len(system.places))
        self._history = History(system, frame, self._coefficients)
        self._estimates: dict[str, Estimate] = {}
        self._diagnoses: dict[str, Diagnosis] = {}
        self._warnings: list[str] = []

    def fit(self) -> Fitted:
        history, written = self._history, self._written
        history.require_exogenous()
        history.derive(self._settle)
        history.start_unobserved()
        history.derive(self._settle)
        history.require_complete()
        behavioural = written.of_kind("equation")
        if unobserved := [each for each in behavioural if each.variable in history.constructed]:
            for equation in unobserved:
                self._settle(equation)
            history.construct(replace(written, equations=self._equations))
            self._warnings.append(
                f"The data has no {listed([each.variable for each in unobserved])}, so the "
                "written coefficients stand there. The history of "
                f"{listed(history.constructed, 8)} is simulated from them, and is not data."
            )
        for equation in (each for each in behavioural if each not in unobserved):
            self._settle(equation)
        system, values = replace(written, equations=self._equations), history.values()
        for name, equation in system.residuals.items():
            values[system.algebra.slots[name]] = history.residuals(equation)
        own = {name: each.fit.residuals for name, each in self._estimates.items()}
        forecast_warnings = [
            warning
            for name, equation in system.equations.items()
            if name not in history.constructed
            for warning in history_warnings(system, equation, history.table, own.get(name))
        ]
        return Fitted(
            system=system,
            written=written,
            periods=history.table.index,
            values=values,
            coefficients=self._coefficients,
            estimates=self._estimates,
            diagnoses=self._diagnoses,
            sigmas={each.residual: self._sigma(each) for each in behavioural},
            constructed=history.constructed,
            warnings=[*self._warnings, *forecast_warnings],
            forecast_warnings=forecast_warnings,
        )

    def _settle(self, equation: Equation) -> Equation:
        """Sets its coefficients, and gives it with the terms that are left."""
        if (formula := equation.formula) is None:
            return equation
        name, values = equation.variable, dict[int, float]()
        if name in self._history.constructed or self._is_constructed(formula.dependent):
            for term in formula.free[:1]:
                raise DataError(
                    f"{equation.title} has no data, so it needs a coefficient for {term.text}."
                )
        else:
            with naming(equation.title):
                estimate = self._estimates[name] = self._estimate(equation, formula)
                self._diagnoses[name] = diagnose(estimate, self._with_tests)
            formula, fit = estimate.design.formula, estimate.fit
            values = {t.node: b for t, b in zip(formula.free, fit.coefficients, strict=True)}
        for term in formula.terms:
            place = self._written.places[name, term.node]
            self._coefficients[place] = values.get(term.node, term.given)
        node = node_of(equation.kind, name, formula, self._written.places)
        if (name, 0) not in formula.algebra.uses(node):
            raise DataError(f"{equation.title} has lost its variable, so protect that term.")
        self._equations[name] = replace(equation, formula=formula, node=node)
        return self._equations[name]

    def _estimate(self, equation: Equation, formula: Formula) -> Estimate:
        terms = [self._freed(term) for term in formula.terms]
        if blind := [term for term in terms if term.given is None and self._is_constructed(term)]:
            self._warnings.append(
                f"{equation.title} leaves out {listed([t.name for t in blind])}, for want of data."
            )
        terms = [term for term in terms if term not in blind]
        is_instrumented = any(term.is_endogenous and term.given is None for term in terms)
        formula = replace(
            formula,
            terms=tuple(terms),
            instruments=tuple(t for t in formula.instruments if not self._is_constructed(t))
            * is_instrumented,
        )
        design = _without_idle_dummies(design_for(formula, self._history.table, equation.settings))
        return estimate_design(design, _suited(equation, design))

    def _freed(self, term: Term) -> Term:
        is_free = term.error is not None and (self._frees_all or term.name == INTERCEPT)
        is_free = is_free and not self._is_constructed(term)
        return replace(term, given=None, error=None) if is_free else term

    def _is_constructed(self, term: Term) -> bool:
        uses = self._written.algebra.uses(term.node)
        return any(name in self._history.constructed for name, _ in uses)

    def _sigma(self, equation: Equation) -> float:
        if equation.variable in self._estimates:
            return self._estimates[equation.variable].fit.sigma
        residuals = self._history.residuals(self._equations[equation.variable])
        if equation.variable not in self._history.constructed and np.isfinite(residuals).any():
            return float(np.sqrt(np.nanmean(residuals**2)))
        if equation.sigma is None:
            self._warnings.append(f"{equation.title} has no sigma, so it gets no shocks.")
        return equation.sigma or 0.0


class _Keeper(_Fitter):
    def __init__(self, earlier: Fitted, frame: pd.DataFrame) -> None:
        super().__init__(earlier.written, frame, "published", False)
        self._coefficients[:] = earlier.coefficients
        self._equations = dict(earlier.system.equations)

    def _settle(self, equation: Equation) -> Equation:
        return self._equations[equation.variable]


def _without_idle_dummies(design: Design) -> Design:
    """A dummy that never changes in the sample, as one for a later period, gets no coefficient."""
    formula = design.formula
    has_constant = any(term.name == INTERCEPT for term in formula.free)

    def is_kept(term: Term) -> bool:
        column = design.columns[term.node]
        is_idle = not column.any() or (has_constant and not np.ptp(column))
        return term.name == INTERCEPT or not (
            is_idle and term.given is None and formula.is_deterministic(term)
        )

    terms, instruments = (tuple(filter(is_kept, t)) for t in (formula.terms, formula.instruments))
    return design.with_formula(replace(formula, terms=terms, instruments=instruments))


def _suited(equation: Equation, design: Design) -> RegressionSettings:
    """The method falls back to OLS where the terms left to estimate need no other."""
    asked, is_long_run = equation.settings, equation.kind == "long_run"
    method = asked.method or ("fmols" if is_long_run and not design.endogenous else None)
    was_instrumented = equation.formula and any(t.is_endogenous for t in equation.formula.terms)
    if (method == "2sls" and was_instrumented) or (
        method == "fmols" and not design.stochastic.any()
    ):
        method = None
    return asked.model_copy(update={"method": method})
