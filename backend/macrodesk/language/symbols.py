"""The names that a file declares, and the values it has given them so far."""

import math

from macrodesk.errors import suggestion
from macrodesk.language import syntax
from macrodesk.language.expressions import Expression, Name
from macrodesk.language.graph import Graph
from macrodesk.language.source import Source

MAX_VARIABLES = 2000

_NOUNS = {"var": "a variable", "varexo": "a shock", "parameters": "a parameter"}


class Symbols:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.kinds: dict[str, str] = {}
        self.declared_at: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        # Also holds helper values, which are assigned without a declaration.
        self.values: dict[str, float] = {}
        # Names that a command has since changed in Dynare, which reading cannot follow.
        self.outdated: set[str] = set()

    def declare(self, declaration: syntax.Declaration) -> None:
        name = declaration.name
        earlier = self.kinds.setdefault(name.text, declaration.kind)
        if earlier != declaration.kind:
            raise self.source.error(
                f"'{name.text}' is already declared as {_NOUNS[earlier]}.", name.position
            )
        self.declared_at.setdefault(name.text, name.position)
        if declaration.label:
            self.labels[name.text] = declaration.label

    def of_kind(self, kind: str) -> tuple[str, ...]:
        return tuple(name for name, declared in self.kinds.items() if declared == kind)

    def slots(self) -> dict[str, int]:
        """Each name's place among the inputs of a tape."""
        names = (name for kind in _NOUNS for name in self.of_kind(kind))
        return {name: slot for slot, name in enumerate(names)}

    def require(self, name: Name, *kinds: str) -> str:
        """The kind of a name, which must be declared, and as one of `kinds` if any are given."""
        kind = self.kinds.get(name.text)
        if kind is None:
            raise self.source.error(
                f"'{name.text}' is not declared.{suggestion(name.text, self.kinds)}", name.position
            )
        if kinds and kind not in kinds:
            wanted = " or ".join(_NOUNS[allowed] for allowed in kinds)
            raise self.source.error(
                f"'{name.text}' is {_NOUNS[kind]}, but {wanted} belongs here.", name.position
            )
        return kind

    def forbid_shift(self, name: Name) -> None:
        if name.shift:
            raise self.source.error(f"'{name.text}' takes no lead or lag here.", name.position)

    def evaluate(self, expression: Expression) -> float:
        """As in Dynare, a parameter with no value yet is NaN and a variable is zero."""
        graph = Graph()

        def resolve(name: Name, _: bool) -> int:
            self.forbid_shift(name)
            if name.text not in self.values:
                self.require(name)
            if name.text in self.outdated:
                raise self.source.error(
                    f"'{name.text}' is a result of an earlier command, which cannot be used here.",
                    name.position,
                )
            return graph.constant(self.value(name.text))

        value = graph.nodes[graph.lower(expression, resolve)]
        assert isinstance(value, float)
        return value

    def assign(self, assignment: syntax.Assignment) -> None:
        self.values[assignment.name.text] = self.evaluate(assignment.value)
        self.outdated.discard(assignment.name.text)

    def value(self, name: str) -> float:
        return self.values.get(name, math.nan if self.kinds.get(name) == "parameters" else 0.0)
