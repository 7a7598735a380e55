"""Carries out a recipe's definitions, and keeps each step's result."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from macrodesk.errors import DataError, suggestion
from macrodesk.series.databank import Databank
from macrodesk.series.formula import Formula
from macrodesk.series.periods import A_YEAR, Frequency, span_in
from macrodesk.series.recipe import Definition, Observable, Recipe, Step
from macrodesk.series.series import Series, pick
from macrodesk.series.source_steps import Aggregate, ChowLin, Denton, OtherSeries, SourceStep
from macrodesk.series.steps import SeasonalAdjustment
from macrodesk.series.trends import Detrending, Pace

Span = tuple[pd.Period, pd.Period]


@dataclass(frozen=True)
class Stage:
    """`before` is what a seasonal adjustment or a trend was made from, to be drawn with it."""

    title: str
    series: Series
    before: Series | None = None


class Maker:
    """Nothing after `end` is read."""

    def __init__(self, recipe: Recipe, data: Databank, end: pd.Period | None = None) -> None:
        self._recipe, self._data, self._end = recipe, data, end
        self._made: dict[str, list[Stage]] = {}

    def series(self, name: str) -> list[Stage]:
        """One of the recipe's own, from all the history there is."""
        if name not in self._made:
            try:
                self._made[name] = self._stages(name, name, self._recipe.series[name], None, None)
            except _PlacedError:
                raise
            except DataError as error:
                raise _PlacedError(f"Cannot make the series '{name}': {error}") from None
        return self._made[name]

    def observable(self, name: str, sample: Span | None, whole: bool = False) -> list[Stage]:
        """From the sample alone, as far as natural units or else to the end."""
        observable = self._recipe.observables[name]
        try:
            return self._stages(
                name, "", observable, sample, None if whole else observable.natural_after
            )
        except _PlacedError:
            raise
        except DataError as error:
            raise cannot_make(name, observable, error) from None

    def inputs(self, definition: Definition) -> list[Series]:
        """Whole, for a definition that uses none of the recipe's own series."""
        return [self._stored(definition, name, None) for name in definition.needs()]

    def _stages(
        self,
        name: str,
        own_name: str,
        definition: Definition,
        sample: Span | None,
        steps: int | None,
    ) -> list[Stage]:
        find = partial(self._find, definition, own_name, sample)
        if definition.formula:
            formula = Formula(definition.formula)
            first = formula.of({each: find(each) for each in formula.names}, name)
        else:
            first = find(definition.series)
        stages = [Stage(definition.formula or definition.series, replace(first, name=name))]
        others = OtherSeries(find, self._recipe.frequency)
        for step in definition.steps[:steps]:
            if not stages[-1].series.known():
                break
            stages += _apply(step, stages[-1].series, others)
        if not stages[-1].series.known():
            raise DataError(
                "it has no value in the sample."
                if len(stages) == 1
                else f"no value is left after the step '{stages[-1].title}'."
            )
        return stages

    def _find(
        self,
        definition: Definition,
        own_name: str,
        sample: Span | None,
        name: str,
        frequency: Frequency | None = None,
    ) -> Series:
        if name in self._recipe.made_for(definition, own_name):
            found = self.series(name)[-1].series
        else:
            found = self._stored(definition, name, frequency).trimmed()
        if frequency not in (None, found.frequency):
            raise DataError(
                f"'{name}' is {found.frequency}, not {frequency}. Convert it under [series]."
            )
        if self._end is not None:
            found = found.during(found.start, span_in(self._end, self._end, found.frequency)[1])
        return found.during(*span_in(*sample, found.frequency)) if sample else found

    def _stored(self, definition: Definition, name: str, frequency: Frequency | None) -> Series:
        dataset = self._data.dataset(definition.dataset)
        held = sorted(
            (each.frequency for each in dataset if each.name == name), key=A_YEAR.__getitem__
        )
        if not held:
            where = f"the dataset '{definition.dataset}'" if definition.dataset else "the data"
            raise DataError(
                f"{where} lacks '{name}'.{suggestion(name, (each.name for each in dataset))}"
            )
        if frequency is None and definition.from_frequency:
            return pick(dataset, name, definition.from_frequency)
        converting = (
            step for step in definition.steps if isinstance(step, Aggregate | ChowLin | Denton)
        )
        if frequency is None and (step := next(converting, None)):
            frequency = held[-1] if isinstance(step, Aggregate) else held[0]
        wanted = frequency or self._recipe.frequency
        if len(held) > 1 and wanted not in held:
            raise DataError(f"'{name}' is stored as {' and '.join(held)}. Set from_frequency.")
        return pick(dataset, name, wanted if wanted in held else None)


class _PlacedError(DataError):
    """It names the series at fault already."""


def cannot_make(name: str, observable: Observable, error: DataError) -> DataError:
    sources = " and ".join(f"'{source}'" for source in observable.needs())
    return DataError(f"Cannot make the observable '{name}' from {sources}: {error}")


def _apply(step: Step, series: Series, others: OtherSeries) -> list[Stage]:
    if isinstance(step, SourceStep):
        made, title = step.make(series, others)
        return [Stage(title, made)]
    if isinstance(step, Detrending):
        applied, _ = step.remove(series.values, Pace(A_YEAR[series.frequency]))
        trend = replace(
            series,
            values=np.where(np.isnan(series.values), np.nan, applied.undo(0 * applied.values)),
        )
        return [
            Stage(step.title, trend, series),
            Stage("Gap", replace(series, values=applied.values)),
        ]
    values = step.apply(series.values, series.periods()).values
    if isinstance(step, SeasonalAdjustment):
        return [Stage(step.title, replace(series, values=values), series)]
    return [Stage(step.title, replace(series, values=values, unit=""))]
