"""A regression's formula: `y ~ 1 + w - 0.5*v + [x ~ z1 + z2]`."""

import math
from dataclasses import dataclass, replace

from macrodesk.equations import calendar
from macrodesk.equations.algebra import Algebra
from macrodesk.equations.syntax import PRODUCT, FormulaParser, FormulaTokens
from macrodesk.language.source import Source

INTERCEPT = "Intercept"
MOST_TERMS = 300
_ENDINGS = ("+", "-", "[", "]", "~", ";", "with", "")


@dataclass(frozen=True)
class Term:
    """A coefficient that is `given` is imposed or, with a standard `error`, published."""

    name: str
    node: int
    position: int = 0
    given: float | None = None
    error: float | None = None
    is_endogenous: bool = False

    @property
    def text(self) -> str:
        if self.given is None:
            return "1" if self.name == INTERCEPT else self.name
        number = f"{self.given:g}" + ("" if self.error is None else f"{{{self.error:g}}}")
        return f"{number}*1" if self.name == INTERCEPT else f"{number}*{self.name}"


@dataclass(frozen=True)
class Formula:
    """`instruments` are those outside the equation."""

    algebra: Algebra
    dependent: Term
    terms: tuple[Term, ...]
    instruments: tuple[Term, ...] = ()
    omits_constant: bool = False

    @property
    def free(self) -> list[Term]:
        return [term for term in self.terms if term.given is None]

    @property
    def text(self) -> str:
        inside = [term.text for term in self.terms if term.is_endogenous]
        parts = [term.text for term in self.terms if not term.is_endogenous]
        if inside:
            outside = " + ".join(term.text for term in self.instruments)
            parts.append(f"[{' + '.join(inside)} ~ {outside}]")
        return f"{self.dependent.name} ~ {' + '.join(parts) or '0'}".replace("+ -", "- ")

    def series(self) -> list[str]:
        """Those that the data must hold."""
        every = (self.dependent, *self.terms, *self.instruments)
        names = (name for term in every for name, _ in self.algebra.uses(term.node))
        return [name for name in dict.fromkeys(names) if not calendar.kind_of(name)]

    def is_deterministic(self, term: Term) -> bool:
        return all(calendar.kind_of(name) for name, _ in self.algebra.uses(term.node))

    def without(self, dropped: Term) -> "Formula":
        """An exogenous term that is dropped remains an instrument."""
        terms = tuple(term for term in self.terms if term != dropped)
        kept = (*self.instruments, *[dropped] * (not dropped.is_endogenous))
        is_instrumented = any(term.is_endogenous for term in terms)
        return replace(self, terms=terms, instruments=kept * is_instrumented, omits_constant=True)


