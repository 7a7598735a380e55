"""Expressions as LaTeX. Every name is escaped, so a model's text cannot become a command."""

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import NamedTuple

from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.expressions import Call, Chain, Expression, Name, Number
from macrodesk.language.model import Model
from macrodesk.language.parser import Parser

_GREEK = re.compile(
    "(alpha|beta|gamma|delta|epsilon|varepsilon|zeta|eta|theta|vartheta|iota|kappa|lambda|mu|nu|xi"
    "|pi|rho|sigma|tau|upsilon|phi|varphi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi"
    r"|Psi|Omega)(?:_(\w+)|([0-9]+))?"
)
_SIGNS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "*": r"\cdot"}
_SIGNS |= {"and": r"\land", "&": r"\land", "or": r"\lor", "|": r"\lor"}
_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
# How tightly each kind of expression holds together.
_TEST, SUM, PRODUCT, _FRACTION, _POWER, _ATOM = range(6)


class Written(NamedTuple):
    """`line` is None for an equation in an included file."""

    label: str
    line: int | None
    latex: str


class Writer:
    """The `dated` names get a subscript for their period."""

    def __init__(self, dated: Container[str]) -> None:
        self._dated = dated

    def write(self, expression: Expression, at_least: int = _TEST, shift: int | None = 0) -> str:
        """In brackets, if it holds together less tightly than `at_least`."""
        text, tightness = self._parts(expression, shift)
        return text if tightness >= at_least else rf"\left({text}\right)"

    def _parts(self, expression: Expression, shift: int | None) -> tuple[str, int]:
        match expression:
            case Number(value):
                digits, _, exponent = f"{abs(value):.10g}".replace("inf", "\N{INFINITY}").partition(
                    "e"
                )
                text = (
                    "-" * (value < 0)
                    + digits
                    + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")
                )
                return text, SUM if value < 0 else PRODUCT if exponent else _ATOM
            case Name(text, _, own):
                return self._name(text, None if shift is None else shift + own), _ATOM
            case Call(function, arguments):
                return self._call(function, arguments, shift)
        return self._chain(expression, shift)

    def _name(self, name: str, shift: int | None) -> str:
        greek = _GREEK.fullmatch(name)
        if name not in self._dated:
            index = greek and (greek[2] or greek[3])
            return (
                f"\\{greek[1]}" + f"_{{{words(index or '')}}}" * bool(index)
                if greek
                else words(name)
            )
        symbol = f"\\{name}" if greek and greek[1] == name else words(name, "textit")
        if shift is None:
            return rf"\overline{{{symbol}}}"
        return f"{symbol}_{{t{shift:+d}}}" if shift else f"{symbol}_{{t}}"

    def _call(
        self, function: str, arguments: tuple[Expression, ...], shift: int | None
    ) -> tuple[str, int]:
        first = arguments[0]
        match function, arguments:
            case "neg", _:
                return "-" + self.write(first, PRODUCT, shift), SUM
            case "shift", (_, Number(periods)):
                return self._parts(first, None if shift is None else shift + int(periods))
            case "steady_state", _:
                return self._parts(first, None)
            case "change", (_, Number(periods)):
                over = f"_{{{int(periods)}}}" * (periods != 1)
                return rf"\Delta{over} {self.write(first, _ATOM, shift)}", _POWER
            case "expectation", (Number(known), inside):
                inner = self.write(inside, shift=shift)
                return rf"\mathrm{{E}}_{{t{int(known):+d}}}\left[{inner}\right]", _ATOM
        inner = ", ".join(self.write(each, shift=shift) for each in arguments)
        if function == "sqrt":
            return rf"\sqrt{{{inner}}}", _POWER
        if function == "abs":
            return rf"\left|{inner}\right|", _ATOM
        return rf"{words(function)}\left({inner}\right)", _ATOM

    def _chain(self, chain: Chain, shift: int | None) -> tuple[str, int]:
        sign, last = chain.rest[0]
        if sign == "^":
            exponent = self.write(last, shift=shift)
            return f"{self.write(chain.first, _ATOM, shift)}^{{{exponent}}}", _POWER
        if sign not in ("*", "/"):
            tightness = SUM if sign in ("+", "-") else _TEST
            rest = (
                f"{_SIGNS.get(s, s)} {self.write(e, tightness + 1, shift)}" for s, e in chain.rest
            )
            return " ".join([self.write(chain.first, SUM, shift), *rest]), tightness
        text, tightness = self._parts(chain.first, shift)
        for sign, factor in chain.rest:
            if sign == "/":
                text, tightness = (
                    rf"\frac{{{text}}}{{{self.write(factor, shift=shift)}}}",
                    _FRACTION,
                )
            else:
                left = text if tightness >= PRODUCT else rf"\left({text}\right)"
                text, tightness = rf"{left} \cdot {self.write(factor, PRODUCT, shift)}", PRODUCT
        return text, tightness


def words(text: str, style: str = "text") -> str:
    escaped = re.sub(r"[\\^~{}$&#%_]", lambda found: _ESCAPES.get(found[0], f"\\{found[0]}"), text)
    return f"\\{style}{{{escaped}}}"


def written_equations(model: Model) -> list[Written]:
    """Those of the `model` blocks with their local definitions, after macros are expanded."""
    writer, source, written = Writer({*model.variables, *model.shocks}), model.source, []
    for entry in _entries(model):
        if isinstance(entry, syntax.Assignment):
            label, position = "Definition", entry.name.position
            latex = rf"{writer.write(entry.name)} \equiv {writer.write(entry.value)}"
        else:
            label, position = entry.tags.get("name", ""), entry.position
            label += " (in the steady state only)" * ("static" in entry.tags)
            latex = f"{writer.write(entry.left, SUM)} = {writer.write(entry.right, SUM)}"
        is_own = source.place(position).startswith(f"{source.name}, line")
        written.append(Written(label.strip(), source.line_of(position) if is_own else None, latex))
    return written


def _entries(model: Model) -> Iterator[syntax.Equation | syntax.Assignment]:
    # A fault after the first command leaves the model whole, and is among its warnings.
    with suppress(ModelError):
        for statement in Parser(model.source, model.companions).statements():
            if isinstance(statement, syntax.ModelBlock):
                yield from statement.entries
