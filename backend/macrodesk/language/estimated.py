"""Reads the `estimated_params` block and its `_init` and `_bounds` companions."""

import math
from collections.abc import Sequence
from dataclasses import replace

from macrodesk.language import syntax
from macrodesk.language.expressions import Expression
from macrodesk.language.model import WEIGHT, Estimated
from macrodesk.language.symbols import Symbols
from macrodesk.language.values import Values

Key = tuple[str, frozenset[str]]


def read_estimated(
    block: syntax.EstimatedBlock, symbols: Symbols, values: Values, rows: dict[Key, Estimated]
) -> None:
    """Add the block's rows to `rows`, or amend those that it refers to."""
    for entry in block.entries:
        names = tuple(name.text for name in entry.names)
        kind = "weight" if (entry.kind, names) == ("parameter", (WEIGHT,)) else entry.kind
        kinds = ("parameters",) if kind == "parameter" else ("varexo", "var")
        found = {symbols.require(name, *kinds) for name in entry.names if kind != "weight"}
        key = (kind, frozenset(names))
        position = entry.names[0].position
        problem = _problem(block.kind, entry, key in rows)
        if len(found) > 1 or len(set(names)) < len(names):
            problem = "a correlation links two different shocks, or two different observables."
        if problem:
            raise symbols.source.error(problem, position)

        first, second, third = _numbers(entry.before, 3, values, position)
        if block.kind == "estimated_params_init":
            rows[key] = replace(rows[key], initial=first)
        elif block.kind == "estimated_params_bounds":
            rows[key] = replace(rows[key], lower=first, upper=second)
        else:
            # A fifth field scales Dynare's proposal, which the sampler here adapts itself.
            prior = _numbers(entry.after[:4], 4, values, position)
            rows[key] = Estimated(kind, names, first, second, third, entry.shape, prior, position)


def _problem(block: str, entry: syntax.EstimatedEntry, is_known: bool) -> str | None:
    if block == "estimated_params":
        if is_known:
            return "this is estimated twice."
        if len(entry.before) not in (0, 1, 3) or (entry.shape and not 2 <= len(entry.after) <= 5):
            return (
                "write NAME[, INITIAL[, LOWER, UPPER]], SHAPE, MEAN, DEVIATION[, P3, P4], "
                "with a shape such as beta_pdf."
            )
        return None
    if not is_known:
        return "this is not in an earlier 'estimated_params' block."
    fields = ["INITIAL"] if block == "estimated_params_init" else ["LOWER", "UPPER"]
    if entry.shape or len(entry.before) != len(fields):
        return f"write NAME, {', '.join(fields)}."
    return None


def _numbers(
    fields: Sequence[Expression | None], count: int, values: Values, position: int
) -> tuple[float, ...]:
    numbers = [math.nan if field is None else values.number(field, position) for field in fields]
    return (*numbers, *[math.nan] * (count - len(numbers)))
