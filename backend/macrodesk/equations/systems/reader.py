"""The text of an equation system."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from pydantic import Field

from macrodesk.equations import calendar
from macrodesk.equations.algebra import Algebra
from macrodesk.equations.formula import Formula, FormulaReader, Term, parse_condition
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.syntax import FormulaParser, FormulaTokens
from macrodesk.equations.systems.system import (
    Description,
    Equation,
    Kind,
    Shock,
    System,
    node_of,
    residual_of,
)
from macrodesk.equations.table import NO_AR_ERRORS
from macrodesk.errors import DataError, ModelError, suggestion
from macrodesk.language.expressions import MAX_SHIFT
from macrodesk.language.source import Source
from macrodesk.language.tokens import Token
from macrodesk.specification import Specification

MOST_EQUATIONS = 1_000
Options = TypeVar("Options", bound=Specification)

_BARE_VALUE = re.compile(r"[-+.\w]+")
_STATEMENT = re.compile(r"(^\W?|;)[ \t]*(identity|long_run|equation)\s+[^=\s]", re.MULTILINE | re.I)
_DYNARES = re.compile(r"^\s*(@#|(var|varexo)\s|model\s*[;(])", re.MULTILINE)


class _Tokens(FormulaTokens):
    blank = re.compile(r"(?>(?:[\s\x1a]+|(?://|#)[^\n]*|/\*.*?\*/)*)", re.DOTALL)


class _EquationOptions(RegressionSettings):
    sigma: float | None = Field(default=None, ge=0)


class _LongRunOptions(RegressionSettings):
    cointegration: bool = True


class _ShockOptions(Specification):
    label: str = ""
    periods: int | None = Field(default=None, ge=1)


_OPTIONS: dict[Kind, type[Specification]] = {
    "identity": Specification,
    "long_run": _LongRunOptions,
    "equation": _EquationOptions,
}


def is_system(text: str) -> bool:
    return bool(_STATEMENT.search(text)) and not _DYNARES.search(text)


def read_system(content: str | bytes, name: str) -> System:
    return _Reader(Source.of(content, name)).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._tokens, self._algebra = source, _Tokens(source), Algebra()
        self._constants: dict[str, float] = {}
        self._parser = FormulaParser(self._tokens, self._constants)
        self._formulas = FormulaReader(self._parser, self._algebra, is_in_system=True)
        self._title = ""
        self._equations: dict[str, Equation] = {}
        self._places: dict[tuple[str, int], int] = {}
        self._descriptions: dict[str, Description] = {}
        self._starts: dict[str, int] = {}
        self._shocks: dict[str, Shock] = {}
        self._mentions: list[tuple[str, str, int]] = []

    def read(self) -> System:
        tokens = self._tokens
        statements: dict[str, Callable[[Token], None]] = {
            "title": self._read_title,
            "parameter": self._read_parameter,
            "variable": self._read_variable,
            "identity": self._read_equation,
            "long_run": self._read_equation,
            "equation": self._read_equation,
            "start": self._read_start,
            "shock": self._read_shock,
        }
        while tokens.next.kind != "end":
            if (keyword := tokens.next).word not in statements:
                raise self._source.error(
                    f"a statement starts with one of {', '.join(statements)}."
                    + suggestion(keyword.word, statements),
                    keyword.position,
                )
            statements[keyword.word](tokens.take())
            tokens.expect(";")
        if not self._equations:
            raise ModelError(f"{self._source.name} has no identity and no equation.")
        system = System(
            source=self._source,
            title=self._title,
            algebra=self._algebra,
            equations=self._equations,
            places=self._places,
            descriptions=self._descriptions,
            starts=self._starts,
            shocks=self._shocks,
        )
        self._check_mentions(system)
        return system

    def _read_title(self, _: Token) -> None:
        self._title = self._tokens.expect_kind("string", "a title in quotes").text[1:-1]

    def _read_parameter(self, _: Token) -> None:
        name = self._tokens.expect_kind("name", "the parameter's name")
        if name.text in self._constants or name.text in self._algebra.slots:
            raise self._source.error(
                f"'{name.text}' is already in use. A parameter comes once, before its equations.",
                name.position,
            )
        self._tokens.expect("=")
        value = self._algebra.nodes[(term := self._formulas.expression()).node]
        if not (isinstance(value, float) and math.isfinite(value)):
            raise self._source.error("a parameter's value is a finite number.", term.position)
        self._constants[name.text] = value

    def _read_variable(self, _: Token) -> None:
        position, name = self._tokens.next.position, self._name("variable")
        if name in self._descriptions:
            raise self._source.error(f"'{name}' is described twice.", position)
        self._descriptions[name] = described = self._options(Description)
        if described.growth is not None:
            self._mentions.append(("growth", name, position))
        if isinstance(described.growth, float) and described.growth <= -100:
            raise self._source.error("nothing can fall by 100% a year or more.", position)

    def _read_start(self, _: Token) -> None:
        name = self._name("start")
        self._tokens.expect("=")
        self._starts[name] = self._past(self._formulas.expression()).node

    def _read_shock(self, _: Token) -> None:
        tokens, paths = self._tokens, dict[str, int]()
        if (name := tokens.expect_kind("name", "the shock's name")).text in self._shocks:
            raise self._source.error(f"there are two shocks named '{name.text}'.", name.position)
        tokens.expect(":")
        while not paths or tokens.accept(","):
            variable = self._name("shock")
            tokens.expect("=")
            paths[variable] = (term := self._past(self._formulas.expression())).node
            self._mentions += [
                ("shock", n, term.position) for n, _ in self._algebra.uses(term.node)
            ]
        options = self._options(_ShockOptions)
        self._shocks[name.text] = Shock(options.label or name.text, paths, options.periods)

    def _read_equation(self, keyword: Token) -> None:
        tokens, kind, named = self._tokens, cast(Kind, keyword.word), None
        if len(self._equations) == MOST_EQUATIONS:
            raise self._source.error(f"the limit is {MOST_EQUATIONS} equations.", keyword.position)
        if tokens.following().text == ":" or kind == "long_run":
            named = tokens.expect_kind("name", "a name for the gap, as in long_run gap: y ~ 1 + x,")
            if not tokens.accept(":"):
                raise tokens.unexpected("':' after the name of the gap")
        left = self._past(self._formulas.expression())
        variable = named.text.strip("`") if named else self._first_in(left)
        position = named.position if named else left.position
        if variable in self._equations or variable in self._constants:
            earlier = self._equations.get(variable)
            raise self._source.error(
                f"'{variable}' is already "
                + (f"determined on line {earlier.line}" if earlier else "a parameter")
                + ". Name the variable that this determines first, as in 'equation x: ...'.",
                position,
            )
        formula, node = self._right_side(kind, variable, left)
        if (variable, 0) not in self._algebra.uses(node):
            raise self._source.error(f"this has no present value of '{variable}'.", position)
        text = " ".join(self._without_comments(left.position).split())
        options = self._options(_OPTIONS[kind])
        chosen = options.model_dump()
        sigma = chosen.pop("sigma", None)
        if options.model_fields_set - {"sigma"} and not formula:
            raise self._source.error("with '=' and not '~', nothing is estimated.", position)
        if chosen.get("where"):
            try:
                parse_condition(chosen["where"], self._algebra)
            except ModelError as error:
                raise self._source.error(str(error), position) from None
        self._equations[variable] = Equation(
            kind=kind,
            variable=variable,
            text=text,
            line=self._source.line_of(position),
            node=node,
            left=left.node,
            formula=formula,
            settings=RegressionSettings(**chosen),
            sigma=sigma,
        )

    def _without_comments(self, start: int) -> str:
        again, words = _Tokens(self._source, start, self._tokens.previous_end), []
        while again.next.kind != "end":
            words += [" " * (again.next.position > again.previous_end), again.take().text]
        return "".join(words)

    def _right_side(self, kind: Kind, variable: str, left: Term) -> tuple[Formula | None, int]:
        tokens, algebra = self._tokens, self._algebra
        if kind != "long_run" and tokens.accept("="):
            difference = algebra.apply("-", left.node, self._past(self._formulas.expression()).node)
            return None, algebra.apply("-", difference, algebra.variable(residual_of(variable)))
        if kind == "identity" or not tokens.accept("~"):
            raise tokens.unexpected({"identity": "'='", "long_run": "'~'"}.get(kind, "'~' or '='"))
        formula = self._formulas.right_of(left)
        for term in (left, *formula.terms):
            if kind == "long_run" and variable in dict(algebra.uses(term.node)):
                raise self._source.error(
                    f"'{variable}' names this relation's gap, so it cannot be in it.", term.position
                )
        for term in formula.terms:
            self._places[variable, self._past(term).node] = len(self._places)
        for term in formula.instruments:
            self._past(term)
        return formula, node_of(kind, variable, formula, self._places)

    def _past(self, term: Term) -> Term:
        for name, shift in self._algebra.uses(term.node):
            if not -MAX_SHIFT <= shift <= 0:
                raise self._source.error(
                    f"'{name}' has a lead. A system has lags only, and a DSGE model has "
                    f"expectations.{NO_AR_ERRORS * (name.lower() in ('ar', 'ma'))}"
                    if shift > 0
                    else f"lags may reach {MAX_SHIFT} periods.",
                    term.position,
                )
            self._mentions.append(("use", name, term.position))
        return term

    def _first_in(self, left: Term) -> str:
        present = {name for name, shift in self._algebra.uses(left.node) if not shift}
        tokens = _Tokens(self._source, left.position, self._tokens.previous_end)
        while tokens.next.kind != "end":
            if (name := tokens.take().text.strip("`")) in present:
                return name
        raise self._source.error("the left side needs a variable's present value.", left.position)

    def _name(self, purpose: str) -> str:
        token = self._tokens.expect_kind("name", "a variable's name")
        self._mentions.append((purpose, name := token.text.strip("`"), token.position))
        return name

    def _options(self, kind: type[Options]) -> Options:
        tokens, position, options = self._tokens, self._tokens.next.position, dict[str, Any]()
        while tokens.accept("," if options else "with"):
            name = tokens.expect_kind("name", "an option's name")
            if name.text not in kind.model_fields or name.text in options:
                hint = suggestion(name.text, kind.model_fields.keys() - options.keys())
                raise self._source.error(
                    f"'{name.text}' is no option here, or comes twice.{hint}", name.position
                )
            options[name.text] = self._value() if tokens.accept("=") else True
        with self._placed(position):
            return kind.checked("with", **options)

    def _value(self) -> str:
        tokens = self._tokens
        if tokens.next.kind == "string":
            return tokens.take().text[1:-1]
        if not (found := _BARE_VALUE.match(self._source.text, tokens.next.position)):
            raise tokens.unexpected("a value")
        tokens.move_to(found.end())
        return found[0]

    @contextmanager
    def _placed(self, position: int) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            raise self._source.error(f"{error}.", position) from None

    def _check_mentions(self, system: System) -> None:
        gaps = [each.variable for each in system.of_kind("long_run")]
        in_shocks = {position for purpose, _, position in self._mentions if purpose == "shock"}
        known = {
            "variable": ("is in no equation", {*system.series, *gaps}),
            "growth": ("is not exogenous, so it takes no growth", set(system.exogenous)),
            "start": ("has no equation to start", set(system.equations) - set(gaps)),
            "shock": ("is neither exogenous nor a residual", set(system.inputs)),
        }
        for purpose, name, position in self._mentions:
            if purpose == "use" and name in system.residuals and position not in in_shocks:
                raise self._source.error(
                    f"'{name}' is the name of the residual of {system.residuals[name].variable}. "
                    "Rename the variable.",
                    position,
                )
            fault, allowed = known.get(purpose, ("", {name}))
            if name not in allowed and not calendar.kind_of(name):
                raise self._source.error(f"'{name}' {fault}.{suggestion(name, allowed)}", position)
