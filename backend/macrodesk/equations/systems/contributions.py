"""Splitting the difference between two solutions by exogenous variable and residual."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations import calendar
from macrodesk.equations.systems.baseline import baseline_scene
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.errors import SolutionError

_NODES, _NUDGE = 8, 1e-4


class Split(NamedTuple):
    """Arrays are `[variable, period]`. `parts` and `interaction` add up to `total` less `base`."""

    base: Floats
    total: Floats
    parts: dict[str, Floats]
    interaction: Floats


def split(engine: Engine, scene: Scene, base: Floats, total: Floats, names: Sequence[str]) -> Split:
    """Aumann and Shapley's rule, between two solutions with the same past.

    Each input's marginal effect is summed along the straight line from one to the other, so no
    order of the inputs is favoured. What the quadrature misses is the interaction.
    """
    system, slots, start = engine.system, engine.system.algebra.slots, scene.start
    change = np.nan_to_num(total - base)[:, start:]
    sizes = np.nan_to_num(np.abs(total[:, start:])).max(axis=1)
    moved = [
        n for n in system.inputs if np.abs(change[slots[n]]).max() > 1e-11 * max(sizes[slots[n]], 1)
    ]
    rows, wanted = [slots[name] for name in moved], [slots[name] for name in names]
    given = scene.values.copy()
    given[[slots[name] for name in system.inputs]] = base[[slots[name] for name in system.inputs]]
    straight = replace(scene, values=given, swaps={})
    nudges = _NUDGE * np.hstack([np.eye(len(rows)), -np.eye(len(rows))])
    parts = np.zeros((len(names), len(scene.span), len(rows)))
    for node, weight in zip(*np.polynomial.legendre.leggauss(_NODES), strict=True):

        def vary(paths: Floats, lanes: slice, share: float = (node + 1) / 2) -> None:
            paths[rows] += change[rows, :, None] * (share + nudges[:, None, lanes])

        found = engine.replicate(straight, 2 * len(rows), vary, names)
        if found.first_failure:
            raise SolutionError(
                "There are no contributions, as the system has no solution part of the way "
                f"between the two paths. {found.first_failure}"
            )
        parts += weight / 2 * (found.paths[..., : len(rows)] - found.paths[..., len(rows) :])
    parts /= 2 * _NUDGE
    return Split(
        base[wanted, start:],
        total[wanted, start:],
        {name: parts[..., place] for place, name in enumerate(moved)},
        change[wanted] - parts.sum(axis=2),
    )


def split_history(fitted: Fitted, names: Sequence[str]) -> tuple[Scene, Split]:
    """The data, against what would have followed with no residuals, no dummies, and every
    exogenous variable held where it stood at the start."""
    system, (start, stop) = fitted.system, fitted.tracked
    scene = baseline_scene(fitted, start, stop, {}, keeps_residuals=True)
    still, engine = scene.copy(), Engine(system, fitted.coefficients)
    for name in system.inputs:
        row = still.values[system.algebra.slots[name]]
        if name in system.residuals:
            row[start:] = 0.0
        elif calendar.kind_of(name) not in ("season", "trend"):
            before = row[max(start - 1, 0)]
            held = row[start] if np.isnan(before) else before
            row[start:] = 0.0 if calendar.kind_of(name) == "dummy" else held
    try:
        base = engine.solve(still)
    except SolutionError as error:
        raise SolutionError(
            "There is no decomposition, as the system has no solution with its exogenous "
            f"variables held still. {error}"
        ) from None
    return scene, split(engine, scene, base, scene.values, names)
