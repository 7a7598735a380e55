"""Which equation gives which unknown, and in what order."""

from collections import Counter
from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, dijkstra

from macrodesk.equations.algebra import Algebra
from macrodesk.equations.systems.system import Equation, System
from macrodesk.errors import ScenarioError, listed


class Assignment(NamedTuple):
    equation: Equation
    unknown: str
    node: int


class Block(NamedTuple):
    """Given its `feedback` unknowns, the `assignments` follow in turn, and `closing` equations
    are left to be solved for them. A block without feedback is recursive."""

    assignments: list[Assignment]
    feedback: list[str]
    closing: list[Equation]

    @property
    def unknowns(self) -> list[str]:
        return [*self.feedback, *(each.unknown for each in self.assignments)]

    @property
    def equations(self) -> list[Equation]:
        return [*(each.equation for each in self.assignments), *self.closing]


def blocks_of(
    algebra: Algebra, equations: Sequence[Equation], unknowns: Sequence[str]
) -> list[Block]:
    """The strongly connected parts of the present period's dependencies, the first needed first."""
    present = [{n for n, shift in algebra.uses(each.node) if not shift} for each in equations]
    uses = np.array([[name in names for name in unknowns] for names in present])
    is_own = np.array([[name == each.variable for name in unknowns] for each in equations])
    _, matched = linear_sum_assignment(np.where(uses, ~is_own, len(unknowns) + 1))
    if idle := [unknowns[j] for i, j in enumerate(matched) if not uses[i, j]]:
        raise ScenarioError(
            f"no equation is left to determine {listed(idle)}. Two targets may rest on one "
            "equation, or a fixed variable cut an instrument off from its target."
        )
    needs = uses[:, matched]
    count, parts = connected_components(needs, connection="strong")
    before = {p: set(parts[needs[parts == p].any(axis=0)].tolist()) - {p} for p in range(count)}
    return [
        _torn(
            algebra,
            {unknowns[matched[i]]: equations[i] for i in np.flatnonzero(parts == p).tolist()},
        )
        for p in TopologicalSorter(before).static_order()
    ]


def _torn(algebra: Algebra, waiting: dict[str, Equation]) -> Block:
    """Few unknowns are iterated on: those that no equation gives outright, then the most used."""
    nodes = {name: algebra.isolated(each.node, name) for name, each in waiting.items()}
    needs = {
        name: [n for n, shift in algebra.uses(each.node) if not shift and n != name]
        for name, each in waiting.items()
    }
    block = Block([], [], [])
    while waiting:
        stuck = [name for name in waiting if nodes[name] is None]
        ready = [name for name in waiting if waiting.keys().isdisjoint(needs[name])]
        if not (stuck or ready):
            users = Counter(n for name in waiting for n in needs[name] if n in waiting)
            stuck = [max(waiting, key=lambda n: users[n] * len(waiting.keys() & needs[n]))]
        for name in stuck or ready:
            if (node := nodes[name]) is None or stuck:
                block.feedback.append(name)
                block.closing.append(waiting.pop(name))
            else:
                block.assignments.append(Assignment(waiting.pop(name), name, node))
    return block


def delay_of(system: System, instrument: str, target: str) -> int | None:
    """The fewest periods in which one can move the other, if it can."""
    slots, size = system.algebra.slots, len(system.algebra.names)
    # A step within the period must still count as an edge.
    step = 0.5 / size
    lengths = np.full((size, size), np.inf)
    for equation in system.equations.values():
        for name, shift in system.algebra.uses(equation.node):
            edge = slots[name], slots[equation.variable]
            lengths[edge] = min(lengths[edge], step - shift)
    distance = dijkstra(lengths, indices=slots[instrument])[slots[target]]
    return int(distance) if np.isfinite(distance) else None
