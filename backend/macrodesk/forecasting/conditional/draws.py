"""Gathering the draws of each scenario in natural units, and summing them up as a forecast."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, ScenarioError, listed, suggestion
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.dates import dates_from
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.conditional.plans import Plan, Plans
from macrodesk.forecasting.conditional.results import Chance, Contributions, ImpliedShocks, Swept
from macrodesk.forecasting.plausibility import (
    ASK_THE_PROJECTION_MODEL,
    large_effect,
    large_shock,
    refusal_of,
)
from macrodesk.forecasting.scenarios import Event, ForecastSettings
from macrodesk.results import Bands, with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.series.prepared import Prepared

INTERACTION = "interaction"


class ScenarioNotes(NamedTuple):
    """`fault` is any reason of the model's own to refuse it, and `advice` goes with a refusal."""

    description: str
    warnings: list[str]
    shocks: ImpliedShocks | None
    fault: str = ""
    advice: tuple[str, ...] = (ASK_THE_PROJECTION_MODEL,)


class OutputPeriods:
    """An output's place in a forecast. Its draws hold its periods, and then its years."""

    def __init__(self, name: str, reported: ReportedVariable, prepared: Prepared) -> None:
        self.reported, past = reported, len(prepared.sample)
        history = reported.read(reported.history, np.arange(past))
        known = np.flatnonzero(np.isfinite(history))
        if not len(known):
            raise DataError(f"The sample is too short to give any value of '{name}'.")
        first, edge = int(known[0]), int(known[-1]) + 1
        periods, years = dates_from(prepared, edge, False), dates_from(prepared, 0, True)
        # A year that builds on a gap in the data has no figure.
        filled = np.where(np.arange(len(reported.history)) < edge, reported.history, 1.0)
        annual = reported.read(filled, years.places, True)
        is_past, is_given = years.places < edge, ~np.isnan(annual)
        self.places, self._years = periods.places, years.places[is_given & ~is_past]
        self.variable = results.ForecastVariable(
            label=reported.label,
            unit=reported.unit,
            history_periods=labels_of(prepared.sample[first:edge]),
            history=with_gaps(history[first:edge]),
            periods=labels_of(periods.periods),
            history_years=labels_of(years.periods[is_given & is_past]),
            annual_history=with_gaps(annual[is_given & is_past]),
            years=labels_of(years.periods[is_given & ~is_past]),
            is_estimate=reported.is_estimate,
            is_derived=bool(reported.inputs),
            shock=reported.shock,
        )

    def draws(self, paths: Floats) -> Floats:
        levels, read = self.reported.levels(paths), self.reported.read
        return np.hstack([read(levels, self.places), read(levels, self._years, True)])

    def split(self, draws: Floats) -> tuple[Floats, Floats]:
        return draws[:, : len(self.places)], draws[:, len(self.places) :]


