"""Carrying out a plan for one period, and saying why a replication failed."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from macrodesk.arrays import Flags, Floats
from macrodesk.equations.algebra import ON_ARRAYS
from macrodesk.equations.systems.plan import Plan, Stage
from macrodesk.equations.systems.roots import Outcome, Solver, find_roots
from macrodesk.errors import listed
from macrodesk.language.graph import Leaf, Operation

Steps = Sequence[Callable[[], object]]


class Interpreter:
    """`coefficients` are `[slot, lane]`, and `floors` the least size of each variable."""

    def __init__(self, plan: Plan, coefficients: Floats, floors: Floats, solver: Solver) -> None:
        self.plan, self._floors, self._solver = plan, floors, solver
        self._coefficients = coefficients
        self._registers = np.zeros((len(plan.graph.nodes), coefficients.shape[1]))
        for number, node in enumerate(plan.graph.nodes):
            if isinstance(node, float):
                self._registers[number] = node
        self._registers[plan.coefficients[:, 0]] = coefficients[plan.coefficients[:, 1]]
        self._work = [
            (s, self._bound(s.once), self._bound(s.residual_steps), self._bound(s.jacobian_steps))
            for s in plan.stages
        ]
        self._outcomes: dict[int, Outcome] = {}

    def solve(self, paths: Floats, period: int, guesses: Floats) -> tuple[Floats, Flags]:
        """The unknowns in the plan's order, and the lanes in which they are a solution.

        `paths` are `[slot, period, lane]`, and `guesses` `[slot, lane]`.
        """
        plan, registers = self.plan, self._registers
        numbers, slots, shifts = plan.inputs.T
        registers[numbers] = paths[slots, period + shifts]
        is_solved = np.ones(registers.shape[1], bool)
        for place, (stage, once, residual_steps, jacobian_steps) in enumerate(self._work):
            for step in once:
                step()
            if stage.feedback:
                outcome = self._iterate(stage, residual_steps, jacobian_steps, guesses)
                self._outcomes[place] = outcome
                is_solved &= outcome.is_solved
        return registers[plan.outputs], is_solved & np.isfinite(registers[plan.watched]).all(axis=0)

    def explain(self, paths: Floats, period: int, lane: int, when: Callable[[int], str]) -> str:
        """Straight after `solve`, for a lane that failed."""
        plan, algebra = self.plan, self.plan.algebra
        found = dict(zip(plan.slots.tolist(), self._registers[plan.outputs, lane], strict=True))

        def read(leaf: Leaf) -> float:
            if leaf.shift is None:
                return float(self._coefficients[leaf.slot, lane])
            if leaf.shift == 0 and leaf.slot in found:
                return float(found[leaf.slot])
            return float(paths[leaf.slot, period + leaf.shift, lane])

        for place, (block, *_) in enumerate(plan.stages):
            given = [(each.equation, each.node) for each in block.assignments]
            for equation, node in (*given, *((each, each.node) for each in block.closing)):
                if reason := algebra.explain(node, read, when):
                    tried = f" That is at the solver's guess for {listed(block.feedback)}."
                    is_guess = block.feedback and not self._outcomes[place].is_solved[lane]
                    tried *= bool(is_guess and "no value:" in reason)
                    return f"{equation.title} cannot be solved {when(0)}. It {reason}.{tried}"
            if block.feedback and not (outcome := self._outcomes[place]).is_solved[lane]:
                return self._unsolved(plan.stages[place], outcome, lane, when(0))
        return f"The equations have no finite solution {when(0)}."

    def _unsolved(self, stage: Stage, outcome: Outcome, lane: int, when: str) -> str:
        block, steps = stage.block, np.nan_to_num(np.abs(outcome.steps[lane]), nan=np.inf)
        worst = int(steps.argmax())
        name, title = block.feedback[worst], block.closing[worst].title
        others = [each for each in block.unknowns if each != name]
        together = f", solved together with {listed(others, 8)}," * bool(others)
        if outcome.is_singular[lane]:
            return (
                f"{title}{together} has no unique solution for '{name}' {when}: a change in it "
                "has no effect there."
            )
        return (
            f"{title}{together} does not converge {when}. After {self._solver.iterations} "
            f"iterations of {self._solver.method.title()}'s method, '{name}' would still move by "
            f"{100 * steps[worst]:.3g}% of its size. There may be no solution."
        )

    def _iterate(
        self, stage: Stage, residual_steps: Steps, jacobian_steps: Steps, guesses: Floats
    ) -> Outcome:
        registers, register = self._registers, self.plan.register
        rows = [register(node) for node in stage.residuals]
        entries = [[register(node) for node in row] for row in stage.jacobian]

        def residuals(point: Floats) -> Floats:
            registers[stage.feedback] = point.T
            for step in residual_steps:
                step()
            return registers[rows].T

        def jacobian() -> Floats:
            for step in jacobian_steps:
                step()
            return registers[entries].transpose(2, 0, 1)

        slots = [self.plan.algebra.slots[name] for name in stage.block.feedback]
        return find_roots(residuals, jacobian, guesses[slots].T, self._floors[slots], self._solver)

    def _bound(self, numbers: list[int]) -> Steps:
        steps = []
        for number in numbers:
            node = self.plan.graph.nodes[number]
            assert isinstance(node, Operation)
            function = ON_ARRAYS[node.name]
            operands = [self._registers[self.plan.register(each)] for each in node[1:]]
            steps.append(partial(function, *operands[: function.nin], out=self._registers[number]))
        return steps
