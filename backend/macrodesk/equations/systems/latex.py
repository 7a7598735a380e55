"""An equation system's equations as LaTeX. A coefficient that is to be estimated is a beta."""

from macrodesk.equations import calendar
from macrodesk.equations.formula import INTERCEPT, Formula
from macrodesk.equations.syntax import FormulaParser, FormulaTokens
from macrodesk.equations.systems.system import Equation, System
from macrodesk.language.expressions import Name, Number
from macrodesk.language.latex import PRODUCT, SUM, Writer, Written
from macrodesk.language.source import Source

_KINDS = {"identity": "identity", "long_run": "long run", "equation": "behavioural"}


def written_system(system: System) -> list[Written]:
    writer = Writer({name for name in system.algebra.names if not calendar.kind_of(name)})
    return [
        Written(f"{system.label(name)} ({_KINDS[each.kind]})", each.line, _equation(writer, each))
        for name, each in system.equations.items()
    ]


def _equation(writer: Writer, equation: Equation) -> str:
    if equation.formula is None:
        parser = _parser(equation.text)
        left = writer.write(parser.expression(), SUM)
        parser.tokens.expect("=")
        right = writer.write(parser.expression(), SUM)
    else:
        left = writer.write(_parser(equation.formula.dependent.name).expression(), SUM)
        right = _terms(writer, equation.formula)
    rest = {"long_run": equation.variable, "equation": equation.residual}.get(equation.kind)
    return f"{left} = {right}" + (f" + {writer.write(Name(rest, 0))}" if rest else "")


def _terms(writer: Writer, formula: Formula) -> str:
    parts = []
    for term in formula.terms:
        if term.given is None:
            factor = rf"\beta_{{{formula.free.index(term) + 1}}}"
        else:
            factor = writer.write(Number(abs(term.given)))
        if term.name != INTERCEPT:
            factor += rf" \cdot {writer.write(_parser(term.name).expression(), PRODUCT)}"
        parts.append(("- " if (term.given or 0) < 0 else "+ ") + factor)
    return " ".join(parts).removeprefix("+ ") or "0"


def _parser(text: str) -> FormulaParser:
    return FormulaParser(FormulaTokens(Source(text, "equation")))
