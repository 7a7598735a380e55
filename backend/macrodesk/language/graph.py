"""Expressions as one shared graph, in which equal subexpressions are the same node."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from macrodesk.errors import ModelError
from macrodesk.language.expressions import Call, Chain, Expression, Name, Number

MAX_NODES = 500_000
MAX_VISITS = 3_000_000

# What each operation means. The tape's kernel implements the same list, in this order.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "sign": np.sign,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "erf": math.erf,
    "erfc": math.erfc,
    "min": np.minimum,
    "max": np.maximum,
    "<": np.less,
    "<=": np.less_equal,
    "==": np.equal,
}
_OF_ONE = OPERATIONS.keys() - {"+", "-", "*", "/", "^", "min", "max", "<", "<=", "=="}


class Leaf(NamedTuple):
    """An input of the graph. `shift` is a lead or lag; None is the steady state.

    `known` is the period, now or earlier, whose information the expectation rests on.
    """

    slot: int
    shift: int | None
    known: int = 0

    def shifted(self, periods: int) -> "Leaf":
        if self.shift is None:
            return self
        return self._replace(shift=self.shift + periods, known=self.known and self.known + periods)

    def expected(self, known: int) -> "Leaf":
        if self.shift is None or self.shift <= known:
            return self
        return self._replace(known=min(self.known, known))


class Operation(NamedTuple):
    """A function of one node has it as both operands."""

    name: str
    left: int
    right: int


Node = float | Leaf | Operation

# Gives a name's node.
Resolver = Callable[[Name], int]


class Graph:
    """Nodes are numbered so that operands come before their results."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self._visits = 0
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

    def lower(self, expression: Expression, resolve: Resolver) -> int:
        """The node of a syntax tree."""
        match expression:
            case Number(value):
                return self.constant(value)
            case Name():
                return resolve(expression)
            case Call("steady_state", (argument,)):
                return self.moved(self.lower(argument, resolve), lambda leaf: Leaf(leaf.slot, None))
            case Call("expectation", (Number(known), argument)):
                # At first order, the expectation of a function is the function of expectations.
                node = self.lower(argument, resolve)
                return self.moved(node, lambda leaf: leaf.expected(int(known)))
            case Call("diff", (argument,)):
                node = self.lower(argument, resolve)
                return self.apply("-", node, self.moved(node, lambda leaf: leaf.shifted(-1)))
            case Call(function, arguments):
                return self.call(function, [self.lower(a, resolve) for a in arguments])
            case Chain(first, rest):
                node = self.lower(first, resolve)
                for operator, operand in rest:
                    node = self.call(operator, [node, self.lower(operand, resolve)])
                return node

    def moved(self, root: int, move: Callable[[Leaf], Leaf]) -> int:
        """The same expression of other inputs."""
        moved: dict[int, int] = {}
        for number in self.reachable([root]):
            match self.nodes[number]:
                case Leaf() as leaf:
                    moved[number] = self._intern(move(leaf))
                case Operation(name, left, right):
                    moved[number] = self._intern(Operation(name, moved[left], moved[right]))
                case _:
                    moved[number] = number
        return moved[root]

    def at_rest(self, roots: Sequence[int], varies: Callable[[Leaf], bool]) -> list[int]:
        """The same expressions with all periods alike, and simplified again.

        Like Dynare, this gives `log(x) - log(x(-1))` and `log(x) - log(x_bar)` a value where x is
        negative.
        """
        moved: dict[int, int] = {}
        for number in self.reachable(roots):
            match node := self.nodes[number]:
                case Leaf(slot, _):
                    moved[number] = self.leaf(slot, None)
                case Operation(name, left, right):
                    operands = (moved[left], moved[right])[: 1 if name in _OF_ONE else 2]
                    moved[number] = self.apply(name, *operands)
                    if name == "-":
                        moved[number] = (
                            self._log_of_ratio(*operands, varies=varies) or moved[number]
                        )
                case _:
                    moved[number] = self._intern(node)
        return [moved[root] for root in roots]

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
        self._visits += len(seen)
        if self._visits > MAX_VISITS or len(self.nodes) > MAX_NODES:
            raise ModelError(
                "The model is too large: its equations and their derivatives pass the limit of "
                f"{MAX_NODES:,} operations, or {MAX_VISITS:,} with local variables written out."
            )
        return sorted(seen)

    def leaves(self, roots: Iterable[int]) -> list[Leaf]:
        nodes = (self.nodes[number] for number in self.reachable(roots))
        return [node for node in nodes if isinstance(node, Leaf)]

    def call(self, function: str, operands: list[int]) -> int:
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
            case "logncdf":
                return self.call("normcdf", [apply("log", operands[0]), *operands[1:]])
            case "normcdf" | "normpdf":
                x, mean, deviation = [*operands, self.zero, self.one][:3]
                z = apply("/", apply("-", x, mean), apply("*", deviation, constant(math.sqrt(2))))
                if function == "normcdf":
                    return apply("*", constant(0.5), apply("erfc", apply("neg", z)))
                bell = apply("exp", apply("neg", apply("*", z, z)))
                return apply("/", bell, apply("*", deviation, constant(math.sqrt(2 * math.pi))))
        return apply(function, *operands)

    def _log_of_ratio(self, *operands: int, varies: Callable[[Leaf], bool]) -> int | None:
        match [self.nodes[operand] for operand in operands]:
            case [Operation("log", above, _), Operation("log", below, _)] if above != below:
                if not any(map(varies, self.leaves([below]))):
                    return self.apply("log", self.apply("/", above, below))
        return None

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


def value_of(function: str, *operands: float) -> float:
    """An operator or function of the language, on numbers."""
    graph = Graph()
    value = graph.nodes[graph.call(function, [graph.constant(operand) for operand in operands])]
    assert isinstance(value, float)
    return value
