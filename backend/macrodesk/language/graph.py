"""Expressions as one shared graph, in which equal subexpressions are the same node."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from macrodesk.language.expressions import Call, Chain, Expression, Name, Number

# What each operation means. The tape's kernel implements the same list, in this order.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "neg": np.negative, "exp": np.exp, "log": np.log, "sqrt": np.sqrt, "cbrt": np.cbrt,
    "abs": np.abs, "sign": np.sign, "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "erf": math.erf, "erfc": math.erfc,
    "min": np.minimum, "max": np.maximum, "<": np.less, "<=": np.less_equal, "==": np.equal,
}  # fmt: skip


class Leaf(NamedTuple):
    """An input of the graph. `shift` is a lead or lag; None is the steady state."""

    slot: int
    shift: int | None


class Operation(NamedTuple):
    """A function of one node has it as both operands."""

    name: str
    left: int
    right: int


Node = float | Leaf | Operation

# Gives a name's node. The flag is set inside STEADY_STATE().
Resolver = Callable[[Name, bool], int]


class Graph:
    """Nodes are numbered so that operands come before their results."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self.zero = self.constant(0.0)
        self.one = self.constant(1.0)

    def constant(self, value: float) -> int:
        return self._intern(float(value))

    def leaf(self, slot: int, shift: int | None) -> int:
        return self._intern(Leaf(slot, shift))

    def apply(self, name: str, *operands: int) -> int:
        values = [self.nodes[operand] for operand in operands]
        if all(isinstance(value, float) for value in values):
            with np.errstate(all="ignore"):
                return self.constant(OPERATIONS[name](*values))
        simpler = self._simplify(name, operands[0], operands[-1])
        if simpler is not None:
            return simpler
        return self._intern(Operation(name, operands[0], operands[-1]))

    def lower(self, expression: Expression, resolve: Resolver, steady: bool = False) -> int:
        """The node of a syntax tree."""
        match expression:
            case Number(value):
                return self.constant(value)
            case Name():
                return resolve(expression, steady)
            case Call("steady_state", (argument,)):
                return self.lower(argument, resolve, True)
            case Call(function, arguments):
                return self._call(function, [self.lower(a, resolve, steady) for a in arguments])
            case Chain(first, rest):
                node = self.lower(first, resolve, steady)
                for operator, operand in rest:
                    node = self._call(operator, [node, self.lower(operand, resolve, steady)])
                return node

    def at_steady_state(self, root: int) -> int:
        """The same expression with every input at its steady state."""
        moved: dict[int, int] = {}
        for number in self.reachable([root]):
            match self.nodes[number]:
                case Leaf(slot, _):
                    moved[number] = self.leaf(slot, None)
                case Operation(name, left, right):
                    moved[number] = self._intern(Operation(name, moved[left], moved[right]))
                case _:
                    moved[number] = number
        return moved[root]

    def reachable(self, roots: Iterable[int]) -> list[int]:
        """The nodes that the roots need, operands first."""
        seen = set(roots)
        pending = list(seen)
        while pending:
            node = self.nodes[pending.pop()]
            if isinstance(node, Operation):
                fresh = {node.left, node.right} - seen
                seen |= fresh
                pending.extend(fresh)
        return sorted(seen)

    def leaves(self, roots: Iterable[int]) -> list[Leaf]:
        nodes = (self.nodes[number] for number in self.reachable(roots))
        return [node for node in nodes if isinstance(node, Leaf)]

    def _call(self, function: str, operands: list[int]) -> int:
        """Writes the language's functions in terms of the graph's fewer operations."""
        apply, constant = self.apply, self.constant
        match function:
            case "ln":
                return apply("log", *operands)
            case "log10":
                return apply("/", apply("log", *operands), constant(math.log(10.0)))
            case ">" | ">=":
                return apply(function.replace(">", "<"), *reversed(operands))
            case "!=":
                return apply("-", self.one, apply("==", *operands))
            case "normcdf" | "normpdf":
                x, mean, deviation = [*operands, self.zero, self.one][:3]
                z = apply("/", apply("-", x, mean), apply("*", deviation, constant(math.sqrt(2))))
                if function == "normcdf":
                    return apply("*", constant(0.5), apply("erfc", apply("neg", z)))
                bell = apply("exp", apply("neg", apply("*", z, z)))
                return apply("/", bell, apply("*", deviation, constant(math.sqrt(2 * math.pi))))
        return apply(function, *operands)

    def _simplify(self, name: str, left: int, right: int) -> int | None:
        if name in ("+", "-") and right == self.zero:
            return left
        if name in ("*", "/", "^") and right == self.one:
            return left
        if (name == "+" and left == self.zero) or (name == "*" and left == self.one):
            return right
        if (name in ("*", "/") and left == self.zero) or (name == "*" and right == self.zero):
            return self.zero
        if name == "-" and left == right:
            return self.zero
        if name == "^" and right == self.zero:
            return self.one
        return None

    def _intern(self, node: Node) -> int:
        number = self._numbers.get(node)
        if number is None:
            number = self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return number
