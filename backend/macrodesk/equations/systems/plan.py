"""One period's solution as a list of instructions, each of which acts on all replications."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.equations.algebra import ON_ARRAYS, Algebra
from macrodesk.equations.systems.ordering import Block, blocks_of
from macrodesk.equations.systems.system import Equation
from macrodesk.language.derivatives import gradient
from macrodesk.language.graph import Graph, Leaf, Operation

# These turn a NaN into a number.
_FORGETFUL = ("<", "<=", "==")


class Stage(NamedTuple):
    """A block's work, as nodes. `once` does not depend on the feedback, and the rest does."""

    block: Block
    once: list[int]
    feedback: list[int]
    residual_steps: list[int]
    residuals: list[int]
    jacobian_steps: list[int]
    jacobian: list[list[int]]


class Plan:
    """Each node of `graph` has a register. `aliases` gives the leaf of an unknown, which later
    blocks read, the register in which its own block left it."""

    def __init__(
        self, algebra: Algebra, equations: Sequence[Equation], unknowns: Sequence[str]
    ) -> None:
        self.algebra, self.graph = algebra, Graph()
        self.aliases: dict[int, int] = {}
        self._scheduled: set[int] = set()
        blocks = blocks_of(algebra, equations, unknowns)
        self.stages = [self._stage(block) for block in blocks]
        self.unknowns = [name for block in blocks for name in block.unknowns]
        self.slots = np.array([algebra.slots[name] for name in self.unknowns])
        self.outputs = np.array([self.register(self._leaf(name)) for name in self.unknowns])
        solved = {self._leaf(name) for name in self.unknowns}
        leaves = [
            (number, node)
            for number, node in enumerate(self.graph.nodes)
            if isinstance(node, Leaf) and number not in solved
        ]
        self.inputs = np.array(
            [(number, leaf.slot, leaf.shift) for number, leaf in leaves if leaf.shift is not None],
            int,
        ).reshape(-1, 3)
        self.coefficients = np.array(
            [(number, leaf.slot) for number, leaf in leaves if leaf.shift is None], int
        ).reshape(-1, 2)
        compared = (
            self.register(operand)
            for node in (self.graph.nodes[number] for number in self._scheduled)
            if isinstance(node, Operation) and node.name in _FORGETFUL
            for operand in node[1:]
        )
        self.watched = np.array([*self.outputs, *compared])

    def register(self, node: int) -> int:
        while self.aliases.get(node, node) != node:
            node = self.aliases[node]
        return node

    def _leaf(self, name: str) -> int:
        return self.graph.leaf(self.algebra.slots[name], 0)

    def _stage(self, block: Block) -> Stage:
        graph, copies, results = self.graph, dict[int, int](), {}
        for each in block.assignments:
            results[each.unknown] = self._copied(each.node, copies)
            copies[self.algebra.variable(each.unknown)] = results[each.unknown]
        residuals = [self._copied(equation.node, copies) for equation in block.closing]
        feedback = [self._leaf(name) for name in block.feedback]
        varied = [Leaf(self.algebra.slots[name], 0) for name in block.feedback]
        gradients = (gradient(graph, root, set(varied).__contains__) for root in residuals)
        jacobian = [[each.get(leaf, graph.zero) for leaf in varied] for each in gradients]

        needed = self._unscheduled([*results.values(), *residuals])
        self._scheduled.update(needed)
        derivatives = self._unscheduled(node for row in jacobian for node in row)
        moving = set(feedback)
        for number in sorted([*needed, *derivatives]):
            if isinstance(node := graph.nodes[number], Operation) and moving & {*node[1:]}:
                moving.add(number)
        self.aliases |= {self._leaf(name): node for name, node in results.items()}
        return Stage(
            block=block,
            once=sorted(number for number in (*needed, *derivatives) if number not in moving),
            feedback=feedback,
            residual_steps=[number for number in needed if number in moving],
            residuals=residuals,
            jacobian_steps=[number for number in derivatives if number in moving],
            jacobian=jacobian,
        )

    def _unscheduled(self, roots: Iterable[int]) -> list[int]:
        nodes, done = self.graph.nodes, self._scheduled
        every = self.graph.reachable(roots)
        return [n for n in every if n not in done and isinstance(nodes[n], Operation)]

    def _copied(self, root: int, copies: dict[int, int]) -> int:
        """With each unknown of the block that is already assigned written out."""
        for number in (number for number in self.algebra.order(root) if number not in copies):
            node = self.algebra.nodes[number]
            if isinstance(node, Operation):
                operands = (copies[node.left], copies[node.right])[: ON_ARRAYS[node.name].nin]
                copies[number] = self.graph.apply(node.name, *operands)
            elif isinstance(node, Leaf):
                copies[number] = self.graph.leaf(node.slot, node.shift)
            else:
                copies[number] = self.graph.constant(node)
        return copies[root]
