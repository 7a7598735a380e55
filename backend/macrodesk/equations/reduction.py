"""General-to-specific reduction: dropping one insignificant term at a time, on a fixed sample."""

import math
from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

from macrodesk.equations.design import Design
from macrodesk.equations.formula import INTERCEPT, Formula, Term, parse_terms
from macrodesk.equations.least_squares import Fit
from macrodesk.equations.results import HypothesisTest, ReductionStep
from macrodesk.equations.settings import RegressionSettings
from macrodesk.errors import EstimationError, suggestion


class Reduced(NamedTuple):
    """`test` is of all the dropped terms together, in the general equation."""

    design: Design
    fit: Fit
    path: list[ReductionStep]
    test: HypothesisTest | None


def reduce(
    design: Design, fitted: Callable[[Design], Fit], settings: RegressionSettings
) -> Reduced:
    assert settings.reduce is not None
    general, first = design.formula, fitted(design)
    kept, fit, path = _protected(general, settings), first, [_step(first, None, None)]
    while True:
        formula = design.formula
        stochastic = list(compress(formula.free, design.stochastic))
        # FMOLS needs one regressor that is not deterministic.
        last = stochastic if settings.method == "fmols" and len(stochastic) == 1 else []
        weak = [
            (_lag_of(formula, term) * (settings.rule == "longest_lag"), float(p_value), term)
            for term, p_value in zip(formula.free, fit.p_values, strict=True)
            if p_value > settings.reduce and term.node not in kept and term not in last
        ]
        if not weak:
            break
        _, p_value, term = max(weak, key=lambda each: each[:2])
        design = design.with_formula(formula.without(term))
        fit = fitted(design)
        path.append(_step(fit, term, p_value))
    gone = [place for place, term in enumerate(general.free) if term not in design.formula.free]
    if not gone:
        return Reduced(design, fit, path, None)
    test = HypothesisTest.of(
        "The dropped terms",
        *first.wald(gone),
        "Together the dropped terms matter, so the reduction went too far.",
        "Together too, the dropped terms are insignificant.",
    )
    return Reduced(design, fit, path, test)


def _protected(formula: Formula, settings: RegressionSettings) -> set[int]:
    known = {term.node for term in formula.terms}
    kept = set() if settings.drop_constant else {formula.algebra.one}
    for text in settings.protect:
        written = "1" if text == INTERCEPT else text
        for term in parse_terms(written, "The protected term", formula.algebra):
            if term.node not in known:
                hint = suggestion(term.name, (each.name for each in formula.terms))
                raise EstimationError(f"it has no term {term.name} to protect.{hint}")
            kept.add(term.node)
    return kept


def _lag_of(formula: Formula, term: Term) -> int:
    """That of its latest value, so that `d(x(-1))` and `x(-1)` are both at lag one."""
    return min((-shift for _, shift in formula.algebra.uses(term.node)), default=0)


def _step(fit: Fit, dropped: Term | None, p_value: float | None) -> ReductionStep:
    count, width = len(fit.residuals), len(fit.coefficients)
    variance = max(float(fit.residuals @ fit.residuals) / count, 1e-300)
    return ReductionStep(
        dropped=dropped.name if dropped else None,
        p_value=p_value,
        terms=width,
        sigma=fit.sigma,
        bic=1 + math.log(2 * math.pi * variance) + width * math.log(count) / count,
    )
