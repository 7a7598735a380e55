"""Meeting a scenario's conditions in an equation system, with no random shocks.

Each condition becomes a path of its variable's own values, which is then held: an exogenous
variable simply takes it, and an endogenous one reaches it through its instrument.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.changes import Changed, changed
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.settings import AddFactor, Changes, Path, Target
from macrodesk.equations.systems.system import residual_of
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.forecasting.conditional.conditioning import NO_FORESIGHT
from macrodesk.forecasting.conditional.natural_units import (
    ReportedVariable,
    reported_outputs,
)
from macrodesk.forecasting.conditional.plans import DatedJudgement, Plan, naming
from macrodesk.forecasting.conditional.restrictions import Restriction
from macrodesk.forecasting.conditional.results import Conditionable
from macrodesk.forecasting.conditional.stacked_restrictions import StackedRestrictions
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import data_unit

if TYPE_CHECKING:
    from macrodesk.families.equation_system.problem import SystemProblem

# Growth builds on a level that other conditions may move, so solving takes a few passes.
PASSES, TOLERANCE = 30, 1e-8
UNSETTLED = "its conditions could not all be met together."


class Solved(NamedTuple):
    """With no shocks: `values[slot, period]`, and `paths[1, period, column]`."""

    change: Changed
    values: Floats
    paths: Floats


class PlanSolver:
    def __init__(
        self,
        problem: "SystemProblem",
        fitted: Fitted,
        prepared: Prepared,
        base: Scene,
        growth: Mapping[str, float],
    ) -> None:
        self._problem, self._fitted, self._prepared = problem, fitted, prepared
        self._system, self._base, self._growth = fitted.system, base, growth
        self._slots, self._past = fitted.system.algebra.slots, len(prepared.sample)
        self.engine = Engine(fitted.system, fitted.coefficients)

    def variable_named(self, name: str) -> ReportedVariable:
        """An output in natural units, or any variable in the system's own."""
        system = self._system
        if name in self._problem.recipe.outputs:
            return reported_outputs(self._problem, self._prepared)[name]
        if name not in (known := [*system.exogenous, *system.equations]):
            hint = suggestion(name, [*known, *self._problem.recipe.outputs])
            raise ScenarioError(f"'{name}' is no variable of the system.{hint}")
        history = np.append(self._fitted.row(name), np.full(len(self._prepared.future), np.nan))
        unit, year = system.describe(name).unit, periods_a_year(self._prepared.sample)
        return ReportedVariable(
            system.label(name), unit or data_unit(name), name, np.asarray, history, year
        )

    def conditionable(self) -> dict[str, Conditionable]:
        """An equation's instrument is its own add-factor, and an exogenous variable needs none."""
        system = self._system
        names = [*self._problem.recipe.outputs, *system.exogenous, *system.equations]
        found = {name: self.variable_named(name) for name in names}
        return {
            name: Conditionable(
                label=each.label,
                unit=each.unit,
                shock=each.column if each.column in system.equations else None,
            )
            for name, each in found.items()
        }

    def observed(self, values: Floats, columns: Sequence[str]) -> Floats:
        """`[1, period, column]`"""
        return self.with_data(values[[self._slots[name] for name in columns]].T[None], columns)

    def free(self, columns: Sequence[str]) -> Solved:
        return self._solved(Changes(), columns)

    def solve(
        self, plan: Plan, columns: Sequence[str], baseline: Solved, drawn: Floats | None = None
    ) -> Solved:
        """A soft condition takes the median of the scenario's `drawn` paths, once there are any."""
        if plan.scenario.is_empty:
            return baseline
        factors = tuple(self._add_factor(plan, each) for each in plan.judged)
        instruments = [self._instrument(plan, each) for each in plan.restrictions]
        rest, prior = self.without_soft(plan), baseline
        if len(rest.restrictions) < len(plan.restrictions) and drawn is None:
            prior = self.solve(rest, columns, baseline)
        with naming(plan.scenario):
            if not plan.restrictions:
                return self._solved(Changes(add_factors=factors), columns)
            rows, solved = StackedRestrictions(plan.restrictions, columns), baseline
            asked = rows.targets_of(baseline.paths)[0]
            ranged = rows.read(prior.paths).clip(asked.low, asked.high)
            targets = np.where(np.isnan(asked.values), ranged, asked.values)
            if drawn is not None:
                is_soft = rows.marking([each.condition.is_soft for each in plan.restrictions])
                targets = np.where(is_soft, np.median(rows.read(drawn), axis=0), targets)
            for _ in range(PASSES):
                wanted = rows.meet(solved.paths, rows.own_instruments(solved.paths), targets)[0][0]
                changes = self._changes(plan.restrictions, instruments, wanted, columns)
                solved = self._solved(changes.model_copy(update={"add_factors": factors}), columns)
                if np.allclose(rows.read(solved.paths), targets, TOLERANCE, TOLERANCE):
                    break
            else:
                raise ScenarioError(UNSETTLED)
            for each in (each for each in plan.restrictions if each.condition.is_soft):
                if not self.is_held(each, solved.change.scene):
                    raise ScenarioError(
                        f"the condition on '{each.condition.variable}' cannot be soft, as its "
                        "instrument acts only with a lag."
                    )
            return solved

    def without_soft(self, plan: Plan) -> Plan:
        """Without the soft conditions that the system has a view of."""
        without_soft = (
            d
            for d in plan.restrictions
            if not (d.condition.is_soft and d.reported.column in self._system.equations)
        )
        return replace(plan, restrictions=list(without_soft))

    def _solved(self, changes: Changes, columns: Sequence[str]) -> Solved:
        change = changed(self._fitted, self.engine, self._base, changes, self._growth)
        values = self.engine.solve(change.scene)
        return Solved(change, values, self.observed(values, columns))

    def _changes(
        self,
        restrictions: Sequence[Restriction],
        instruments: list[str],
        wanted: Floats,
        columns: Sequence[str],
    ) -> Changes:
        paths: dict[tuple[str, str], list[float | None]] = {}
        first = min(self._past, *(int(self.places(each)[0]) for each in restrictions))
        periods = self._prepared.sample.append(self._prepared.future)[first:]
        for restriction, instrument in zip(restrictions, instruments, strict=True):
            name = restriction.reported.column
            path = paths.setdefault((name, instrument), [None] * len(periods))
            for place in self.places(restriction):
                path[place - first] = wanted[place, columns.index(name)]
        start, given, targets = str(periods[0]), [], []
        for (name, instrument), values in paths.items():
            own = Path(variable=name, values=tuple(values), start=start)
            if name in self._system.exogenous:
                given.append(own)
            else:
                targets.append(Target(**dict(own), instrument=instrument))
        return Changes.model_construct(paths=tuple(given), targets=tuple(targets))

    def _instrument(self, plan: Plan, restriction: Restriction) -> str:
        condition, name = restriction.condition, restriction.reported.column
        is_endogenous = name in self._system.equations
        with naming(plan.scenario, f"condition on '{condition.variable}'"):
            if condition.foreseen:
                raise ScenarioError(NO_FORESIGHT)
            if condition.lead:
                raise ScenarioError("an equation system works out an instrument's 'lead' itself.")
            if len(condition.shocks) > is_endogenous:
                takes = "one instrument" if is_endogenous else "nothing"
                raise ScenarioError(f"'{name}' takes {takes} in 'shocks'.")
        return (*condition.shocks, name)[0]

    def _add_factor(self, plan: Plan, judged: DatedJudgement) -> AddFactor:
        judgement, scale = judged.judgement, 1.0
        name, known = judgement.subject, list(self._system.equations)
        with naming(plan.scenario, f"judgement on '{name}'"):
            if judgement.foreseen:
                raise ScenarioError(NO_FORESIGHT)
            if judged.earlier and not judged.is_inherited:
                raise ScenarioError(
                    f"an add-factor starts in {self._prepared.future[0]} at the earliest. For "
                    f"{judged.earlier[0]}, use a condition with 'how': 'add'."
                )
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
            for restriction in (each for each in plan.restrictions if each.reported.column == name):
                covers = restriction.covers[:, -len(judged.path) :]
                clash = restriction.labels[(covers & (judged.path != 0)).any(axis=1)]
                if (
                    len(clash)
                    and not judged.is_inherited
                    and restriction.condition.shocks in ((), (name,))
                ):
                    raise ScenarioError(f"it conflicts with the condition on it in {clash[0]}.")
        start = str(self._prepared.future[0])
        return AddFactor(variable=name, values=tuple(scale * judged.path), start=start)

    def places(self, restriction: Restriction) -> np.typing.NDArray[np.intp]:
        return restriction.future.places[restriction.covers.any(axis=0)]

    def is_held(self, restriction: Restriction, scene: Scene) -> bool:
        """A target whose instrument acts with a lag is met only if there are no shocks."""
        name, place = restriction.reported.column, int(self.places(restriction)[0])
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
