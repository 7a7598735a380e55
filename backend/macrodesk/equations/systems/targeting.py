"""Finding the path of an instrument that reaches its target only with a lag."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.errors import ScenarioError

_MOST_VALUES, _ITERATIONS, _NUDGE, _TOLERANCE = 400, 60, 1e-6, 1e-10


class Aim(NamedTuple):
    variable: str
    instrument: str
    places: Indices
    delay: int
    values: Floats


def steer(engine: Engine, scene: Scene, aims: Sequence[Aim]) -> None:
    """Newton's method on all periods at once. Its lanes nudge one value each, for the Jacobian."""
    slots = engine.system.algebra.slots
    rows = np.concatenate([np.full(len(aim.places), slots[aim.instrument]) for aim in aims])
    columns = np.concatenate([aim.places - aim.delay for aim in aims])
    targets = np.concatenate([np.full(len(aim.places), i) for i, aim in enumerate(aims)])
    places = np.concatenate([aim.places for aim in aims])
    wanted = np.concatenate([aim.values for aim in aims])
    if not 0 < len(wanted) <= _MOST_VALUES:
        raise ScenarioError(f"A target that acts with a lag takes 1 to {_MOST_VALUES} values.")

    def reached(nudges: Floats) -> tuple[Floats, str]:
        def vary(paths: Floats, lanes: slice) -> None:
            paths[rows, columns - scene.start] += nudges[:, lanes]

        found = engine.replicate(scene, nudges.shape[1], vary, [aim.variable for aim in aims])
        return found.paths[targets, places - scene.start], found.first_failure

    step, closest, worst, reason = np.zeros(len(wanted)), np.inf, 0, ""
    sizes = np.abs(wanted)
    for iteration in range(_ITERATIONS):
        nudges = _NUDGE * np.maximum(np.abs(scene.values[rows, columns]), 1e-2)
        outcomes, reason = reached(np.hstack([np.zeros((len(wanted), 1)), np.diag(nudges)]))
        misses = outcomes[:, 0] - wanted
        if not iteration:
            sizes = np.maximum(np.maximum(sizes, np.abs(outcomes[:, 0])), 1e-6)
        if not np.isfinite(outcomes).all() or np.abs(misses / sizes).max() >= closest:
            step /= 2
            scene.values[rows, columns] -= step
            continue
        closest, worst = np.abs(misses / sizes).max(), int(np.abs(misses / sizes).argmax())
        if closest < _TOLERANCE:
            return
        try:
            step = np.linalg.solve((outcomes[:, 1:] - outcomes[:, :1]) / nudges, -misses)
        except np.linalg.LinAlgError:
            break
        scene.values[rows, columns] += step
    aim = aims[targets[worst]]
    raise ScenarioError(
        f"No path of '{aim.instrument}' was found that takes '{aim.variable}' to "
        f"{wanted[worst]:g} in {scene.periods[places[worst]]}. {reason}".strip()
    )
