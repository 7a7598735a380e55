"""An equation system's forecasts and scenarios, in the terms that every model shares."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import baseline_scene, growth_rates
from macrodesk.equations.systems.contributions import split
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.remarks import assumptions, uncertainty_of, unusual_instruments
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.errors import SolutionError
from macrodesk.forecasting import results
from macrodesk.forecasting.freshness import jumps
from macrodesk.forecasting.outlook import wording
from macrodesk.forecasting.outlook.gauges import output_gauges
from macrodesk.forecasting.outlook.scripts import Judged, Script, scripts_of
from macrodesk.forecasting.outlook.system_delivery import Solved, SystemDelivery
from macrodesk.forecasting.outlook.system_lanes import Lanes, Replicator
from macrodesk.forecasting.outlook.tally import Remarks, Tally
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.system_problem import SystemProblem


class _Case(NamedTuple):
    """`against` is the baseline or, for that, the system with no assumptions."""

    script: Script
    solved: Solved
    against: Solved


class SystemOutlook:
    """Making one solves each scenario without shocks, and so names whatever is wrong.

    `trends` are the growth of exogenous variables.
    """

    def __init__(self, problem: SystemProblem, fitted: Fitted, settings: ForecastSettings) -> None:
        self._problem, self._fitted, self._settings = problem, fitted, settings
        self._prepared = prepared = problem.prepared(settings.horizon)
        self._growth = growth_rates(fitted, settings.trends)
        stop = len(problem.sample) + settings.horizon
        self._base = baseline_scene(fitted, fitted.edge, stop, self._growth)
        self._gauges = output_gauges(problem, prepared)
        self._delivery = SystemDelivery(problem, fitted, prepared, self._base, self._growth)
        self._scripts = scripts_of(settings, prepared, self._delivery.gauge_of)
        held = (each.gauge.column for script in self._scripts for each in script.demands)
        self._columns = list(dict.fromkeys([*(g.column for g in self._gauges.values()), *held]))
        self._replicator = Replicator(self._delivery, fitted, self._columns, settings)
        self._free = against = self._delivery.free(self._columns)
        self._cases = []
        for place, script in enumerate(self._scripts):
            solved = self._delivery.solve(script, self._columns, against)
            self._cases.append(_Case(script, solved, against))
            against = against if place else solved
        if settings.events:
            self._tally()

    def paths(self) -> tuple[Floats, list[str]]:
        """`[draw, period, observable]` over the sample and horizon, with no assumptions."""
        names = self._problem.model.observables
        lanes = self._replicator.drawn(self._free)
        paths = np.repeat(self._delivery.observed(self._free.values, names), len(lanes.paths), 0)
        paths[..., [names.index(name) for name in self._columns]] = lanes.paths
        return paths[~lanes.is_lost], lanes.warnings

    def central(self) -> results.Preview:
        """At the estimates, with no random shocks."""
        tally = self._tally()
        for place, case in enumerate(self._cases):
            tally.add(place, case.solved.paths)
        if self._cases[0].solved is not self._free:
            tally.add(Tally.FREE, self._free.paths)
        return results.Preview.of(self._summed(tally, [[] for _ in self._cases]))

    def run(self, on_progress: Callable[[float], None] = lambda _: None) -> results.Forecast:
        tally, warnings, central = self._tally(), [], self._free
        against = self._replicator.drawn(self._free)
        if self._cases[0].solved is not self._free:
            _note(tally, Tally.FREE, against)
        for place, case in enumerate(self._cases):
            on_progress(place / len(self._cases))
            lanes, failure = against, []
            if case.solved is case.against:
                self._cases[place] = _Case(case.script, central, central)
            else:
                solve, script, columns = self._delivery.solve, case.script, self._columns
                solved = case.solved if case.against is central else solve(script, columns, central)
                lanes = self._replicator.staged(script, solved, central, against)
                if any(each.condition.is_soft for each in script.demands):
                    solved = solve(script, columns, central, lanes.paths)
                self._cases[place] = case = _Case(script, solved, central)
                failure = self._share_out(tally, place, case)
            _note(tally, place, lanes)
            warnings.append([*lanes.warnings, *failure])
            if not place:
                against, central = lanes, self._cases[0].solved
        return self._summed(tally, warnings)

    def _tally(self) -> Tally:
        return Tally(self._gauges, self._columns, self._prepared, self._settings, self._scripts)

    def _share_out(self, tally: Tally, place: int, case: _Case) -> list[str]:
        """The contributions are those to the path with no shocks. It gives why there are none."""
        solved, against = case.solved, case.against
        if place > len(self._scripts.others) or np.allclose(
            solved.values, against.values, 1e-10, 0, True
        ):
            return []
        engine, scene = self._delivery.engine, solved.change.scene
        try:
            found = split(engine, scene, against.values, solved.values, self._columns)
        except SolutionError as error:
            return [str(error)]
        parts = {name: part.T[None] for name, part in found.parts.items()}
        tally.add_parts(place, solved.paths, against.paths, parts)
        return []

    def _summed(self, tally: Tally, warnings: Sequence[list[str]]) -> results.Forecast:
        system = self._fitted.system
        trends = {
            name: results.TrendAssumption(
                label=system.label(name), change_a_year=rate, unit="% a year",
                chosen=name in self._settings.trends,
            )
            for name, rate in self._growth.items()
        }  # fmt: skip
        remarks = [self._remarks(*pair) for pair in zip(self._cases, warnings, strict=True)]
        remarks[0].warnings.extend(jumps(self._problem.recipe, self._prepared))
        forecast = tally.forecast(remarks, trends, {n: system.label(n) for n in system.inputs})
        return forecast.model_copy(update={"uncertainty": uncertainty_of(Uncertainty())})

    def _remarks(self, case: _Case, more: list[str]) -> Remarks:
        fitted, script, solved, future = self._fitted, *case[:2], self._prepared.future
        system, change = fitted.system, solved.change

        def label(judged: Judged) -> str:
            kind = "a shock to" if judged.judgement.shock else "an add-factor in"
            unit = ", in the units of its left side" * (not judged.judgement.shock)
            return f"{kind} the equation for {system.label(judged.judgement.subject)}{unit}"

        facts = change.facts or assumptions(fitted, self._base, {})
        if script.demands or script.judged:
            facts = [wording.describe(script, lambda _: "", label, future), *facts]
        names = [name for name, sigma in fitted.sigmas.items() if sigma]
        slots, scale = [system.algebra.slots[n] for n in names], [fitted.sigmas[n] for n in names]
        sizes = np.nan_to_num(solved.values[slots, -len(future) :].T / scale).round(9)
        shocks = wording.implied_shocks(sizes, names, sizes.size)
        doubts = fitted.doubts * (script is self._scripts.baseline)
        unusual = unusual_instruments(fitted, change, solved.values)
        labels = {name: system.label(name) for name in names}
        unusual = unusual or wording.unusual_shock(shocks, labels, future) * bool(script.judged)
        warnings = [*doubts, *dict.fromkeys(change.warnings), *unusual, *more]
        return Remarks(" ".join(dict.fromkeys(facts)) or wording.NOTHING, warnings, shocks)


def _note(tally: Tally, place: int, lanes: Lanes) -> None:
    tally.add(place, lanes.paths)
    tally.drop(place, lanes.is_lost)
