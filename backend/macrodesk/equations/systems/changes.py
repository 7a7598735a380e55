"""From a baseline to a scenario: paths, add-factors, fixed variables and targets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import carry_on, given_path, require_paths
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.ordering import delay_of
from macrodesk.equations.systems.settings import AddFactor, Changes, Path, Target
from macrodesk.equations.systems.system import residual_of
from macrodesk.equations.systems.targeting import Aim, steer
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.series.periods import parse_period


@dataclass(frozen=True)
class Changed:
    """`base` is the baseline, which takes an exogenous path where it would have none."""

    base: Scene
    scene: Scene
    facts: list[str]
    warnings: list[str]
    instruments: list[str]


def changed(
    fitted: Fitted,
    engine: Engine,
    base: Scene,
    changes: Changes,
    growth: Mapping[str, float],
    first: int | None = None,
) -> Changed:
    """An undated change starts at the place `first`. By default that is the scene's start or, in
    a forecast from a ragged edge, the first period past the sample."""
    if first is None:
        past = min(len(fitted.periods), len(base.periods) - 1)
        first = max(base.start, past) if base.start >= fitted.edge else base.start
    return _Changer(fitted, engine, base, growth, first).apply(changes)


class _Changer:
    def __init__(
        self, fitted: Fitted, engine: Engine, base: Scene, growth: Mapping[str, float], first: int
    ) -> None:
        self._first, self._instruments = first, list[str]()
        self._fitted, self._system, self._engine = fitted, fitted.system, engine
        self._base, self._scene, self._growth = base.copy(), base.copy(), growth
        self._slots = fitted.system.algebra.slots
        self._taken: set[tuple[str, int]] = set()
        self._facts: list[str] = []
        self._warnings: list[str] = []

    def apply(self, changes: Changes) -> Changed:
        system, base, scene = self._system, self._base, self._scene
        self._set_paths(changes.paths)
        require_paths(self._fitted, base)
        for each in changes.add_factors:
            self._require(each.variable, list(system.equations), "an add-factor", "endogenous")
            scene.values[self._slots[residual_of(each.variable)]] += np.nan_to_num(self._row(each))
            self._facts.append(f"The equation for {system.label(each.variable)} has an add-factor.")
        own = (Target(**dict(each), instrument=each.variable) for each in changes.fixed)
        held = [*own, *changes.targets]
        solved = self._engine.solve(base) if any(e.how != "level" for e in held) else base.values
        aims = [aim for each in held if (aim := self._hold(each, solved))]
        if aims:
            steer(self._engine, scene, aims)
        return Changed(base, scene, self._facts, self._warnings, self._instruments)

    def _set_paths(self, paths: Sequence[Path]) -> None:
        """After a path of levels, the variable grows on from it."""
        system, scene, base = self._system, self._scene, self._base
        for name in dict.fromkeys(each.variable for each in paths):
            self._require(name, system.exogenous, "a path", "exogenous")
            slot, mine = self._slots[name], [each for each in paths if each.variable == name]
            row = given_path(self._fitted, name, len(scene.periods))
            edge = int(np.flatnonzero(np.isfinite(row)).max(initial=0))
            for each in (each for each in mine if each.how == "level"):
                row = np.where(np.isnan(levels := self._row(each, name)), row, levels)
            carry_on(row, self._growth.get(name), scene.periods, edge)
            for place in np.flatnonzero(np.isnan(base.values[slot]) & np.isfinite(row))[:1]:
                self._warnings.append(
                    f"'{name}' has no growth, so from {scene.periods[place]} the baseline takes "
                    "the given path too, and the difference from it leaves out that effect."
                )
            base.values[slot] = np.where(np.isnan(base.values[slot]), row, base.values[slot])
            for each in (each for each in mine if each.how != "level"):
                levels = _levels(each, self._row(each, name), base.values[slot])
                row = np.where(np.isnan(levels), row, levels)
            scene.values[slot] = row
            self._doubt_sign(name, row)
            self._facts.append(f"{system.label(name)} follows a given path.")
            self._warnings += filter(None, [system.describe(name).caveat])

    def _hold(self, target: Target, baseline: Floats) -> Aim | None:
        """Where the instrument acts with a delay, it is left to be steered."""
        system, scene, name = self._system, self._scene, target.variable
        self._require(name, list(system.equations), "a target", "endogenous")
        instrument = self._source_of(name) if target.instrument == name else target.instrument
        instrument = residual_of(instrument) if instrument in system.equations else instrument
        self._require(instrument, [*system.exogenous, *system.residuals], "an instrument", "known")
        wanted = _levels(target, self._row(target, name), baseline[self._slots[name]])
        self._doubt_sign(name, wanted)
        places = np.flatnonzero(np.isfinite(wanted))
        if (delay := delay_of(system, instrument, name)) is None:
            raise ScenarioError(f"'{target.instrument}' has no effect on '{name}'.")
        if len(places) and places[0] - delay < scene.start:
            raise ScenarioError(
                f"'{target.instrument}' takes {delay} period(s) to move '{name}', so the target "
                f"can start in {scene.periods[0] + scene.start + delay} at the earliest."
            )
        if delay and scene.is_static:
            raise ScenarioError(
                f"'{target.instrument}' moves '{name}' only with a lag, which a static simulation "
                "takes from the data."
            )
        self._take(instrument, places - delay)
        self._instruments.append(instrument)
        self._describe(name, instrument, delay)
        if delay:
            return Aim(name, instrument, places, delay, wanted[places])
        swaps = scene.swaps
        assert isinstance(swaps, dict)
        for place in places.tolist():
            others = (
                pair for pair in swaps.get(place, ()) if {*pair}.isdisjoint({name, instrument})
            )
            swaps[place] = tuple(sorted([*others, (name, instrument)]))
        scene.values[self._slots[name], places] = wanted[places]
        return None

    def _doubt_sign(self, name: str, levels: Floats) -> None:
        """Only a warning, since a halt to production may be meant."""
        fitted, past = self._fitted, self._fitted.row(name)
        if fitted.in_percent(name) and (past > 0).any() and not (past <= 0).any():
            self._warnings += [
                f"{self._system.label(name)} is set to {levels[place]:g} in "
                f"{self._scene.periods[place]}, though it is positive throughout the sample."
                for place in np.flatnonzero(levels <= 0)[:1]
            ]

    def _source_of(self, name: str) -> str:
        """A definition of one other variable, as a growth rate is, is fixed by fixing that."""
        system, seen = self._system, [name]
        while (equation := system.equations[seen[-1]]).kind != "equation":
            present = (n for n, shift in system.algebra.uses(equation.node) if not shift)
            inputs = [n for n in present if n in system.equations and n != equation.variable]
            if len(inputs) != 1 or inputs[0] in seen:
                break
            seen += inputs
        return seen[-1]

    def _describe(self, name: str, instrument: str, delay: int) -> None:
        system = self._system
        if delay:
            self._facts.append(
                f"{system.label(instrument)} is set {delay} period(s) ahead, so that "
                f"{system.label(name)} meets its target if there are no shocks."
            )
        elif instrument == residual_of(name):
            self._facts.append(f"{system.label(name)} is fixed, in place of its equation.")
        else:
            self._facts.append(
                f"{system.label(name)} meets its target, through {system.label(instrument)}."
            )
        if instrument in system.residuals and system.residuals[instrument].kind != "equation":
            self._warnings.append(
                f"{system.residuals[instrument].title} no longer holds, so its parts do not add "
                "up. To keep it, make this a target with an instrument."
            )
        self._warnings += filter(None, [system.describe(instrument).caveat])

    def _row(self, path: AddFactor, claims: str | None = None) -> Floats:
        """Over all the scene's periods, with NaN where it says nothing."""
        span, count = self._scene.span, len(path.values)
        start = parse_period(path.start) if path.start else self._scene.periods[self._first]
        if start.freqstr != span.freqstr or start < span[0] or start + count - 1 > span[-1]:
            raise ScenarioError(
                f"The values for '{path.variable}' run from {start} to {start + count - 1}, and "
                f"the simulation from {span[0]} to {span[-1]}."
            )
        row, first = np.full(len(self._scene.periods), np.nan), self._scene.periods.get_loc(start)
        row[first : first + count] = np.array(path.values, float)
        row[first + count :] = row[first + count - 1] if path.hold else np.nan
        for place in (p for p, swaps in self._base.swaps.items() if swaps and np.isfinite(row[p])):
            self._warnings.append(
                f"The change to '{path.variable}' falls in {self._scene.periods[place]}, for which "
                f"the data has {listed([name for name, _ in self._base.swaps[place]])}. Unless "
                "fixed, those keep their data, and their residuals absorb the change."
            )
        if claims:
            self._take(claims, np.flatnonzero(np.isfinite(row)))
        return row

    def _take(self, name: str, places: np.typing.NDArray[np.intp]) -> None:
        for place in places.tolist():
            if (name, place) in self._taken:
                raise ScenarioError(f"'{name}' is set twice in {self._scene.periods[place]}.")
            self._taken.add((name, place))

    def _require(self, name: str, known: Sequence[str], what: str, kind: str) -> None:
        if name not in known:
            hint = suggestion(name, known) or f" Choose from {listed(known, 20)}."
            hint = " Fix it, or make it a target." if name in self._system.equations else hint
            raise ScenarioError(f"'{name}' is not {kind}, as it must be for {what}.{hint}")


def _levels(path: Path, values: Floats, baseline: Floats) -> Floats:
    if path.how == "level":
        return values
    return baseline + values if path.how == "add" else baseline * (1 + values / 100)
