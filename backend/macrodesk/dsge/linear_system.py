"""The linearised equations, with every lead and lag reduced to one period."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.language.model import Model


@dataclass(frozen=True)
class LinearSystem:
    """Where each derivative goes in

        current @ y[t] + lag @ y[t-1][states] + lead @ y[t+1][forward] + shock @ e[t] = 0.

    The four blocks stand side by side, in that order. After the declared variables come helpers:
    `x(-1)` holds last period's `x`, so that `x(-2)` is its lag.
    """

    names: tuple[str, ...]
    # For each variable, the slot whose steady state it shares.
    slots: Indices
    states: Indices
    forward: Indices
    shock_count: int
    rows: Indices
    columns: Indices
    # For each cell, an output of the equations' tape. The last cells are the helpers' constants.
    outputs: Indices
    constants: Floats

    @classmethod
    def of(cls, model: Model) -> "LinearSystem":
        count = len(model.variables)
        symbols = (*model.variables, *model.shocks)
        variables = {(slot, 0): slot for slot in range(count)}
        helper_cells: list[tuple[int, str, int, float]] = []

        def variable(slot: int, shift: int) -> int:
            if (slot, shift) not in variables:
                block, source = place(slot, shift)
                row = variables[slot, shift] = len(variables)
                helper_cells.extend([(row, "current", row, 1.0), (row, block, source, -1.0)])
            return variables[slot, shift]

        def place(slot: int, shift: int) -> tuple[str, int]:
            if shift == 0:
                return ("current", slot) if slot < count else ("shock", slot - count)
            if shift < 0:
                return "lag", variable(slot, shift + 1)
            return "lead", variable(slot, shift - 1)

        cells, outputs = [], []
        for entry, (row, leaf) in enumerate(model.equations.entries):
            if leaf.shift is not None:
                cells.append((row, *place(leaf.slot, leaf.shift)))
                outputs.append(count + entry)
        cells += [cell[:3] for cell in helper_cells]

        states = sorted({index for _, block, index in cells if block == "lag"})
        forward = sorted({index for _, block, index in cells if block == "lead"})
        order = [
            *(("current", index) for index in range(len(variables))),
            *(("lag", index) for index in states),
            *(("lead", index) for index in forward),
            *(("shock", index) for index in range(len(model.shocks))),
        ]
        columns = {key: column for column, key in enumerate(order)}
        return cls(
            names=tuple(symbols[s] + (f"({shift:+d})" if shift else "") for s, shift in variables),
            slots=_indices([slot for slot, _ in variables]),
            states=_indices(states),
            forward=_indices(forward),
            shock_count=len(model.shocks),
            rows=_indices([row for row, _, _ in cells]),
            columns=_indices([columns[block, index] for _, block, index in cells]),
            outputs=_indices(outputs),
            constants=np.array([cell[3] for cell in helper_cells], dtype=np.float64),
        )

    def coefficients(self, tape_outputs: Floats) -> Floats:
        return np.concatenate((tape_outputs[self.outputs], self.constants))

    def blocks(self, coefficients: Floats) -> list[Floats]:
        """The dense current, lag, lead and shock matrices."""
        edges = np.cumsum([len(self.names), len(self.states), len(self.forward)])
        matrix = np.zeros((len(self.names), edges[-1] + self.shock_count))
        matrix[self.rows, self.columns] = coefficients
        return list(np.split(matrix, edges, axis=1))


def _indices(values: list[int]) -> Indices:
    return np.array(values, dtype=np.int64)
