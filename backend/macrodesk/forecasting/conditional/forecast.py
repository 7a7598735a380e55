"""Conditional forecasts for any model that has a state space for each draw."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional import descriptions
from macrodesk.forecasting.conditional.conditioning import (
    ADD_FACTORS,
    EDGE,
    PathDraws,
    ShockConditioning,
    contributions_of,
)
from macrodesk.forecasting.conditional.draws import ForecastDraws, ScenarioNotes
from macrodesk.forecasting.conditional.instruments import Strength, better_instrument, weakness
from macrodesk.forecasting.conditional.natural_units import (
    ReportedVariable,
    reported_outputs,
    reported_variable,
)
from macrodesk.forecasting.conditional.plans import (
    DatedJudgement,
    plans_of,
    require_supported,
    stream_of,
)
from macrodesk.forecasting.conditional.restrictions import Restriction
from macrodesk.forecasting.conditional.results import Conditionable
from macrodesk.forecasting.data_warnings import jumps
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.plausibility import ASK_THE_PROJECTION_MODEL
from macrodesk.forecasting.scenarios import ForecastSettings, Scenario
from macrodesk.forecasting.trend_doubt import UNCERTAINTY, trend_shifts
from macrodesk.statespace.ensemble import ShockResponses

# Draws are taken in batches that hold about so many values.
_VALUES_AT_ONCE = 4_000_000

REGIME = "regime"

Batch = tuple[ShockResponses, PathDraws]


class ConditionalForecast:
    """Making one checks the settings against the problem. Paths hold the variables in `columns`."""

    # In standard deviations. A scenario that takes a larger shock is warned of.
    unusual_shock = descriptions.UNUSUAL_SHOCK

    # What a subclass carries out, of the settings that not every model can.
    supports: tuple[str, ...] = ()
    # Where to take a question that is refused.
    other_model = ASK_THE_PROJECTION_MODEL

    def __init__(
        self, problem: ModelData, settings: ForecastSettings, looks_forward: bool = False
    ) -> None:
        require_supported(settings, self.supports)
        self._problem, self._settings = problem, settings
        self._prepared = prepared = problem.prepared(settings.horizon, settings.trend_choices())
        self._outputs = reported_outputs(problem, prepared)
        self._outputs |= self._further_outputs()
        self._plans = plans_of(settings, prepared, self._variable_named)
        self._conditionings = [
            ShockConditioning(plan, problem.model, prepared, self._variable_named, looks_forward)
            for plan in self._plans
        ]
        shown = (n for each in self._outputs.values() for n in each.inputs or [each.column])
        held = (column for each in self._conditionings for column in each.columns)
        self.columns = list(dict.fromkeys([*shown, *held]))
        self.is_foreseen = any(each.is_foreseen for each in self._conditionings)
        self._reaches_edge = any(r.is_at_edge.any() for p in self._plans for r in p.restrictions)
        # Making them checks the outputs and the events.
        self._unused_draws: ForecastDraws | None = self._new_draws()

    def batches(self, count: int, width: int) -> list[slice]:
        """For a model of so many variables."""
        instruments = max(int(each.cells.sum()) for each in self._conditionings)
        responses = (instruments + len(self._problem.model.shocks)) * self._settings.horizon
        size = (
            responses * (len(self.columns) + width * self.is_foreseen) + instruments**2 + width**2
        )
        step = max(_VALUES_AT_ONCE // size, 1)
        return [slice(first, min(first + step, count)) for first in range(0, count, step)]

    def check_on(self, batch: Batch) -> None:
        """Raises what a forecast would, for conditions that the chosen shocks cannot deliver."""
        for _ in self._simulated(*batch, None):
            pass

    def collect(self, batches: Iterable[Batch], is_random: bool = True) -> results.Forecast:
        draws, self._unused_draws = self._unused_draws or self._new_draws(), None
        model, count = self._problem.model, 0
        sizes = np.zeros((len(self._conditionings), *self._conditionings[0].cells.shape))
        squares, strengths = np.zeros_like(sizes), list[list[Strength]]()
        floored, covariance = np.zeros(len(sizes)), np.zeros((len(model.shocks),) * 2)
        for number, (ensemble, free) in enumerate(batches):
            random = np.random.default_rng([self._settings.seed, number, 1]) if is_random else None
            free = self._with_trends(ensemble, free, number if is_random else None)
            against, count = free, count + len(free.paths)
            deviations = np.where(ensemble.deviations > 0, ensemble.deviations, 1.0)[:, None]
            covariance += (ensemble.shock_covariance / deviations / deviations.mT).sum(axis=0)
            for place, simulated in enumerate(self._simulated(ensemble, free, random)):
                draws.add(place, simulated.paths)
                if not number:
                    strengths.append(self._conditionings[place].strengths(ensemble, self.columns))
                if simulated is not against and place <= len(self._plans.others):
                    parts = contributions_of(ensemble, simulated, against, model.shocks)
                    if self._conditionings[place].plan.scenario.regime:
                        change = (simulated.paths - against.paths)[:, -ensemble.horizon :]
                        parts[REGIME] = change - sum(parts.values())
                    draws.add_parts(place, simulated.paths, against.paths, parts)
                if simulated is not free:
                    shocks = (
                        simulated.shocks
                        + simulated.added_shocks(False)
                        + simulated.added_shocks(True)
                    )
                    # Where the scenario only shifts a shock, its random part says nothing.
                    shocks -= simulated.shocks * ~self._conditionings[place].adjustable[False]
                    sizes[place] += (shocks / deviations).sum(axis=0)
                    squares[place] += ((shocks / deviations) ** 2).sum(axis=0)
                    floored[place] += simulated.floored * len(free.paths)
                if not place and simulated is not free:
                    draws.add(ForecastDraws.FREE, free.paths)
                    against = simulated
        labels = {name: model.label(name) for name in model.shocks} | {ADD_FACTORS: "Add-factors"}
        labels |= {EDGE: "Values at the ragged edge"} if self._reaches_edge else {}
        labels |= {REGIME: "Change of regime"} if "regime" in self.supports else {}
        remarks = [
            self._notes(conditioning, size / count, covariance / count, share / count, labels)
            for conditioning, size, share in zip(self._conditionings, sizes, floored, strict=True)
        ]
        remarks = [
            each._replace(
                fault=weakness(own, model.shocks, labels),
                advice=(better_instrument(own, model.shocks, labels), self.other_model),
            )
            for each, own in zip(remarks, strengths, strict=True)
        ]
        for each, size, square in zip(remarks, sizes / count, squares / count, strict=True):
            spread = np.sqrt(np.maximum(square - size**2, 0.0))
            each.warnings.extend(
                descriptions.weak_instrument(
                    spread, [labels[n] for n in model.shocks], self._prepared.future
                )
            )
        remarks[0].warnings.extend(jumps(self._problem.recipe, self._prepared))
        forecast = draws.forecast(remarks, self._trends(), labels)
        if any(each.trend and each.trend.doubt for each in self._prepared.series.values()):
            return forecast.model_copy(update={"uncertainty": UNCERTAINTY})
        return forecast

    def conditionable(self) -> dict[str, Conditionable]:
        """The outputs first. An observable that an output shows as it is, is left to that."""
        shown = {each.column for each in self._outputs.values() if not each.is_growth}
        others = (name for name in self._problem.model.variables if name not in shown)
        found = {name: self._variable_named(name) for name in (*self._outputs, *others)}
        return {
            name: Conditionable(label=each.label, unit=each.unit, shock=each.shock)
            for name, each in found.items()
            if each.shock and not each.inputs
        }

    def _further_outputs(self) -> dict[str, ReportedVariable]:
        """Those that are not read off one observable."""
        return {}

    def _variable_named(self, name: str) -> ReportedVariable:
        return self._outputs.get(name) or reported_variable(self._problem, self._prepared, name)

    def _in_own_regime(self, scenario: Scenario, batch: Batch) -> Batch:
        """The same draws, under the scenario's change of regime."""
        raise NotImplementedError

    def _new_draws(self) -> ForecastDraws:
        return ForecastDraws(
            self._outputs, self.columns, self._prepared, self._settings, self._plans
        )

    def _with_trends(
        self, ensemble: ShockResponses, free: PathDraws, batch: int | None
    ) -> PathDraws:
        def expected() -> Floats:
            return free.paths[:, -self._settings.horizon :] - ensemble.random_part(free.shocks)

        random = None if batch is None else np.random.default_rng([self._settings.seed, batch, 2])
        shift, swings = trend_shifts(self._prepared, self.columns, free.paths, expected, random)
        known = None if free.known is None else free.known + shift
        return replace(free, paths=free.paths + shift + swings, known=known)

    def _simulated(
        self, ensemble: ShockResponses, free: PathDraws, random: np.random.Generator | None
    ) -> Iterable[PathDraws]:
        """All scenarios share a draw's random numbers, so only their assumptions set them apart."""
        baseline, seed = free, int(random.integers(2**32)) if random else None

        def met(each: ShockConditioning, batch: Batch, base: PathDraws) -> PathDraws:
            if not (each.plan.scenario.conditions or each.plan.scenario.judgement):
                return base
            own = None if seed is None else np.random.default_rng([seed, *stream_of(each.soft)])
            return each.simulate(batch[0], self.columns, batch[1], base, own)

        for place, conditioning in enumerate(self._conditionings):
            batch, base = (ensemble, free), baseline
            if (scenario := conditioning.plan.scenario).regime:
                batch = self._in_own_regime(scenario, batch)
                base = met(self._conditionings[0], batch, batch[1])
            simulated = met(conditioning, batch, base)
            baseline = baseline if place else simulated
            yield simulated

    def _notes(
        self,
        conditioning: ShockConditioning,
        sizes: Floats,
        correlation: Floats,
        floored: float,
        labels: dict[str, str],
    ) -> ScenarioNotes:
        plan, future, names = conditioning.plan, self._prepared.future, self._problem.model.shocks

        def means(restriction: Restriction) -> str:
            if restriction.is_at_edge.all():
                return ""
            shocks = ", ".join(labels[name] for name in conditioning.shocks_of(restriction))
            is_foreseen = restriction.condition.foreseen
            how = (
                "Agents foresee it. It comes"
                if is_foreseen
                else "It comes as a surprise in each period,"
            )
            return f"{how} from these shocks: {shocks}."

        def label(judged: DatedJudgement) -> str:
            judgement = judged.judgement
            if judgement.shock:
                return f"a {'foreseen ' * judgement.foreseen}shock ({labels[judgement.shock]})"
            reported = self._variable_named(judgement.subject)
            return f"an add-factor on {reported.label}, to which the model does not respond"

        judged = (conditioning.judged[False] != 0) | (conditioning.judged[True] != 0)
        degrees = sum(len(each.places) for each in plan.restrictions) + int(judged.sum())
        shocks = descriptions.implied_shocks(
            sizes * conditioning.cells, names, degrees, correlation
        )
        overruled = [
            f"In {future[period]} the judgement on {labels[names[shock]]} may have no effect, as "
            "that shock also delivers a condition."
            for period, shock in np.argwhere(judged & conditioning.adjustable[False])[:1]
        ]
        unusual = descriptions.unusual_shock(shocks, labels, future, self.unusual_shock)
        warnings = [*unusual, *overruled, *descriptions.floor_warning(floored)]
        return ScenarioNotes(descriptions.describe(plan, means, label, future), warnings, shocks)

    def _trends(self) -> dict[str, results.TrendAssumption]:
        return {
            name: results.TrendAssumption(
                label=self._problem.recipe.observables[name].label or name,
                change_a_year=series.trend.change_a_year,
                unit=("% a year" if series.trend.in_percent else "points a year")
                + ", on average" * series.trend.is_average,
                chosen=series.trend.chosen,
                long_run=series.trend.long_run,
                no_change=series.trend.no_change,
            )
            for name, series in self._prepared.series.items()
            if series.trend
        }
