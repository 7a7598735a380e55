"""What a simulation's reader is told: its assumptions, and what is unusual in it."""

from collections.abc import Mapping

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import given_path
from macrodesk.equations.systems.changes import Changed
from macrodesk.equations.systems.engine import Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.results import SimulatedVariable
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.errors import listed

# In standard deviations of a residual.
_UNUSUAL = 4.0
# A normal's 90% band is twice as wide as its 60% band.
_WILD = 10.0


def uncertainty_of(asked: Uncertainty) -> str:
    held = [f"{asked.shocks} shocks"] * (asked.shocks != "none")
    held += ["the doubt about the short-run coefficients"] * asked.coefficients
    return (
        f"The bands hold {' and '.join(held)}. The exogenous variables and the long-run relations "
        "are taken as known."
    )


def assumptions(fitted: Fitted, base: Scene, growth: Mapping[str, float]) -> list[str]:
    system, stop, past = fitted.system, len(base.periods), len(fitted.periods)
    given = {name: np.isfinite(given_path(fitted, name, stop)) for name in system.exogenous}
    ahead = [system.label(name) for name, known in given.items() if known[past:].any()]
    carried = [f"{system.label(n)} {rate:.3g}" for n, rate in growth.items() if not given[n][-1]]
    held = dict.fromkeys(system.label(name) for swaps in base.swaps.values() for name, _ in swaps)
    facts = [f"Past the sample, the data gives {listed(ahead, 12)}."] * bool(ahead)
    facts += [f"Growth past the data, in % a year: {'; '.join(carried)}."] * bool(carried)
    return facts + [f"At the ragged edge, the data holds {listed(list(held), 12)}."] * bool(held)


def wild_instruments(fitted: Fitted, change: Changed, solved: Floats) -> list[tuple[str, int]]:
    """The exogenous ones that targets take far outside their past, and the first place of that."""
    system, found = fitted.system, []
    for name in dict.fromkeys(name for name in change.instruments if name in system.exogenous):
        slot = system.algebra.slots[name]
        path, base = solved[slot], change.base.values[slot]
        room = np.fmax(np.abs(base), np.nanmax(np.abs(fitted.row(name))))
        is_wild = (np.abs(path - base) > _WILD * room) | ((path <= 0) & fitted.in_percent(name))
        found += [(name, int(place)) for place in np.flatnonzero(is_wild)[:1]]
    return found


def unusual_instruments(fitted: Fitted, change: Changed, solved: Floats) -> list[str]:
    """Of the residuals and exogenous paths that a scenario's targets call for."""
    system, scene, sizes = fitted.system, change.scene, []
    warnings = [
        f"In {scene.periods[place]} this takes '{name}' to "
        f"{solved[system.algebra.slots[name], place]:.4g}, far outside its past. It is too weak an "
        "instrument for the target, or an unstable one."
        for name, place in wild_instruments(fitted, change, solved)
    ]
    for place, swaps in scene.swaps.items():
        for _, name in set(swaps) - set(change.base.swaps.get(place, ())):
            if sigma := fitted.sigmas.get(name):
                sizes.append((abs(solved[system.algebra.slots[name], place]) / sigma, place, name))
    return warnings + [
        f"In {scene.periods[place]} this takes a residual of {size:.1f} standard deviations in "
        f"the equation for {system.label(system.residuals[name].variable)}."
        for size, place, name in sorted(sizes)[-1:]
        if size > _UNUSUAL
    ]


def wild_bands(variables: Mapping[str, SimulatedVariable]) -> list[str]:
    wild = [
        name
        for name, each in variables.items()
        if (b := each.bands) and b.p95[-1] - b.p05[-1] > _WILD * (b.p80[-1] - b.p20[-1]) + 1e-9
    ]
    remark = (
        f"Many replications explode, so by the end the 90% band of {listed(wild)} means little. "
        "Some draws of the coefficients are unstable, as when an error correction is insignificant."
    )
    return [remark] * bool(wild)
