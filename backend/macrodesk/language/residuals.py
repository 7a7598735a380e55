"""Each equation as left side minus right side, with local variables and trends written out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from macrodesk.language import syntax
from macrodesk.language.expressions import Expression, Name
from macrodesk.language.graph import Graph
from macrodesk.language.symbols import Symbols


class Residuals:
    def __init__(self, graph: Graph, symbols: Symbols) -> None:
        self._graph, self._symbols, self._slots = graph, symbols, symbols.slots()
        self._locals: dict[str, int] = {}
        self._trending: dict[tuple[str, int], int] = {}
        self._pending: set[str] = set()

    def of(self, blocks: Sequence[syntax.ModelBlock]) -> Iterator[tuple[syntax.Equation, int]]:
        graph = self._graph
        for entry in (entry for block in blocks for entry in block.entries):
            if isinstance(entry, syntax.Equation):
                sides = (graph.lower(side, self._resolve) for side in (entry.left, entry.right))
                yield entry, graph.apply("-", *sides)
            elif (name := entry.name).text in self._slots or name.text in self._locals:
                raise self._symbols.source.error(
                    f"'{name.text}' is already defined.", name.position
                )
            else:
                self._locals[name.text] = graph.lower(entry.value, self._resolve)

    def _resolve(self, name: Name) -> int:
        if name.text in self._locals:
            self._symbols.forbid_shift(name)
            return self._locals[name.text]
        name = replace(name, shift=name.shift - (name.text in self._symbols.predetermined))
        if name.text in self._symbols.trends:
            return self._with_trend(name)
        is_parameter = self._symbols.require(name) == "parameters"
        return self._graph.leaf(self._slots[name.text], None if is_parameter else name.shift)

    def _with_trend(self, name: Name) -> int:
        """Each trend is scaled to be 1 in this period, or 0 if it is in logs."""
        if (name.text, name.shift) in self._trending:
            return self._trending[name.text, name.shift]
        if name.text in self._pending or len(self._pending) > 4:
            raise self._symbols.source.error(
                f"the trend of '{name.text}' depends on itself, or on too long a chain of trends.",
                name.position,
            )
        graph, (option, expression) = self._graph, self._symbols.trends[name.text]
        grow, shrink = "+-" if option.startswith("log") else "*/"
        self._pending.add(name.text)
        if name.text in self._slots:
            detrended = graph.leaf(self._slots[name.text], name.shift)
            node = graph.apply(grow, detrended, self._shifted(expression, name.shift))
        else:
            node = graph.zero if grow == "+" else graph.one
            for period in range(min(name.shift, 0) + 1, max(name.shift, 0) + 1):
                factor = self._shifted(expression, period)
                node = graph.apply(grow if period > 0 else shrink, node, factor)
        self._pending.remove(name.text)
        self._trending[name.text, name.shift] = node
        return node

    def _shifted(self, expression: Expression, periods: int) -> int:
        return self._graph.lower(
            expression, lambda name: self._resolve(replace(name, shift=name.shift + periods))
        )
