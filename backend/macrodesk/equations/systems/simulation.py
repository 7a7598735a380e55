"""Static, dynamic and stochastic simulation."""

from collections.abc import Callable, Mapping

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import baseline_scene, given_path, growth_rates
from macrodesk.equations.systems.changes import changed
from macrodesk.equations.systems.contributions import split
from macrodesk.equations.systems.draws import Draws, survivors
from macrodesk.equations.systems.engine import Engine, require_room
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.remarks import (
    assumptions,
    uncertainty_of,
    unusual_instruments,
    wild_bands,
)
from macrodesk.equations.systems.results import SimulatedVariable, Simulation
from macrodesk.equations.systems.settings import MOST_PERIODS, SimulationSettings
from macrodesk.equations.systems.system import System
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.results import Bands, finite_or_none, with_gaps
from macrodesk.series.periods import labels_of, parse_period

_HISTORY_SHOWN, _MOST_MAIN = 16, 12


class Simulator:
    """Making one solves the deterministic paths, and so names whatever is wrong."""

    def __init__(self, fitted: Fitted, settings: SimulationSettings) -> None:
        self._fitted, self._settings, system = fitted, settings, fitted.system
        for name in (name for name in settings.variables if name not in system.equations):
            raise ScenarioError(f"'{name}' is not endogenous.{suggestion(name, system.equations)}")
        self._growth = growth_rates(fitted, settings.growth)
        self._engine = Engine(system, fitted.coefficients, settings.solver)
        start, stop = _span(fitted, settings)
        base = baseline_scene(
            fitted,
            min(start, fitted.edge),
            stop,
            self._growth,
            settings.residuals == "historical",
            settings.kind == "static",
        )
        first = start if settings.start else None
        self._changed = changed(fitted, self._engine, base, settings, self._growth, first)
        self._baseline = self._solved = self._engine.solve(self._changed.base)
        if not settings.is_baseline:
            self._solved = self._engine.solve(self._changed.scene)
        count = len(settings.variables or system.equations)
        require_room(settings.replications, count, len(base.span))

    def run(self, on_progress: Callable[[float], None] = lambda _: None) -> Simulation:
        fitted, settings, scene = self._fitted, self._settings, self._changed.scene
        system, slots = fitted.system, fitted.system.algebra.slots
        endogenous = list(dict.fromkeys(settings.variables or system.equations))
        moved = np.abs(self._solved - self._baseline)[:, scene.start :].sum(axis=1) > 0
        names = [*endogenous, *(name for name in system.inputs if moved[slots[name]])]
        drawn, warnings = self._replicated(names, on_progress)
        variables = {
            name: self._variable(name, [e[i] for e in drawn]) for i, name in enumerate(names)
        }
        if settings.contributions:
            variables |= self._with_contributions(variables, endogenous)
        past = fitted.periods[max(scene.start - _HISTORY_SHOWN, 0) : scene.start]
        return Simulation(
            kind=settings.kind,
            periods=labels_of(scene.span),
            history_periods=labels_of(past),
            replications=drawn[0].shape[2] if drawn else 0,
            variables=variables,
            main_variables=main_variables(system, endogenous),
            inputs={name: system.label(name) for name in inputs_in_order(system)},
            facts=self._facts(),
            warnings=[
                *fitted.warnings,
                *dict.fromkeys(self._changed.warnings),
                *self._missing_residuals(),
                *unusual_instruments(fitted, self._changed, self._solved),
                *warnings,
                *wild_bands(variables),
            ],
        )

    def _replicated(
        self, names: list[str], on_progress: Callable[[float], None]
    ) -> tuple[list[Floats], list[str]]:
        """The scenario's paths, and then the baseline's if that differs."""
        settings = self._settings
        if not settings.replications:
            return [], []
        draws, scenes = Draws(self._fitted, settings), [self._changed.scene]
        scenes += [self._changed.base] * (not settings.is_baseline)
        runs = [
            self._engine.replicate(
                scene,
                settings.replications,
                draws,
                names,
                lambda share, done=done: on_progress((done + share) / len(scenes)),  # type: ignore[misc]
            )
            for done, scene in enumerate(scenes)
        ]
        return survivors(*runs)

    def _variable(self, name: str, drawn: list[Floats]) -> SimulatedVariable:
        fitted, system, start = self._fitted, self._fitted.system, self._changed.scene.start
        slot, is_changed = system.algebra.slots[name], not self._settings.is_baseline
        path, baseline = self._solved[slot, start:], self._baseline[slot, start:]
        in_percent = fitted.in_percent(name) and all((e > 0).all() for e in (baseline, *drawn[1:]))
        data = given_path(fitted, name, start + len(path))
        is_data = name not in (*fitted.constructed, *system.residuals)
        misses = (path - data[start:])[np.isfinite(data[start:]) & is_data]
        return SimulatedVariable(
            label=system.label(name) + " (not in the data)" * (name in fitted.constructed),
            unit=system.describe(name).unit,
            role="endogenous"
            if name in system.equations
            else "residual"
            if name in system.residuals
            else "exogenous",
            in_percent=in_percent,
            history=with_gaps(data[max(start - _HISTORY_SHOWN, 0) : start]),
            actual=with_gaps(np.where(is_data, data[start:], np.nan)),
            path=path.tolist(),
            rmse=finite_or_none(float(np.sqrt(np.mean(misses**2)))) if len(misses) else None,
            baseline=with_gaps(baseline) if is_changed else None,
            deviation=with_gaps(deviation(path, baseline, in_percent)) if is_changed else None,
            bands=Bands.of(drawn[0].T) if drawn else None,
            deviation_bands=Bands.of(deviation(drawn[0], drawn[1], in_percent).T)
            if len(drawn) > 1
            else None,
            contributions={},
            interaction=[],
        )

    def _with_contributions(
        self, variables: Mapping[str, SimulatedVariable], names: list[str]
    ) -> dict[str, SimulatedVariable]:
        found = split(self._engine, self._changed.scene, self._baseline, self._solved, names)
        result = {}
        for i, name in enumerate(names):
            scale = 100 / found.base[i] if variables[name].in_percent else 1.0
            parts = {key: (scale * part[i]).tolist() for key, part in found.parts.items()}
            more = {"contributions": parts, "interaction": (scale * found.interaction[i]).tolist()}
            result[name] = variables[name].model_copy(update=more)
        return result

    def _missing_residuals(self) -> list[str]:
        fitted, scene = self._fitted, self._changed.scene
        span = np.arange(scene.start, min(len(scene.periods), fitted.edge))
        return [
            f"{equation.title} has no historical residual in "
            f"{listed(labels_of(fitted.periods[gaps]))}, for want of data. It is zero there, so "
            "the simulation leaves the data."
            for name, equation in fitted.system.residuals.items()
            if self._settings.residuals == "historical"
            and equation.kind == "equation"
            and len(gaps := span[np.isnan(fitted.row(name)[span])])
        ]

    def _facts(self) -> list[str]:
        settings, scene = self._settings, self._changed.scene
        lags = "the data" if scene.is_static else "its own solution"
        residuals = "historical" if settings.residuals == "historical" else "zero"
        facts = [
            f"A {settings.kind} simulation from {scene.span[0]} to {scene.span[-1]}, which takes "
            f"lags from {lags}. The residuals are {residuals}, and simultaneous blocks are solved "
            f"by {settings.solver.method.title()}'s method.",
            *self._changed.facts,
            *assumptions(self._fitted, self._changed.base, self._growth),
        ]
        return facts + [uncertainty_of(settings)] * bool(settings.replications)