class FormulaReader:
    def __init__(self, parser: FormulaParser, algebra: Algebra, is_in_system: bool = False) -> None:
        self._parser, self._tokens, self._algebra = parser, parser.tokens, algebra
        self._is_in_system, self._omits_constant = is_in_system, False

    def expression(self) -> Term:
        start = self._tokens.next.position
        node = self._algebra.node(self._parser.expression())
        return Term(self._parser.text_since(start), node, start)

    def right_of(self, dependent: Term) -> Formula:
        """Reads on from the `~`."""
        tokens, self._omits_constant = self._tokens, False
        terms: list[Term] = []
        instruments: list[Term] = []
        while not (terms or self._omits_constant) or tokens.next.text in ("+", "-"):
            if tokens.following().text == "[":
                tokens.accept("+")
            if tokens.accept("["):
                terms += [replace(term, is_endogenous=True) for term in self.terms()]
                tokens.expect("~")
                instruments += self.terms()
                tokens.expect("]")
            else:
                terms += self._signed_term()
            self._require_few([*terms, *instruments])
        self._require_sense(dependent, terms, instruments)
        inside = {term.node for term in terms if term.given is None}
        outside = {term.node: term for term in instruments if term.node not in inside}
        return Formula(
            self._algebra, dependent, tuple(terms), tuple(outside.values()), self._omits_constant
        )

    def terms(self) -> list[Term]:
        terms = self._signed_term()
        while self._tokens.next.text in ("+", "-"):
            terms += self._signed_term()
            self._require_few(terms)
        return terms

    def _signed_term(self) -> list[Term]:
        tokens, position, sign = self._tokens, self._tokens.next.position, 1.0
        while tokens.next.text in ("+", "-"):
            sign *= -1 if tokens.take().text == "-" else 1
        first, after = tokens.next, tokens.following().text
        is_number = first.kind == "number" or first.text in self._parser.constants
        if not (is_number and after in ("{", "*", *_ENDINGS)):
            if sign < 0:
                raise tokens.source.error(
                    "a term to be estimated follows a '+'. Put a difference in brackets, as in "
                    "(a - b), or impose a coefficient, as in - 1*b.",
                    position,
                )
            return self._expanded()
        given, error = sign * self._number(), None
        if tokens.accept("{"):
            error = self._number()
            tokens.expect("}")
        if tokens.accept("*"):
            return [replace(term, given=given, error=error) for term in self._expanded()]
        constant = Term(INTERCEPT, self._algebra.one, position)
        if error is not None or first.kind != "number" or given not in (-1, 0, 1):
            return [replace(constant, given=given, error=error)]
        if given == -1 and self._is_in_system:
            raise tokens.source.error(
                "write 0 for no constant, or - 1*1 for a constant of minus one.", position
            )
        self._omits_constant |= given != 1
        return [constant] * (given == 1)

    def _number(self) -> float:
        tokens = self._tokens
        if tokens.next.text in self._parser.constants:
            return self._parser.constants[tokens.take().text]
        if not math.isfinite(
            value := float((found := tokens.expect_kind("number", "a number")).text)
        ):
            raise tokens.source.error("this number is too large.", found.position)
        return value

    def _expanded(self) -> list[Term]:
        """One term, or one for each lag of its range."""
        parser, start = self._parser, self._tokens.next.position
        parser.range_length, terms = 0, list[Term]()
        while not terms or len(terms) < parser.range_length:
            self._tokens.move_to(start)
            parser.place_in_range = len(terms)
            node = self._algebra.node(parser.expression(PRODUCT))
            name = INTERCEPT if node == self._algebra.one else parser.text_since(start)
            terms.append(Term(name, node, start))
        parser.place_in_range = None
        return terms

    def _require_few(self, terms: list[Term]) -> None:
        if len(terms) > MOST_TERMS:
            raise self._tokens.source.error(
                f"an equation may have {MOST_TERMS} terms and instruments.", terms[-1].position
            )

    def _require_sense(self, dependent: Term, terms: list[Term], instruments: list[Term]) -> None:
        error = self._tokens.source.error
        seen: dict[int | str, Term] = {}
        for term in (t for t in terms if self._omits_constant and t.name == INTERCEPT):
            raise error(
                "this is a constant, and a 0 or a - 1 says that there is none.", term.position
            )
        for term in (dependent, *terms):
            if first := seen.get(term.node) or seen.get(term.name):
                where = "the left side" if first is dependent else f"'{first.name}' again"
                raise error(f"'{term.name}' is {where}.", term.position)
            seen[term.node] = seen[term.name] = term
        for term in instruments:
            if term.given is not None:
                raise error("an instrument has no coefficient.", term.position)
            if (same := seen.get(term.node)) and (same is dependent or same.is_endogenous):
                raise error(f"'{term.name}' is endogenous, so it is no instrument.", term.position)


def reader_of(text: str, name: str, algebra: Algebra) -> tuple[FormulaReader, FormulaTokens]:
    tokens = FormulaTokens(Source.of(text, name))
    return FormulaReader(FormulaParser(tokens), algebra), tokens


def parse_formula(text: str) -> Formula:
    reader, tokens = reader_of(text, "The formula", Algebra())
    dependent = reader.expression()
    if not tokens.accept("~"):
        raise tokens.unexpected("'~', as in y ~ 1 + x,")
    formula = reader.right_of(dependent)
    tokens.expect_kind("end", "'+' and another term, or the end,")
    return formula


def parse_terms(text: str, name: str, algebra: Algebra) -> list[Term]:
    reader, tokens = reader_of(text, name, algebra)
    terms = reader.terms()
    tokens.expect_kind("end", "the end")
    return terms


def parse_condition(text: str, algebra: Algebra) -> Term:
    reader, tokens = reader_of(text, "The condition", algebra)
    condition = reader.expression()
    tokens.expect_kind("end", "an operator such as == or >, or the end,")
    return condition
