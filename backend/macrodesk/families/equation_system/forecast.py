"""An equation system's forecasts and scenarios, in the terms that every model shares."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import baseline_scene, growth_rates
from macrodesk.equations.systems.contributions import split
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.remarks import (
    assumptions,
    uncertainty_of,
    unusual_instruments,
    wild_instruments,
)
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.errors import SolutionError
from macrodesk.families.equation_system.conditioning import PlanSolver, Solved
from macrodesk.families.equation_system.stochastic import ReplicatedPaths, StochasticSimulator
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional import descriptions
from macrodesk.forecasting.conditional.draws import ForecastDraws, ScenarioNotes
from macrodesk.forecasting.conditional.natural_units import reported_outputs
from macrodesk.forecasting.conditional.plans import (
    DatedJudgement,
    Plan,
    plans_of,
    require_supported,
)
from macrodesk.forecasting.data_warnings import jumps
from macrodesk.forecasting.plausibility import ASK_THE_PROJECTION_MODEL
from macrodesk.forecasting.scenarios import ForecastSettings

if TYPE_CHECKING:
    from macrodesk.families.equation_system.problem import SystemProblem


class _Case(NamedTuple):
    """`against` is the baseline or, for that, the system with no assumptions."""

    plan: Plan
    solved: Solved
    against: Solved


class SystemForecaster:
    """Making one solves each scenario without shocks, and so names whatever is wrong.

    `trends` are the growth of exogenous variables.
    """

    def __init__(
        self, problem: "SystemProblem", fitted: Fitted, settings: ForecastSettings
    ) -> None:
        require_supported(settings, ())
        self._problem, self._fitted, self._settings = problem, fitted, settings
        self._prepared = prepared = problem.prepared(settings.horizon)
        self._growth = growth_rates(fitted, settings.trends | settings.long_run)
        stop = len(problem.sample) + settings.horizon
        self._base = baseline_scene(fitted, fitted.edge, stop, self._growth)
        self._outputs = reported_outputs(problem, prepared)
        self._solver = PlanSolver(problem, fitted, prepared, self._base, self._growth)
        self._plans = plans_of(settings, prepared, self._solver.variable_named)
        for plan in (p for p in self._plans if any(r.is_at_edge.any() for r in p.restrictions)):
            plan.restrictions[:] = [each.widened() for each in plan.restrictions]
        held = (each.reported.column for plan in self._plans for each in plan.restrictions)
        self._columns = list(dict.fromkeys([*(g.column for g in self._outputs.values()), *held]))
        self._simulator = StochasticSimulator(self._solver, fitted, self._columns, settings)
        self._free = against = self._solver.free(self._columns)
        self._cases = []
        for place, plan in enumerate(self._plans):
            solved = self._solver.solve(plan, self._columns, against)
            self._cases.append(_Case(plan, solved, against))
            against = against if place else solved
        if settings.events:
            self._new_draws()

    def paths(self) -> tuple[Floats, list[str]]:
        """`[draw, period, observable]` over the sample and horizon, with no assumptions."""
        names = self._problem.model.observables
        replicated = self._simulator.drawn(self._free)
        paths = np.repeat(self._solver.observed(self._free.values, names), len(replicated.paths), 0)
        paths[..., [names.index(name) for name in self._columns]] = replicated.paths
        return paths[~replicated.is_lost], replicated.warnings

    def central(self) -> results.Preview:
        """At the estimates, with no random shocks."""
        draws = self._new_draws()
        for place, case in enumerate(self._cases):
            draws.add(place, case.solved.paths)
        if self._cases[0].solved is not self._free:
            draws.add(ForecastDraws.FREE, self._free.paths)
        single = self._forecast_of(draws, [[] for _ in self._cases])
        return results.Preview.of(single, self._solver.conditionable())

    def run(self, on_progress: Callable[[float], None] = lambda _: None) -> results.Forecast:
        draws, warnings, central = self._new_draws(), [], self._free
        against = self._simulator.drawn(self._free)
        if self._cases[0].solved is not self._free:
            _note(draws, ForecastDraws.FREE, against)
        for place, case in enumerate(self._cases):
            on_progress(place / len(self._cases))
            replicated, failure = against, []
            if case.solved is case.against:
                self._cases[place] = _Case(case.plan, central, central)
            else:
                solve, plan, columns = self._solver.solve, case.plan, self._columns
                solved = case.solved if case.against is central else solve(plan, columns, central)
                replicated = self._simulator.simulated(plan, solved, central, against)
                if any(each.condition.is_soft for each in plan.restrictions):
                    solved = solve(plan, columns, central, replicated.paths)
                self._cases[place] = case = _Case(plan, solved, central)
                failure = self._add_contributions(draws, place, case)
            _note(draws, place, replicated)
            warnings.append([*replicated.warnings, *failure])
            if not place:
                against, central = replicated, self._cases[0].solved
        return self._forecast_of(draws, warnings)

    def _new_draws(self) -> ForecastDraws:
        return ForecastDraws(
            self._outputs, self._columns, self._prepared, self._settings, self._plans
        )

    def _add_contributions(self, draws: ForecastDraws, place: int, case: _Case) -> list[str]:
        """The contributions are those to the path with no shocks. It gives why there are none."""
        solved, against = case.solved, case.against
        if place > len(self._plans.others) or np.allclose(
            solved.values, against.values, 1e-10, 0, True
        ):
            return []
        engine, scene = self._solver.engine, solved.change.scene
        try:
            found = split(engine, scene, against.values, solved.values, self._columns)
        except SolutionError as error:
            return [str(error)]
        parts = {name: part.T[None] for name, part in found.parts.items()}
        draws.add_parts(place, solved.paths, against.paths, parts)
        return []

    def _forecast_of(self, draws: ForecastDraws, warnings: Sequence[list[str]]) -> results.Forecast:
        system = self._fitted.system
        trends = {
            name: results.TrendAssumption(
                label=system.label(name),
                change_a_year=rate,
                unit="% a year",
                chosen=name in self._settings.trend_choices(),
            )
            for name, rate in self._growth.items()
        }
        remarks = [self._notes(*pair) for pair in zip(self._cases, warnings, strict=True)]
        remarks[0].warnings.extend(jumps(self._problem.recipe, self._prepared))
        forecast = draws.forecast(remarks, trends, {n: system.label(n) for n in system.inputs})
        return forecast.model_copy(update={"uncertainty": uncertainty_of(Uncertainty())})

    def _notes(self, case: _Case, more: list[str]) -> ScenarioNotes:
        fitted, plan, solved, future = self._fitted, *case[:2], self._prepared.future
        system, change = fitted.system, solved.change

        def label(judged: DatedJudgement) -> str:
            kind = "a shock to" if judged.judgement.shock else "an add-factor in"
            unit = ", in the units of its left side" * (not judged.judgement.shock)
            return f"{kind} the equation for {system.label(judged.judgement.subject)}{unit}"

        facts = change.facts or assumptions(fitted, self._base, {})
        if plan.restrictions or plan.judged:
            facts = [descriptions.describe(plan, lambda _: "", label, future), *facts]
        names = [name for name, sigma in fitted.sigmas.items() if sigma]
        slots, scale = [system.algebra.slots[n] for n in names], [fitted.sigmas[n] for n in names]
        sizes = np.nan_to_num(solved.values[slots, -len(future) :].T / scale).round(9)
        shocks = descriptions.implied_shocks(sizes, names, sizes.size)
        forecast_warnings = fitted.forecast_warnings * (plan is self._plans.baseline)
        unusual = unusual_instruments(fitted, change, solved.values)
        labels = {name: system.label(name) for name in names}
        unusual = unusual or descriptions.unusual_shock(shocks, labels, future) * bool(plan.judged)
        warnings = [*forecast_warnings, *dict.fromkeys(change.warnings), *unusual, *more]
        said = " ".join(dict.fromkeys(facts)) or descriptions.NOTHING
        if not (wild := wild_instruments(fitted, change, solved.values)):
            return ScenarioNotes(said, warnings, shocks)
        name, place = wild[0]
        fault = (
            f"has an instrument ({system.label(name)}) that is too weak for its target: in "
            f"{change.scene.periods[place]} it would lie far outside its past"
        )
        advice = "With no instrument named, the variable's own add-factor delivers it."
        return ScenarioNotes(said, warnings, shocks, fault, (advice, ASK_THE_PROJECTION_MODEL))


def _note(draws: ForecastDraws, place: int, replicated: ReplicatedPaths) -> None:
    draws.add(place, replicated.paths)
    draws.drop(place, replicated.is_lost)
