"""Expressions of named series: their values on a table, and why one has none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from macrodesk.arrays import Flags, Floats
from macrodesk.errors import listed
from macrodesk.language.expressions import Call, Expression, Number
from macrodesk.language.graph import OPERATIONS, Graph, Leaf, Operation, Resolver

ON_ARRAYS: dict[str, Any] = OPERATIONS | {"erf": special.erf, "erfc": special.erfc}
_INFIX = ("+", "-", "*", "/", "^")
# A power or a root is left to the solver, since undoing it could pick a false solution.
_INVERSES = {"+": "-", "-": "+", "*": "/", "/": "*", "neg": "neg", "log": "exp", "exp": "log"}


class Evaluated(NamedTuple):
    """`values` are NaN both at a gap in the data and at a fault, such as the log of -1."""

    values: Floats
    is_fault: Flags


class Algebra(Graph):
    """A leaf's slot is its name's place in `names`. One without a shift is a coefficient."""

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self.slots: dict[str, int] = {}
        self._orders: dict[int, list[int]] = {}

    def variable(self, name: str, shift: int = 0) -> int:
        if name not in self.slots:
            self.slots[name] = len(self.names)
            self.names.append(name)
        return self.leaf(self.slots[name], shift)

    def node(self, expression: Expression) -> int:
        return self.lower(expression, lambda name: self.variable(name.text))

    def lower(self, expression: Expression, resolve: Resolver) -> int:
        match expression:
            case Call("shift", (argument, Number(periods))):
                return self._shifted(self.lower(argument, resolve), int(periods))
            case Call("change", (argument, Number(periods))):
                node = self.lower(argument, resolve)
                return self.apply("-", node, self._shifted(node, -int(periods)))
            case Call("movsum" | "movavg" as function, (argument, Number(count))):
                total = node = self.lower(argument, resolve)
                for lag in range(1, int(count)):
                    total = self.apply("+", total, self._shifted(node, -lag))
                return self.apply("/", total, self.constant(count if function == "movavg" else 1))
        return super().lower(expression, resolve)

    def call(self, function: str, operands: list[int]) -> int:
        if function not in ("and", "&", "or", "|"):
            return super().call(function, operands)
        truths = [super(Algebra, self).call("!=", [each, self.zero]) for each in operands]
        return self.apply("min" if function in ("and", "&") else "max", *truths)

    def order(self, root: int) -> list[int]:
        if root not in self._orders:
            self._orders[root] = self.reachable([root])
        return self._orders[root]

    def uses(self, root: int) -> list[tuple[str, int]]:
        """Each series in it, with its shift."""
        leaves = (self.nodes[number] for number in self.order(root))
        return [
            (self.names[leaf.slot], leaf.shift)
            for leaf in leaves
            if isinstance(leaf, Leaf) and leaf.shift is not None
        ]

    def isolated(self, root: int, name: str) -> int | None:
        """The series' present value that makes `root` zero, if undoing each step gives it."""
        holding = {wanted := self.variable(name)}
        for number in self.order(root):
            if isinstance(node := self.nodes[number], Operation) and holding & {*node[1:]}:
                holding.add(number)
        value = self.zero
        while root != wanted:
            if root not in holding or not isinstance(node := self.nodes[root], Operation):
                return None
            is_left = node.left in holding
            root, other = node[1:] if is_left else node[:0:-1]
            if node.name not in _INVERSES or (other in holding and node.name in _INFIX):
                return None
            if node.name in ("-", "/") and not is_left:
                value = self.apply(node.name, other, value)
            else:
                value = self.apply(_INVERSES[node.name], value, *[other] * (node.name in _INFIX))
        return value

    def evaluate(self, root: int, read: Callable[[Leaf], Floats | float], length: int) -> Evaluated:
        is_gap, is_fault = np.zeros(length, bool), np.zeros(length, bool)
        for number, value in (values := self._values(root, read)).items():
            is_gap |= np.isnan(value) & isinstance(self.nodes[number], Leaf)
            is_fault |= ~np.isfinite(value)
        return Evaluated(np.where(is_fault, np.nan, values[root]), is_fault & ~is_gap)

    def explain(self, root: int, read: Callable[[Leaf], float], when: Callable[[int], str]) -> str:
        """What it needs and cannot have, or nothing. `when` places a shift, as "in 2015Q1"."""
        values = self._values(root, read)
        for number in (number for number, value in values.items() if not np.isfinite(value)):
            node = self.nodes[number]
            if isinstance(node, Leaf):
                return (
                    f"needs '{self.names[node.slot]}' {when(node.shift or 0)}, which has no value"
                )
            if not isinstance(node, Operation):
                return "holds a number that is not finite"
            left, right = (f"{float(values[operand]):.6g}" for operand in node[1:])
            term = f"{left} {node.name} {right}" if node.name in _INFIX else f"{node.name}({left})"
            culprit = node.right if node.name == "/" else number
            inputs = [
                f"'{name}' is {read(Leaf(self.slots[name], shift)):.6g} {when(shift)}"
                for name, shift in self.uses(culprit)
            ]
            return f"needs {term}, which has no value" + f": {listed(inputs, 3)}" * bool(inputs)
        return ""

    def _values(
        self, root: int, read: Callable[[Leaf], Floats | float]
    ) -> dict[int, Floats | float]:
        values: dict[int, Floats | float] = {}
        with np.errstate(all="ignore"):
            for number in self.order(root):
                node = self.nodes[number]
                if isinstance(node, Operation):
                    function = ON_ARRAYS[node.name]
                    operands = (values[node.left], values[node.right])
                    values[number] = function(*operands[: function.nin]) + 0.0
                else:
                    values[number] = read(node) if isinstance(node, Leaf) else node
        return values

    def _shifted(self, node: int, periods: int) -> int:
        return self.moved(node, lambda leaf: leaf.shifted(periods))


def shifted(values: Floats, shift: int) -> Floats:
    """Each period's value `shift` periods on, with NaN where there is none."""
    result, kept = np.full(len(values), np.nan), max(len(values) - abs(shift), 0)
    if shift >= 0:
        result[:kept] = values[shift:]
    else:
        result[len(values) - kept :] = values[:kept]
    return result