class ForecastDraws:
    """A scenario goes by its place among the plans. `FREE` is the model with no assumptions."""

    FREE = -1

    def __init__(
        self,
        outputs: Mapping[str, ReportedVariable],
        columns: Sequence[str],
        prepared: Prepared,
        settings: ForecastSettings,
        plans: Plans,
    ) -> None:
        self._shown = {
            name: OutputPeriods(name, reported, prepared) for name, reported in outputs.items()
        }
        for name in (each.variable for each in settings.events if each.variable not in outputs):
            hint = suggestion(name, outputs) or f" The outputs are {listed(list(outputs), 12)}."
            raise ScenarioError(f"An event is on '{name}', which is not an output.{hint}")
        self._columns = {name: reported.place_in(columns) for name, reported in outputs.items()}
        self._prepared, self._settings, self._plans = prepared, settings, plans
        self._draws: dict[int, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
        self._parts: dict[int, dict[str, dict[str, Floats]]] = defaultdict(dict)
        self._counts: dict[int, int] = defaultdict(int)
        self._is_lost: dict[int, np.typing.NDArray[np.bool_]] = {}

    def add(self, place: int, paths: Floats) -> None:
        for name, shown in self._shown.items():
            self._draws[place][name].append(shown.draws(paths[..., self._columns[name]]))

    def drop(self, place: int, is_lost: np.typing.NDArray[np.bool_]) -> None:
        self._is_lost[place] = is_lost

    def add_parts(
        self, place: int, paths: Floats, base: Floats, parts: Mapping[str, Floats]
    ) -> None:
        """`parts` add up to `paths` less `base`, in the model's units. They are shared out on the
        scale of the link, where they add up exactly unless the output is nonlinear there too."""
        self._counts[place] += len(paths)
        for name, shown in self._shown.items():
            reported, column = shown.reported, self._columns[name]
            before, after = (
                reported.read(reported.levels(p[..., column]), shown.places) for p in (base, paths)
            )
            linked = reported.link(before)
            gap = reported.link(after) - linked
            with np.errstate(all="ignore"):
                slope = np.where(
                    np.abs(gap) > 1e-9, (after - before) / gap, 1 / reported.link_slope(before)
                )
            found = {}
            for key, part in parts.items():
                alone = base[..., column].copy()
                alone[:, -part.shape[1] :] += part[..., column]
                found[key] = slope * (
                    reported.link(reported.read(reported.levels(alone), shown.places)) - linked
                )
            # A part that alone would take a level below zero is left to the interaction.
            found = {key: np.where(np.isfinite(part), part, 0.0) for key, part in found.items()}
            found[INTERACTION] = after - before - sum(found.values())
            sums = self._parts[place].setdefault(name, {})
            for key, part in found.items():
                sums[key] = sums.get(key, 0.0) + part.sum(axis=0)

    def forecast(
        self,
        remarks: Sequence[ScenarioNotes],
        trends: dict[str, results.TrendAssumption],
        labels: Mapping[str, str],
    ) -> results.Forecast:
        """`labels` name the shocks."""
        plans = [self._plans.baseline, *self._plans.others]
        scenarios = {
            plan.scenario.name: self._outcome(place, plan, remarks[place], labels)
            for place, plan in enumerate(plans)
        }
        return results.Forecast(
            periods=labels_of(self._prepared.future),
            variables={name: shown.variable for name, shown in self._shown.items()},
            scenarios=scenarios,
            trends=trends,
            shocks={**labels, INTERACTION: "Interaction"},
            sweep=self._sweep(len(plans), remarks),
        )

    def _gathered(self, place: int, name: str, against: int | None = None) -> Floats:
        draws = np.concatenate(self._draws[place][name])
        if against is not None:
            draws = draws - np.concatenate(self._draws[against][name])
        if place in self._is_lost:
            draws = draws[
                ~(self._is_lost[place] | self._is_lost[place if against is None else against])
            ]
        if not np.isfinite(draws).all():
            raise ScenarioError(
                f"Scenario '{list(self._plans)[max(place, 0)].scenario.name}' gives no finite "
                f"forecast of '{name}'. Check any conditions and the trend assumptions, that the "
                "model is stable, and that the data has the values that it builds on."
            )
        return draws

    def _bands(self, place: int, against: int | None = None) -> tuple[dict[str, Bands], ...]:
        """By period, and by year."""
        found = {
            name: [*map(Bands.of, shown.split(self._gathered(place, name, against)))]
            for name, shown in self._shown.items()
        }
        return tuple({name: both[i] for name, both in found.items()} for i in range(2))

    def _outcome(
        self, place: int, plan: Plan, remarks: ScenarioNotes, labels: Mapping[str, str]
    ) -> results.ScenarioForecast:
        (bands, annual), against = self._bands(place), 0 if place else self.FREE
        difference, yearly = self._bands(place, against) if against in self._draws else ({}, {})
        # An effect that the analyst has set is no fault of the model's.
        held = {each.reported.column for each in plan.restrictions if not each.is_inherited}
        judged = {each.judgement.variable for each in plan.judged}
        variables = {name: shown.variable for name, shown in self._shown.items()}
        effects = {
            name: each
            for name, each in difference.items()
            if self._shown[name].reported.column not in held and name not in judged
        }
        fault = (
            remarks.fault
            or large_shock(remarks.shocks, labels, labels_of(self._prepared.future))
            or large_effect(variables, effects)
        )
        refusal = refusal_of(fault, remarks.advice)
        return results.ScenarioForecast(
            title=plan.scenario.title or plan.scenario.name,
            description=remarks.description,
            warnings=[*[f"It {refusal}"] * bool(refusal), *remarks.warnings],
            shocks=remarks.shocks,
            refusal=refusal,
            bands=bands,
            annual=annual,
            difference=difference,
            annual_difference=yearly,
            chances=[self._chance(place, event) for event in self._settings.events],
            contributions={name: self._contributions(place, name) for name in self._parts[place]},
        )

    def _contributions(self, place: int, name: str) -> Contributions:
        parts = {key: part / self._counts[place] for key, part in self._parts[place][name].items()}
        total = np.sum(list(parts.values()), axis=0)
        if np.abs(parts[INTERACTION]).max() <= 1e-10 * (1 + np.abs(total).max()):
            del parts[INTERACTION]
        return Contributions(total=total.tolist(), parts={k: v.tolist() for k, v in parts.items()})

    def _chance(self, place: int, event: Event) -> Chance:
        shown, draws = self._shown[event.variable], self._gathered(place, event.variable)
        happens, words = np.ones(draws.shape), []
        for word, sign, bound in (("above", 1, event.above), ("below", -1, event.below)):
            if bound is not None:
                # A value that is held at the bound is beyond it in no draw, whatever the rounding.
                happens *= sign * (draws - bound) > 1e-9 * (1 + abs(bound))
                words.append(f"{word} {bound:g}")
        by_period, by_year = shown.split(happens)
        return Chance(
            title=f"{shown.reported.label} {' and '.join(words)}",
            variable=event.variable,
            by_period=by_period.mean(axis=0).tolist(),
            by_year=by_year.mean(axis=0).tolist(),
            at_any_time=by_period.max(axis=1).mean(),
        )

    def _sweep(self, first: int, remarks: Sequence[ScenarioNotes]) -> Swept | None:
        if (sweep := self._settings.sweep) is None:
            return None
        values, reported = sorted(set(sweep.values)), self._plans.swept[0].restrictions[-1].reported
        found = [self._bands(first + step) for step in range(len(values))]
        bands, annual = ({n: [each[i][n] for each in found] for n in self._shown} for i in range(2))
        pace = f"reached in {sweep.periods} periods" if sweep.periods > 1 else "taken at once"
        return Swept(
            variable=sweep.variable,
            label=reported.label,
            unit=reported.unit,
            values=values,
            description=f"Each value is {pace}, and held. {remarks[first].description}",
            warnings=[
                f"At {value:g}: {warning}"
                for value, each in zip(values, remarks[first:], strict=True)
                for warning in each.warnings
            ],
            bands=bands,
            annual=annual,
        )
