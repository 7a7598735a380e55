"""Data together with the sample that a model may see of it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.series.databank import Data, Databank
from macrodesk.series.prepared import Prepared, PreparedSeries, prepare
from macrodesk.series.recipe import Output, Recipe
from macrodesk.series.steps import Applied
from macrodesk.series.trends import TrendChoices


@dataclass(frozen=True)
class Window:
    """Seasonal factors and trends come from `sample` alone, unless `filtered_over` is a wider
    span, which looks ahead. With `in_model_units`, the outputs are the observables themselves.
    If it `reads_on`, the data is as it stood some time after the sample, and may all be read.
    """

    data: Data | Databank
    sample: pd.PeriodIndex
    filtered_over: pd.PeriodIndex | None = None
    in_model_units: bool = False
    reads_on: bool = False

    def prepared(
        self, recipe: Recipe, horizon: int = 0, trends: TrendChoices | None = None
    ) -> Prepared:
        if self.filtered_over is None:
            return prepare(recipe, self.data, self.sample, horizon, trends)
        whole = prepare(recipe, self.data, self.filtered_over, horizon, trends)
        first = self.filtered_over.get_loc(self.sample[0])
        known = first + len(self.sample)
        future = pd.period_range(self.sample[-1] + 1, periods=horizon)
        series = {
            name: _cut(
                PreparedSeries(each.observed, (), None) if self.in_model_units else each,
                first,
                known,
                known + horizon,
            )
            for name, each in whole.series.items()
        }
        return (_InModelUnits if self.in_model_units else Prepared)(self.sample, future, series)

    def outputs(self, recipe: Recipe) -> pd.DataFrame:
        """As they are reported, which in natural units takes no filter."""
        recipe = recipe if self.in_model_units else recipe.in_natural_units()
        return self.prepared(recipe).outputs(recipe)


class _InModelUnits(Prepared):
    def measure(self, output: Output, levels: Floats) -> Floats:
        return levels


def _cut(series: PreparedSeries, first: int, known: int, stop: int) -> PreparedSeries:
    """It keeps the seasonal factors and the trend, but no value from `known` on."""

    def hidden(values: Floats) -> Floats:
        return np.where(np.arange(len(values)) < known, values, np.nan)[first:stop]

    def undo(paths: Floats) -> Floats:
        whole = np.broadcast_to(series.observed, (*paths.shape[:-1], len(series.observed))).copy()
        whole[..., first:stop] = paths
        for step in reversed(series.steps):
            whole = (step.undo_from(known) if step.undo_from else step.undo)(whole)
        return whole[..., first:stop]

    step = Applied(hidden(series.observed), undo, None)
    return replace(series, natural=hidden(series.natural), steps=(step,))
