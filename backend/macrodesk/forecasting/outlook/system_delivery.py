"""Carrying out a scenario on an equation system, with no random shocks.

Each condition becomes a path of its variable's own values, which is then held: an exogenous
variable simply takes it, and an endogenous one reaches it through its instrument.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.changes import Changed, changed
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.settings import AddFactor, Changes, Path, Target
from macrodesk.equations.systems.system import residual_of
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.forecasting.outlook.delivery import NO_FORESIGHT
from macrodesk.forecasting.outlook.demands import Demand
from macrodesk.forecasting.outlook.gauges import NATURAL_UNIT, Gauge, output_gauges
from macrodesk.forecasting.outlook.rows import Rows
from macrodesk.forecasting.outlook.scripts import Judged, Script, naming
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared

# Growth builds on a level that other conditions may move, so solving takes a few passes.
PASSES, TOLERANCE = 30, 1e-8
UNSETTLED = "its conditions could not all be met together."


class Solved(NamedTuple):
    """With no shocks: `values[slot, period]`, and `paths[1, period, column]`."""

    change: Changed
    values: Floats
    paths: Floats


class SystemDelivery:
    def __init__(
        self,
        problem: SystemProblem,
        fitted: Fitted,
        prepared: Prepared,
        base: Scene,
        growth: Mapping[str, float],
    ) -> None:
        self._problem, self._fitted, self._prepared = problem, fitted, prepared
        self._system, self._base, self._growth = fitted.system, base, growth
        self._slots, self._past = fitted.system.algebra.slots, len(prepared.sample)
        self.engine = Engine(fitted.system, fitted.coefficients)

    def gauge_of(self, name: str) -> Gauge:
        """An output in natural units, or any variable in the system's own."""
        system = self._system
        if name in self._problem.recipe.outputs:
            return output_gauges(self._problem, self._prepared)[name]
        if name not in (known := [*system.exogenous, *system.equations]):
            hint = suggestion(name, [*known, *self._problem.recipe.outputs])
            raise ScenarioError(f"'{name}' is no variable of the system.{hint}")
        history = np.append(self._fitted.row(name), np.full(len(self._prepared.future), np.nan))
        unit, year = system.describe(name).unit, periods_a_year(self._prepared.sample)
        return Gauge(system.label(name), unit or NATURAL_UNIT, name, np.asarray, history, year)

    def observed(self, values: Floats, columns: Sequence[str]) -> Floats:
        """`[1, period, column]`"""
        return self.with_data(values[[self._slots[name] for name in columns]].T[None], columns)

    def free(self, columns: Sequence[str]) -> Solved:
        return self._solved(Changes(), columns)

    def solve(
        self, script: Script, columns: Sequence[str], baseline: Solved, drawn: Floats | None = None
    ) -> Solved:
        """A soft condition takes the median of the scenario's `drawn` paths, once there are any."""
        if script.scenario.is_empty:
            return baseline
        factors = tuple(self._add_factor(script, each) for each in script.judged)
        instruments = [self._instrument(script, each) for each in script.demands]
        rest, prior = self.firm(script), baseline
        if len(rest.demands) < len(script.demands) and drawn is None:
            prior = self.solve(rest, columns, baseline)
        with naming(script.scenario):
            if not script.demands:
                return self._solved(Changes(add_factors=factors), columns)
            rows, solved = Rows(script.demands, columns), baseline
            aims = rows.aims(baseline.paths)[0]
            ranged = rows.read(prior.paths).clip(aims.low, aims.high)
            targets = np.where(np.isnan(aims.values), ranged, aims.values)
            if drawn is not None:
                is_soft = rows.marking([each.condition.is_soft for each in script.demands])
                targets = np.where(is_soft, np.median(rows.read(drawn), axis=0), targets)
            for _ in range(PASSES):
                wanted = rows.meet(solved.paths, rows.own_levers(solved.paths), targets)[0][0]
                changes = self._changes(script.demands, instruments, wanted, columns)
                solved = self._solved(changes.model_copy(update={"add_factors": factors}), columns)
                if np.allclose(rows.read(solved.paths), targets, TOLERANCE, TOLERANCE):
                    break
            else:
                raise ScenarioError(UNSETTLED)
            for each in (each for each in script.demands if each.condition.is_soft):
                if not self.is_held(each, solved.change.scene):
                    raise ScenarioError(
                        f"the condition on '{each.condition.variable}' cannot be soft, as its "
                        "instrument acts only with a lag."
                    )
            return solved

    def firm(self, script: Script) -> Script:
        """Without the soft conditions that the system has a view of."""
        firm = (
            d
            for d in script.demands
            if not (d.condition.is_soft and d.gauge.column in self._system.equations)
        )
        return replace(script, demands=list(firm))

    def _solved(self, changes: Changes, columns: Sequence[str]) -> Solved:
        change = changed(self._fitted, self.engine, self._base, changes, self._growth)
        values = self.engine.solve(change.scene)
        return Solved(change, values, self.observed(values, columns))

    def _changes(
        self,
        demands: Sequence[Demand],
        instruments: list[str],
        wanted: Floats,
        columns: Sequence[str],
    ) -> Changes:
        paths: dict[tuple[str, str], list[float | None]] = {}
        for demand, instrument in zip(demands, instruments, strict=True):
            name = demand.gauge.column
            path = paths.setdefault((name, instrument), [None] * len(self._prepared.future))
            for place in self.places(demand):
                path[place - self._past] = wanted[place, columns.index(name)]
        start, given, targets = str(self._prepared.future[0]), [], []
        for (name, instrument), values in paths.items():
            own = Path(variable=name, values=tuple(values), start=start)
            if name in self._system.exogenous:
                given.append(own)
            else:
                targets.append(Target(**dict(own), instrument=instrument))
        return Changes.model_construct(paths=tuple(given), targets=tuple(targets))

    def _instrument(self, script: Script, demand: Demand) -> str:
        condition, name = demand.condition, demand.gauge.column
        is_endogenous = name in self._system.equations
        with naming(script.scenario, f"condition on '{condition.variable}'"):
            if condition.foreseen:
                raise ScenarioError(NO_FORESIGHT)
            if condition.lead:
                raise ScenarioError("an equation system works out an instrument's 'lead' itself.")
            if len(condition.shocks) > is_endogenous:
                takes = "one instrument" if is_endogenous else "nothing"
                raise ScenarioError(f"'{name}' takes {takes} in 'shocks'.")
        return (*condition.shocks, name)[0]

    def _add_factor(self, script: Script, judged: Judged) -> AddFactor:
        judgement, scale = judged.judgement, 1.0
        name, known = judgement.subject, list(self._system.equations)
        with naming(script.scenario, f"judgement on '{name}'"):
            if judgement.foreseen:
                raise ScenarioError(NO_FORESIGHT)
            output = self._problem.recipe.outputs.get(name)
            if output and output.observable != name:
                raise ScenarioError(
                    f"it is worked out from '{output.observable}'. Put the judgement on that "
                    "equation, in the units of its left side, or use a condition with 'how': 'add'."
                )
            if judgement.shock:
                known = [each for each in known if self._fitted.sigmas.get(residual_of(each))]
                scale = self._fitted.sigmas.get(residual_of(name), 0.0)
            if name not in known:
                hint = suggestion(name, known) or f" Choose from {listed(known, 20)}."
                raise ScenarioError(f"it must name the variable of an equation.{hint}")
            for demand in (each for each in script.demands if each.gauge.column == name):
                clash = demand.labels[(demand.covers & (judged.path != 0)).any(axis=1)]
                if (
                    len(clash)
                    and not judged.is_inherited
                    and demand.condition.shocks in ((), (name,))
                ):
                    raise ScenarioError(f"it conflicts with the condition on it in {clash[0]}.")
        start = str(self._prepared.future[0])
        return AddFactor(variable=name, values=tuple(scale * judged.path), start=start)

    def places(self, demand: Demand) -> np.typing.NDArray[np.intp]:
        return self._past + np.flatnonzero(demand.covers.any(axis=0))

    def is_held(self, demand: Demand, scene: Scene) -> bool:
        """A target whose instrument acts with a lag is met only if there are no shocks."""
        name, place = demand.gauge.column, int(self.places(demand)[0])
        return name in self._system.exogenous or name in dict(scene.swaps.get(place, ()))

    def with_data(self, paths: Floats, columns: Sequence[str]) -> Floats:
        names = self._problem.model.observables
        for column, name in enumerate(columns):
            if name in names:
                data, past = (
                    self._problem.data[:, names.index(name)],
                    paths[:, : self._past, column],
                )
                past[:] = np.where(np.isnan(data), past, data)
        return paths
