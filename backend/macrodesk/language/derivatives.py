"""Exact first derivatives, as further nodes of the graph."""

import math
from collections.abc import Callable

from macrodesk.language.graph import Graph, Leaf, Operation


def gradient(graph: Graph, root: int, varies: Callable[[Leaf], bool]) -> dict[Leaf, int]:
    """The derivative of `root` by each input that varies, by reverse accumulation."""
    order = graph.reachable([root])
    active: set[int] = set()
    for number in order:
        node = graph.nodes[number]
        if (isinstance(node, Leaf) and varies(node)) or (
            isinstance(node, Operation) and (node.left in active or node.right in active)
        ):
            active.add(number)

    adjoints = {root: graph.one}
    derivatives = {}
    for number in reversed(order):
        if number not in active:
            continue
        node, adjoint = graph.nodes[number], adjoints[number]
        if isinstance(node, Leaf):
            derivatives[node] = adjoint
        elif isinstance(node, Operation):
            partials = _partials(graph, node, number)
            for operand, partial in zip((node.left, node.right), partials, strict=False):
                if operand in active:
                    term = graph.apply("*", adjoint, partial)
                    adjoints[operand] = graph.apply("+", adjoints.get(operand, graph.zero), term)
    return derivatives


def _partials(graph: Graph, node: Operation, result: int) -> tuple[int, ...]:
    """Derivatives of one operation by its operands. At a kink, the choice is Dynare's."""
    apply, constant, one = graph.apply, graph.constant, graph.one
    name, a, b = node
    match name:
        case "+":
            return one, one
        case "-":
            return one, constant(-1.0)
        case "*":
            return b, a
        case "/":
            return apply("/", one, b), apply("neg", apply("/", result, b))
        case "^":
            by_base = apply("*", b, apply("^", a, apply("-", b, one)))
            return by_base, apply("*", result, apply("log", a))
        case "neg":
            return (constant(-1.0),)
        case "exp":
            return (result,)
        case "log":
            return (apply("/", one, a),)
        case "sqrt":
            return (apply("/", constant(0.5), result),)
        case "cbrt":
            return (apply("/", constant(1 / 3), apply("*", result, result)),)
        case "abs":
            return (apply("sign", a),)
        case "sin":
            return (apply("cos", a),)
        case "cos":
            return (apply("neg", apply("sin", a)),)
        case "tan":
            return (apply("+", one, apply("*", result, result)),)
        case "asin" | "acos":
            root = apply("sqrt", apply("-", one, apply("*", a, a)))
            return (apply("/", constant(1.0 if name == "asin" else -1.0), root),)
        case "atan":
            return (apply("/", one, apply("+", one, apply("*", a, a))),)
        case "erf" | "erfc":
            height = (2.0 if name == "erf" else -2.0) / math.sqrt(math.pi)
            return (apply("*", constant(height), apply("exp", apply("neg", apply("*", a, a)))),)
        case "min" | "max":
            first_wins = apply("<", a, b) if name == "min" else apply("<", b, a)
            return first_wins, apply("-", one, first_wins)
        case "sign":
            return (graph.zero,)
        case "<" | "<=" | "==":
            return graph.zero, graph.zero
    raise NotImplementedError(name)
