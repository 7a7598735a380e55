"""A system of equations, as its text describes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pydantic import Field

from macrodesk.equations import calendar
from macrodesk.equations.algebra import Algebra
from macrodesk.equations.formula import Formula
from macrodesk.equations.settings import RegressionSettings
from macrodesk.language.source import Source
from macrodesk.specification import Specification

Kind = Literal["identity", "long_run", "equation"]
_NOUNS = {"identity": "identity", "long_run": "long-run relation", "equation": "equation"}


def residual_of(variable: str) -> str:
    return f"e_{variable}"


class Description(Specification):
    """`growth` carries an exogenous variable past its data, in per cent a year. `caveat` is said
    of any scenario that sets it. `main` variables come first in charts."""

    label: str = ""
    unit: str = ""
    growth: float | Literal["mean"] | None = Field(default=None, union_mode="left_to_right")
    deviation: Literal["percent", "difference"] | None = None
    caveat: str = ""
    main: bool = False


@dataclass(frozen=True)
class Equation:
    """It says that `node` is zero, which is its left side less its right side and its residual.

    `left` is that side alone. `sigma` is the residual's deviation where the data gives none.
    """

    kind: Kind
    variable: str
    text: str
    line: int
    node: int
    left: int
    formula: Formula | None = None
    settings: RegressionSettings = RegressionSettings()  # noqa: RUF009
    sigma: float | None = None

    @property
    def title(self) -> str:
        return f"The {_NOUNS[self.kind]} for {self.variable} (line {self.line})"

    @property
    def residual(self) -> str:
        return residual_of(self.variable)


@dataclass(frozen=True)
class Shock:
    """New paths as formulas of the baseline, for good or for so many `periods`."""

    label: str
    paths: Mapping[str, int]
    periods: int | None = None


@dataclass(frozen=True)
class System:
    """`places` gives a coefficient's slot by its equation's variable and its term's node."""

    source: Source
    title: str
    algebra: Algebra
    equations: Mapping[str, Equation]
    places: Mapping[tuple[str, int], int]
    descriptions: Mapping[str, Description]
    starts: Mapping[str, int]
    shocks: Mapping[str, Shock]

    @cached_property
    def inputs(self) -> list[str]:
        """All that the equations take as given: exogenous series, dummies and residuals."""
        used = (n for each in self.equations.values() for n, _ in self.algebra.uses(each.node))
        return [name for name in dict.fromkeys(used) if name not in self.equations]

    @cached_property
    def residuals(self) -> dict[str, Equation]:
        return {each.residual: each for each in self.equations.values()}

    @cached_property
    def exogenous(self) -> list[str]:
        return [n for n in self.inputs if n not in self.residuals and not calendar.kind_of(n)]

    @cached_property
    def series(self) -> list[str]:
        """Those that data may hold, the instruments included."""
        made = {*self.residuals, *(each.variable for each in self.of_kind("long_run"))}
        names = dict.fromkeys([*self.equations, *self.algebra.names])
        return [name for name in names if name not in made and not calendar.kind_of(name)]

    @cached_property
    def longest_lag(self) -> int:
        uses = (self.algebra.uses(each.node) for each in self.equations.values())
        return max(-shift for each in uses for _, shift in each)

    def of_kind(self, kind: Kind) -> list[Equation]:
        return [each for each in self.equations.values() if each.kind == kind]

    def users_of(self, name: str) -> list[Equation]:
        uses = self.algebra.uses
        return [each for each in self.equations.values() if name in dict(uses(each.node))]

    def describe(self, name: str) -> Description:
        return self.descriptions.get(name, Description())

    def label(self, name: str) -> str:
        if name in self.residuals:
            return f"{self.label(self.residuals[name].variable)}: residual"
        return self.describe(name).label or name


def node_of(
    kind: Kind, variable: str, formula: Formula, places: Mapping[tuple[str, int], int]
) -> int:
    """A long-run relation's variable is its gap: the left side less the right."""
    algebra, node = formula.algebra, formula.dependent.node
    for term in formula.terms:
        coefficient = algebra.leaf(places[variable, term.node], None)
        node = algebra.apply("-", node, algebra.apply("*", coefficient, term.node))
    if kind == "long_run":
        node = algebra.apply("-", algebra.variable(variable), node)
    return algebra.apply("-", node, algebra.variable(residual_of(variable)))
