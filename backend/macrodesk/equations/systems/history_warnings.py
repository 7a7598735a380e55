"""What in a system's history would make its forecasts mislead."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.system import Equation, System
from macrodesk.equations.table import Table
from macrodesk.errors import DataError

FEWEST_FOR_CORRELATIONS = 8
_DISCREPANCY, _BIASED = 1e-4, 3.0


def history_warnings(
    system: System, equation: Equation, table: Table, sample: Floats | None
) -> list[str]:
    """`sample` has an estimated equation's own residuals."""
    algebra, found = system.algebra, table.evaluate(system.algebra, equation.node)
    warnings = []
    for row in np.flatnonzero(found.is_fault)[-1:] if sample is None else ():
        fault = f"{equation.title} {table.explain(algebra, equation.node, int(row))}."
        if equation.kind != "identity":
            raise DataError(fault)
        warnings.append(fault)
    if _has_loose_trend(system, equation):
        warnings.append(
            f"{equation.title} gives trend() a fixed coefficient, and that counts from wherever "
            f"the data starts. Give it a period, as in trend({table.index[0]})."
        )
    size = np.abs(np.nan_to_num(table.evaluate(algebra, equation.left).values)).max()
    misses = np.nan_to_num(np.abs(found.values))
    if equation.kind == "identity" and misses.max() > _DISCREPANCY * size + 1e-9:
        warnings.append(
            f"{equation.title} does not hold in the data: it is off by {misses.max():.4g} "
            f"{table.place(int(misses.argmax()))}. Only a simulation with the historical "
            "residuals keeps that discrepancy."
        )
    residuals = found.values[np.isfinite(found.values)] if sample is None else sample
    if equation.kind != "equation" or not len(residuals) or misses.max() <= 1e-10 * size:
        return warnings
    if len(residuals) < FEWEST_FOR_CORRELATIONS:
        warnings.append(
            f"{equation.title} has only {len(residuals)} residuals, so its shocks are rough, and "
            "drawn apart from the others."
        )
    elif abs(residuals.mean()) > _BIASED * residuals.std() / np.sqrt(len(residuals)):
        warnings.append(
            f"{equation.title} is off by {residuals.mean():.3g} on average, and forecasts set "
            "that to zero. Give it a constant, or estimate it."
        )
    return warnings


def _has_loose_trend(system: System, equation: Equation) -> bool:
    formula = equation.formula
    nodes = [t.node for t in formula.terms if t.given is not None] if formula else [equation.node]
    return any("trend()" in dict(system.algebra.uses(node)) for node in nodes)
