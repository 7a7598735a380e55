"""The linearised equations, with every lead and lag reduced to one period."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import ModelError
from macrodesk.language.model import Model

MAX_SIZE = 2500


@dataclass(frozen=True)
class LinearSystem:
    """Where each derivative goes in

        current @ y[t] + lag @ y[t-1][states] + lead @ y[t+1][forward] + shock @ e[t] = 0.

    The four blocks stand side by side, in that order. After the declared variables come helpers:
    `x(-1)` holds last period's `x`, so that `x(-2)` is its lag. One more chain of helpers
    carries all of an equation's `EXPECTATION` terms from when they were formed.
    """

    names: tuple[str, ...]
    # For each variable, the slot whose steady state it shares, or -1, and its lead or lag.
    slots: Indices
    shifts: Indices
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
        count, helpers = len(model.variables), _Helpers(model)
        cells, outputs = [], []
        for entry, (row, leaf) in enumerate(model.equations.entries):
            if leaf.shift is not None:
                place = helpers.place(leaf.slot, leaf.shift - leaf.known)
                cells.append((helpers.expected_part(row, -leaf.known), *place))
                outputs.append(count + entry)
        cells += [cell[:3] for cell in helpers.cells]

        states = sorted({index for _, block, index in cells if block == "lag"})
        forward = sorted({index for _, block, index in cells if block == "lead"})
        order = [
            *(("current", index) for index in range(len(helpers.names))),
            *(("lag", index) for index in states),
            *(("lead", index) for index in forward),
            *(("shock", index) for index in range(len(model.shocks))),
        ]
        columns = {key: column for column, key in enumerate(order)}
        return cls(
            names=tuple(helpers.names),
            slots=_indices(helpers.slots),
            shifts=_indices(helpers.shifts),
            states=_indices(states),
            forward=_indices(forward),
            shock_count=len(model.shocks),
            rows=_indices([row for row, _, _ in cells]),
            columns=_indices([columns[block, index] for _, block, index in cells]),
            outputs=_indices(outputs),
            constants=np.array([cell[3] for cell in helpers.cells], dtype=np.float64),
        )

    def coefficients(self, tape_outputs: Floats) -> Floats:
        return np.concatenate((tape_outputs[self.outputs], self.constants))

    def blocks(self, coefficients: Floats) -> list[Floats]:
        """The dense current, lag, lead and shock matrices."""
        edges = np.cumsum([len(self.names), len(self.states), len(self.forward)])
        matrix = np.zeros((len(self.names), edges[-1] + self.shock_count))
        matrix[self.rows, self.columns] = coefficients
        return list(np.split(matrix, edges, axis=1))


class _Helpers:
    """Adds variables, each with its own equation, as they are asked for."""

    def __init__(self, model: Model) -> None:
        self._symbols, self._count = (*model.variables, *model.shocks), len(model.variables)
        self.names = list(model.variables)
        self.slots, self.shifts = list(range(self._count)), [0] * self._count
        self.cells: list[tuple[int, str, int, float]] = []
        self._shifted = {(slot, 0): slot for slot in range(self._count)}
        self._expected: dict[int, list[int]] = {}

    def place(self, slot: int, shift: int) -> tuple[str, int]:
        """The block and the variable that stand for a lead or lag."""
        if shift == 0:
            return ("current", slot) if slot < self._count else ("shock", slot - self._count)
        step, block = (1, "lead") if shift > 0 else (-1, "lag")
        for nearer in range(0, shift, step):
            if (slot, nearer) not in self._shifted:
                name = self._symbols[slot] + (f"({nearer:+d})" if nearer else "")
                row = self._shifted[slot, nearer] = self._add(name, slot, nearer)
                source = (
                    (block, self._shifted[slot, nearer - step]) if nearer else self.place(slot, 0)
                )
                self.cells.append((row, *source, 1.0))
        return block, self._shifted[slot, shift - step]

    def expected_part(self, equation: int, periods: int) -> int:
        """The row for the terms of an equation that were expected `periods` ago."""
        rows = self._expected.setdefault(equation, [equation])
        while len(rows) <= periods:
            rows.append(self._add(f"EXPECTATION(-{len(rows)}) in equation {equation + 1}", -1, 0))
            self.cells.append((rows[-2], "lag", rows[-1], 1.0))
        return rows[periods]

    def _add(self, name: str, slot: int, shift: int) -> int:
        row = len(self.names)
        if row >= MAX_SIZE:
            raise ModelError(
                f"The model is too large: it may have {MAX_SIZE:,} variables, counting one for "
                "each period of a lead, lag or EXPECTATION past the first."
            )
        self.names.append(name)
        self.slots.append(slot)
        self.shifts.append(shift)
        self.cells.append((row, "current", row, -1.0))
        return row


def _indices(values: list[int]) -> Indices:
    return np.array(values, dtype=np.int64)
