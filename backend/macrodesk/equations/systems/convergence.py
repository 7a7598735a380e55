"""Whether a system settles on a steady path in the long run."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import baseline_scene, growth_rates
from macrodesk.equations.systems.changes import changed
from macrodesk.equations.systems.engine import Engine
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.remarks import assumptions
from macrodesk.equations.systems.results import Convergence, Settling
from macrodesk.equations.systems.settings import ConvergenceSettings
from macrodesk.equations.systems.simulation import main_variables
from macrodesk.errors import listed
from macrodesk.results import with_gaps
from macrodesk.series.periods import labels_of, periods_a_year

# The share of the simulation for which a variable must have stayed settled.
_PROOF, _FADED = 0.25, 0.01


class ConvergenceCheck:
    """Making one checks the settings."""

    def __init__(self, fitted: Fitted, settings: ConvergenceSettings) -> None:
        self._fitted, self._settings = fitted, settings
        self._growth = growth_rates(fitted, settings.growth)
        self._engine = Engine(fitted.system, fitted.coefficients, settings.solver)
        stop = len(fitted.periods) + settings.periods
        base = baseline_scene(fitted, fitted.edge, stop, self._growth)
        self._changed = changed(fitted, self._engine, base, settings, self._growth)

    def run(self) -> Convergence:
        """A second lane has a small shock to every equation and stock, to see if that fades."""
        fitted, scene, system = self._fitted, self._changed.scene, self._fitted.system
        names, slots = list(system.equations), system.algebra.slots

        def nudge(paths: Floats, _: slice) -> None:
            for name, size in self._nudges().items():
                paths[slots[name], len(fitted.periods) - scene.start, 1] += size

        found = self._engine.replicate(scene, 2, nudge, names)
        variables = {}
        if found.first_failure:
            verdict = f"The system does not converge. {found.first_failure}"
        else:
            variables = {name: self._settling(name, found.paths[i]) for i, name in enumerate(names)}
            verdict = self._verdict(variables)
        lasting = [name for name, each in variables.items() if each.remembers_shocks]
        remark = (
            f"The effect of a shock on {listed(lasting, 8)} never fades, as with a unit or an "
            "explosive root. Check that the long-run growth is plausible."
        )
        return Convergence(
            converged=bool(variables)
            and all(e.settles_after is not None for e in variables.values()),
            verdict=verdict,
            periods=labels_of(scene.span),
            variables=variables,
            main_variables=main_variables(system, names),
            facts=[*self._changed.facts, *assumptions(fitted, self._changed.base, self._growth)],
            warnings=[*fitted.warnings, *[remark] * bool(lasting)],
        )

    def _nudges(self) -> dict[str, float]:
        fitted, algebra = self._fitted, self._fitted.system.algebra
        nudges = {name: 0.1 * sigma for name, sigma in fitted.sigmas.items()}
        for name, equation in fitted.system.residuals.items():
            is_stock = any(n == equation.variable and by for n, by in algebra.uses(equation.node))
            if is_stock and not nudges.get(name):
                is_level = equation.left == algebra.variable(equation.variable)
                size = abs(fitted.row(equation.variable)[fitted.edge - 1]) if is_level else 1.0
                nudges[name] = 1e-3 * (size or 1.0)
        return nudges

    def _settling(self, name: str, lanes: Floats) -> Settling:
        """A rate or a gap is judged by its level, within that share of its past deviation."""
        fitted, tolerance = self._fitted, self._settings.tolerance
        past, path = fitted.row(name)[: self._changed.scene.start], lanes[:, 0]
        year, is_rate = periods_a_year(fitted.periods), fitted.system.describe(name).unit[:1] == "%"
        whole = np.concatenate([np.full(year, np.nan), past, path])
        with np.errstate(all="ignore"):
            growth = (100 * (whole[year:] / whole[:-year] - 1))[len(past) :]
        band = tolerance * (1.0 if is_rate else float(np.nanstd(past)) or 1.0)
        by_level, by_growth = _settles_after(path, band), _settles_after(growth, tolerance)
        is_growing = bool(np.isfinite(growth[-1])) and (
            (fitted.in_percent(name) and path[-1] > 0)
            or (by_level is None and by_growth is not None)
        )
        # A rate that keeps on growing has not settled, however steadily it grows.
        is_growing = is_growing and not is_rate and fitted.system.equations[name].kind != "long_run"
        effect = np.abs(lanes[:, 1] - path) / (
            np.maximum(np.abs(path), 1e-300) if is_growing else 1
        )
        shown = growth if is_growing else path
        return Settling(
            label=fitted.system.label(name),
            measure="growth" if is_growing else "level",
            long_run=shown[-1],
            settles_after=by_growth if is_growing else by_level,
            remembers_shocks=bool(effect[-1] > _FADED * effect.max() + 1e-9),
            path=with_gaps(shown),
        )

    def _verdict(self, variables: dict[str, Settling]) -> str:
        span = self._changed.scene.span
        if restless := [name for name, each in variables.items() if each.settles_after is None]:
            return (
                f"The system does not converge: after {len(span):,} periods, "
                f"{listed(restless, 8)} {'has' if len(restless) == 1 else 'have'} not settled."
            )
        slowest = max(variables, key=lambda name: variables[name].settles_after or 0)
        after = variables[slowest].settles_after or 0
        return (
            f"The system converges. Every variable has settled after {after:,} periods, in "
            f"{span[after]}, and the last is {slowest}."
        )


def _settles_after(path: Floats, band: float) -> int | None:
    is_outside = ~(np.abs(path - path[-1]) <= band)
    after = len(path) - int(is_outside[::-1].argmax()) if is_outside.any() else 0
    return after if after <= (1 - _PROOF) * len(path) else None
