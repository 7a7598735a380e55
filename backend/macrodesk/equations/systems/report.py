"""An estimated system's equations, with where each coefficient comes from."""

from macrodesk.equations.formula import Term
from macrodesk.equations.regression import regression_of
from macrodesk.equations.systems.engine import Engine
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.results import (
    Coefficient,
    EquationEstimate,
    Equations,
    SolvedBlock,
)
from macrodesk.equations.systems.system import Equation


def equations_of(fitted: Fitted) -> Equations:
    system = fitted.system
    blocks: list[SolvedBlock] = []
    for block, *_ in Engine(system, fitted.coefficients).plan().stages:
        earlier = (
            blocks.pop().variables if blocks and not (block.feedback or blocks[-1].feedback) else []
        )
        blocks.append(SolvedBlock(variables=[*earlier, *block.unknowns], feedback=block.feedback))
    return Equations(
        title=system.title,
        equations=[_described(fitted, each) for each in fitted.written.equations.values()],
        blocks=blocks,
        exogenous={name: system.label(name) for name in system.exogenous},
        constructed=fitted.constructed,
        warnings=warnings_of(fitted),
    )


def warnings_of(fitted: Fitted) -> list[str]:
    own = (
        f"{fitted.system.equations[name].title}: {warning}"
        for name, found in fitted.diagnoses.items()
        for warning in found.warnings
    )
    return [*fitted.warnings, *own]


def _described(fitted: Fitted, equation: Equation) -> EquationEstimate:
    name = equation.variable
    estimate, terms = fitted.estimates.get(name), equation.formula.terms if equation.formula else ()
    return EquationEstimate(
        variable=name,
        label=fitted.system.label(name),
        kind=equation.kind,
        text=equation.text,
        coefficients=[_coefficient(fitted, name, term) for term in terms],
        sigma=fitted.sigmas.get(equation.residual),
        regression=regression_of(estimate, fitted.diagnoses[name]) if estimate else None,
    )


def _coefficient(fitted: Fitted, variable: str, term: Term) -> Coefficient:
    formula = fitted.system.equations[variable].formula
    assert formula is not None
    free = [each.node for each in formula.free]
    found: dict[str, object] = {"source": "left out", "std_error": None}
    if term.node in free:
        error = fitted.estimates[variable].fit.errors[free.index(term.node)]
        found = {"source": "estimated", "std_error": error}
    elif term.node in (each.node for each in formula.terms):
        found = {
            "source": "imposed" if term.error is None else "published",
            "std_error": term.error,
        }
    return Coefficient.model_validate(
        found
        | {
            "term": term.name,
            "value": fitted.coefficients[fitted.system.places[variable, term.node]],
            "published": None if term.error is None else term.given,
            "published_error": term.error,
        }
    )
