"""A graph as a flat list of instructions to be interpreted.

Model text is therefore never executed, and an edited model needs no compile step.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.language.graph import OPERATIONS, Graph, Leaf, Operation

_CODES = {name: code for code, name in enumerate(OPERATIONS)}
_ON_ARRAYS = [
    function if isinstance(function, np.ufunc) else np.frompyfunc(function, 1, 1)
    for function in OPERATIONS.values()
]


@dataclass(frozen=True)
class Tape:
    """Registers hold the inputs, then the constants, then one result for each instruction."""

    input_count: int
    constants: Floats
    instructions: Indices
    outputs: Indices

    @classmethod
    def record(cls, graph: Graph, roots: Sequence[int], input_count: int) -> "Tape":
        """Every lead and lag of a variable reads the same input: tapes run at a steady state."""
        needed = [(number, graph.nodes[number]) for number in graph.reachable(roots)]
        registers: dict[int, int] = {}
        constants: list[float] = []
        for number, node in needed:
            if isinstance(node, Leaf):
                registers[number] = node.slot
            elif isinstance(node, float):
                registers[number] = input_count + len(constants)
                constants.append(node)
        instructions: list[tuple[int, int, int]] = []
        for number, node in needed:
            if isinstance(node, Operation):
                registers[number] = input_count + len(constants) + len(instructions)
                instructions.append(
                    (_CODES[node.name], registers[node.left], registers[node.right])
                )
        return cls(
            input_count,
            np.array(constants, dtype=np.float64),
            np.array(instructions, dtype=np.int64).reshape(-1, 3),
            np.array([registers[root] for root in roots], dtype=np.int64),
        )

    def reads(self) -> set[int]:
        """The inputs that some instruction uses."""
        operands = self.instructions[:, 1:].ravel()
        return set(operands[operands < self.input_count].tolist())

    def passes_on(self) -> set[int]:
        """The inputs that are outputs as they stand."""
        return set(self.outputs[self.outputs < self.input_count].tolist())

    def run(self, inputs: Floats) -> Floats:
        """In NumPy, since loading the kernel takes longer than solving a model once."""
        self._require_fit(inputs)
        registers = np.concatenate((inputs, self.constants, np.empty(len(self.instructions))))
        with np.errstate(all="ignore"):
            for function, targets, operands in self._waves:
                registers[targets] = function(*registers[operands])
        return registers[self.outputs]

    def compiled(self) -> Callable[[Floats], Floats]:
        """The same as `run`, and far quicker once loaded."""
        from macrodesk.language.tape_kernel import interpret

        def run(inputs: Floats) -> Floats:
            self._require_fit(inputs)
            return interpret(inputs, self.constants, self.instructions, self.outputs)

        return run

    def _require_fit(self, inputs: Floats) -> None:
        if len(inputs) != self.input_count:
            raise ValueError(f"The tape takes {self.input_count} inputs, not {len(inputs)}.")

    @cached_property
    def _waves(self) -> list[tuple[np.ufunc, Indices, Indices]]:
        """Instructions of one kind whose operands are all ready, so that they can run at once."""
        first = self.input_count + len(self.constants)
        depths = [0] * first
        waves: dict[tuple[int, int], list[int]] = {}
        for index, (code, left, right) in enumerate(self.instructions.tolist()):
            depths.append(1 + max(depths[left], depths[right]))
            waves.setdefault((depths[-1], code), []).append(index)
        return [
            (
                _ON_ARRAYS[code],
                first + np.array(rows),
                self.instructions[rows, 1:].T[: _ON_ARRAYS[code].nin],
            )
            for (_, code), rows in sorted(waves.items())
        ]

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_waves"}
