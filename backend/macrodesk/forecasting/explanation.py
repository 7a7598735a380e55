"""Why the baseline is as it is: outputs by their causes, and equations term by term."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.conditional.results import Explained
from macrodesk.forecasting.model_data import ModelNames
from macrodesk.language.model import Model
from macrodesk.statespace.responses import decompose
from macrodesk.statespace.system import StateSpace, Trajectory

_ONE_VARIABLE = re.compile(r"\s*(?:\[[^\]]*\]\s*)?(\w+)\s*=")
_NOTHING = 1e-9


def causes_of(
    outputs: Mapping[str, ReportedVariable],
    read: Callable[[ReportedVariable, Floats], Floats],
    names: ModelNames,
    system: StateSpace,
    path: Trajectory,
    shown: slice,
) -> dict[str, Explained]:
    """`read` gives an output from deviations. A group of shocks' part is what the output would lack
    without them, from the start of the sample on."""
    groups = {label: list(shocks) for label, shocks in names.shock_groups.items()}
    for shock in names.shocks:
        if not any(shock in each for each in groups.values()):
            groups.setdefault(names.label(shock), []).append(shock)
    by_shock, found = decompose(system, path).by_shock, {}
    effects = {
        label: by_shock[:, [*map(names.shocks.index, own)]].sum(axis=1)
        for label, own in groups.items()
    }
    for name, output in outputs.items():
        total = read(output, path.variables)[shown]
        parts = {
            label: total - read(output, path.variables - e)[shown] for label, e in effects.items()
        }
        if np.isfinite([total, *parts.values()]).all():
            found[name] = _explained(
                output.label, output.unit, total, parts, "Trend and starting point"
            )
    return found


def terms_of(
    model: Model, values: Floats, system: StateSpace, path: Trajectory, shown: slice
) -> dict[str, Explained]:
    """For each linear equation that has one variable on its left. A lead is as it was expected."""
    count, equations = len(model.variables), model.equations
    slopes = equations.tape.run(values)[count:]
    rows: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for (row, leaf), slope in zip(equations.entries, slopes, strict=True):
        if leaf.shift is not None and not leaf.known:
            rows[row].append((leaf.slot, leaf.shift, slope))

    def series(slot: int, shift: int) -> Floats:
        if slot >= count:
            return np.roll(path.shocks[:, slot - count], -shift)[shown] * (shift <= 0)
        deviations = np.roll(path.variables, max(-shift, 0), axis=0)
        for _ in range(shift):
            deviations = deviations[:, system.states] @ system.transition.T
        return np.asarray((deviations + system.path(len(deviations), shift))[shown, slot])

    found = {}
    for row, cells in rows.items():
        left = _ONE_VARIABLE.match(model.source.text, equations.positions[row])
        own = model.slot(left[1]) if left and left[1] in model.variables else -1
        if not (weight := sum(slope for slot, shift, slope in cells if (slot, shift) == (own, 0))):
            continue
        parts: dict[str, Floats] = {}
        for slot, shift, slope in (each for each in cells if each[:2] != (own, 0)):
            label = model.label((*model.variables, *model.shocks)[slot])
            label = ("Its own past", "Its expected future")[shift > 0] if slot == own else label
            label = f"Shock: {label}" if slot >= count else label
            parts[label] = parts.get(label, 0.0) - slope / weight * series(slot, shift)
        name = model.variables[own]
        found[name] = _explained(
            model.label(name), "The model's units", series(own, 0), parts, "Constant"
        )
    return found


def _explained(
    label: str, unit: str, total: Floats, parts: Mapping[str, Floats], rest: str
) -> Explained:
    whole = {**parts, rest: total - sum(parts.values())}
    kept = {name: part.tolist() for name, part in whole.items() if np.abs(part).max() > _NOTHING}
    return Explained(label=label, unit=unit, total=total.tolist(), parts=kept)
