"""Scenarios for any model that has a state space for each draw."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting import results
from macrodesk.forecasting.freshness import jumps
from macrodesk.forecasting.outlook import wording
from macrodesk.forecasting.outlook.delivery import ADD_FACTORS, Delivery, Staged, parts_of
from macrodesk.forecasting.outlook.demands import Demand
from macrodesk.forecasting.outlook.gauges import output_gauges, state_space_gauge
from macrodesk.forecasting.outlook.scripts import Judged, scripts_of, stream_of
from macrodesk.forecasting.outlook.tally import Remarks, Tally
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.subject import Subject
from macrodesk.statespace.ensemble import Ensemble

# Draws are taken in batches that hold about so many values.
_VALUES_AT_ONCE = 4_000_000

Batch = tuple[Ensemble, Staged]


class Outlook:
    """Making one checks the settings against the problem. Paths hold the variables in `columns`."""

    def __init__(
        self, problem: Subject, settings: ForecastSettings, looks_forward: bool = False
    ) -> None:
        self._problem, self._settings = problem, settings
        self._prepared = prepared = problem.prepared(settings.horizon, settings.trends)
        self._gauges = output_gauges(problem, prepared)
        self._gauge_of = partial(state_space_gauge, problem, prepared)
        self._scripts = scripts_of(settings, prepared, self._gauge_of)
        self._deliveries = [
            Delivery(script, problem.model, prepared, self._gauge_of, looks_forward)
            for script in self._scripts
        ]
        held = (column for each in self._deliveries for column in each.columns)
        self.columns = list(dict.fromkeys([*(g.column for g in self._gauges.values()), *held]))
        self.is_foreseen = any(each.is_foreseen for each in self._deliveries)
        self._tally()

    def batches(self, count: int, width: int) -> list[slice]:
        """For a model of so many variables."""
        levers = max(int(each.cells.sum()) for each in self._deliveries)
        responses = (levers + len(self._problem.model.shocks)) * self._settings.horizon
        size = responses * (len(self.columns) + width * self.is_foreseen) + levers**2 + width**2
        step = max(_VALUES_AT_ONCE // size, 1)
        return [slice(first, min(first + step, count)) for first in range(0, count, step)]

    def rehearse_on(self, batch: Batch) -> None:
        """Raises what a forecast would, for conditions that the chosen shocks cannot deliver."""
        for _ in self._staged(*batch, None):
            pass

    def collect(self, batches: Iterable[Batch], is_random: bool = True) -> results.Forecast:
        tally, model, count = self._tally(), self._problem.model, 0
        sizes = np.zeros((len(self._deliveries), *self._deliveries[0].cells.shape))
        squares = np.zeros_like(sizes)
        floored, covariance = np.zeros(len(sizes)), np.zeros((len(model.shocks),) * 2)
        for number, (ensemble, free) in enumerate(batches):
            random = np.random.default_rng([self._settings.seed, number, 1]) if is_random else None
            against, count = free, count + len(free.paths)
            deviations = np.where(ensemble.deviations > 0, ensemble.deviations, 1.0)[:, None]
            covariance += (ensemble.shock_covariance / deviations / deviations.mT).sum(axis=0)
            for place, staged in enumerate(self._staged(ensemble, free, random)):
                tally.add(place, staged.paths)
                if staged is not against and place <= len(self._scripts.others):
                    parts = parts_of(ensemble, staged, against, model.shocks)
                    tally.add_parts(place, staged.paths, against.paths, parts)
                if staged is not free:
                    shocks = staged.shocks + staged.added_shocks(False) + staged.added_shocks(True)
                    # Where the scenario only shifts a shock, its random part says nothing.
                    shocks -= staged.shocks * ~self._deliveries[place].adjustable[False]
                    sizes[place] += (shocks / deviations).sum(axis=0)
                    squares[place] += ((shocks / deviations) ** 2).sum(axis=0)
                    floored[place] += staged.floored * len(free.paths)
                if not place and staged is not free:
                    tally.add(Tally.FREE, free.paths)
                    against = staged
        labels = {name: model.label(name) for name in model.shocks} | {ADD_FACTORS: "Add-factors"}
        remarks = [
            self._remarks(delivery, size / count, covariance / count, share / count, labels)
            for delivery, size, share in zip(self._deliveries, sizes, floored, strict=True)
        ]
        for each, size, square in zip(remarks, sizes / count, squares / count, strict=True):
            spread = np.sqrt(np.maximum(square - size**2, 0.0))
            each.warnings.extend(
                wording.weak_instrument(
                    spread, [labels[n] for n in model.shocks], self._prepared.future
                )
            )
        remarks[0].warnings.extend(jumps(self._problem.recipe, self._prepared))
        return tally.forecast(remarks, self._trends(), labels)

    def _tally(self) -> Tally:
        return Tally(self._gauges, self.columns, self._prepared, self._settings, self._scripts)

    def _staged(
        self, ensemble: Ensemble, free: Staged, random: np.random.Generator | None
    ) -> Iterable[Staged]:
        """All scenarios share a draw's random numbers, so only their assumptions set them apart."""
        baseline, seed = free, int(random.integers(2**32)) if random else None
        for place, delivery in enumerate(self._deliveries):
            staged = baseline
            if not delivery.script.scenario.is_empty:
                own = (
                    None
                    if seed is None
                    else np.random.default_rng([seed, *stream_of(delivery.soft)])
                )
                staged = delivery.stage(ensemble, self.columns, free, baseline, own)
            baseline = baseline if place else staged
            yield staged

    def _remarks(
        self,
        delivery: Delivery,
        sizes: Floats,
        correlation: Floats,
        floored: float,
        labels: dict[str, str],
    ) -> Remarks:
        script, future, names = delivery.script, self._prepared.future, self._problem.model.shocks

        def means(demand: Demand) -> str:
            shocks = ", ".join(labels[name] for name in delivery.shocks_of(demand))
            is_foreseen = demand.condition.foreseen
            how = (
                "Agents foresee it. It comes"
                if is_foreseen
                else "It comes as a surprise in each period,"
            )
            return f"{how} from these shocks: {shocks}."

        def label(judged: Judged) -> str:
            judgement = judged.judgement
            if judgement.shock:
                return f"a {'foreseen ' * judgement.foreseen}shock ({labels[judgement.shock]})"
            gauge = self._gauge_of(judgement.subject)
            return f"an add-factor on {gauge.label}, to which the model does not respond"

        judged = (delivery.judged[False] != 0) | (delivery.judged[True] != 0)
        degrees = sum(len(each.places) for each in script.demands) + int(judged.sum())
        shocks = wording.implied_shocks(sizes * delivery.cells, names, degrees, correlation)
        overruled = [
            f"In {future[period]} the judgement on {labels[names[shock]]} may have no effect, as "
            "that shock also delivers a condition."
            for period, shock in np.argwhere(judged & delivery.adjustable[False])[:1]
        ]
        unusual = wording.unusual_shock(shocks, labels, future)
        warnings = [*unusual, *overruled, *wording.floor_warning(floored)]
        return Remarks(wording.describe(script, means, label, future), warnings, shocks)

    def _trends(self) -> dict[str, results.TrendAssumption]:
        return {
            name: results.TrendAssumption(
                label=self._problem.recipe.observables[name].label or name,
                change_a_year=series.trend.change_a_year,
                unit=("% a year" if series.trend.in_percent else "points a year")
                + ", on average" * series.trend.is_average,
                chosen=series.trend.chosen,
            )
            for name, series in self._prepared.series.items()
            if series.trend
        }