def deviation(path: Floats, baseline: Floats, in_percent: bool) -> Floats:
    return 100 * (path / baseline - 1) if in_percent else path - baseline


def main_variables(system: System, among: list[str]) -> list[str]:
    marked = [name for name in system.descriptions if system.describe(name).main and name in among]
    plain = [name for name in among if system.equations[name].kind != "long_run"]
    return marked or (plain or among)[:_MOST_MAIN]


def inputs_in_order(system: System) -> list[str]:
    """Those that are likeliest to matter come first, and so get the plain colours."""
    behavioural = [each.residual for each in system.of_kind("equation")]
    dummies = [name for name in system.inputs if name not in system.residuals]
    return list(dict.fromkeys([*behavioural, *system.exogenous, *dummies, *system.inputs]))


def _span(fitted: Fitted, settings: SimulationSettings) -> tuple[int, int]:
    first, edge = fitted.periods[0], fitted.edge

    def place(text: str) -> int:
        if (period := parse_period(text)).freqstr != first.freqstr:
            raise ScenarioError(f"The data's periods are like {first}, and {period} is not.")
        return int(period.ordinal - first.ordinal)

    stop = place(settings.end) + 1 if settings.end else None
    if settings.periods:
        stop = (place(settings.start) if settings.start else len(fitted.periods)) + settings.periods
    stop = fitted.tracked[1] if stop is None else stop
    is_forecast = stop > edge and settings.kind == "dynamic"
    start = place(settings.start) if settings.start else edge if is_forecast else fitted.tracked[0]
    if not 0 <= start <= len(fitted.periods) or not 0 < stop - start <= MOST_PERIODS + edge:
        raise ScenarioError(
            f"A simulation cannot run from {first + start} to {first + stop - 1}. It starts "
            f"between {first} and {first + edge}, and lasts 1 to {MOST_PERIODS:,} periods."
        )
    if settings.kind == "static" and stop > edge + 1:
        raise ScenarioError(
            f"A static simulation takes its lags from the data, so it ends by {first + edge}."
        )
    return start, stop
