"""The steps of a recipe. Each gives its result and the way back."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.series.filters import hodrick_prescott_trend, x11_factors
from macrodesk.series.periods import periods_a_year
from macrodesk.specification import Specification

# Takes and gives `[..., period]`, over the sample and the forecast horizon.
PathMap = Callable[[Floats], Floats]


class Applied(NamedTuple):
    """`redo` repeats the step on other values; None where a period depends on its neighbours."""

    values: Floats
    undo: PathMap
    redo: PathMap | None


class Divide(Specification):
    """Deflates. The way back stops here, so the quotient counts as the natural unit."""

    step: Literal["divide"]
    by: str


class SeasonalAdjustment(Specification):
    """X-11. Past the last value, each season keeps its last factor."""

    step: Literal["x11"]

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        require_positive(values, periods, "seasonal adjustment")
        span, year = _span(values), periods_a_year(periods)
        factors = np.full(len(values), np.nan)
        factors[span] = x11_factors(values[span], year, periods[span.start].ordinal % year + 1)
        for t in range(span.stop, len(values)):
            factors[t] = factors[t - year]
        return Applied(values / factors, lambda path: path * factors, lambda path: path / factors)


class Log(Specification):
    step: Literal["log"]

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        require_positive(values, periods, "a logarithm")
        return Applied(np.log(values), np.exp, np.log)


class Difference(Specification):
    step: Literal["difference"]

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        def undo(changes: Floats) -> Floats:
            levels = np.broadcast_to(values, changes.shape).copy()
            for t in np.flatnonzero(np.isnan(values[1:])) + 1:
                levels[..., t] = levels[..., t - 1] + changes[..., t]
            return levels

        return Applied(np.diff(values, prepend=np.nan), undo, None)


class Scale(Specification):
    step: Literal["scale"]
    factor: float = Field(gt=0)

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        factor = self.factor
        return Applied(values * factor, lambda path: path / factor, lambda path: path * factor)


class HodrickPrescottGap(Specification):
    """Past the last value the trend keeps its last slope (`drift`) or its last level (`flat`)."""

    step: Literal["hp_gap"]
    smoothing: float = Field(gt=0, le=1e9)
    trend: Literal["drift", "flat"]

    def fit(self, values: Floats) -> Floats:
        """The trend up to the last value."""
        span = _span(values)
        trend = np.full(span.stop, np.nan)
        trend[span] = hodrick_prescott_trend(values[span], self.smoothing)
        return trend


Step = Annotated[
    Divide | SeasonalAdjustment | Log | Difference | Scale | HodrickPrescottGap,
    Field(discriminator="step"),
]
ORDER = ("divide", "x11", "log", "difference", "scale", "hp_gap")


def require_positive(values: Floats, periods: pd.PeriodIndex, purpose: str) -> None:
    if len(wrong := np.flatnonzero(values <= 0)):
        raise DataError(
            f"{purpose} needs positive values, but {periods[wrong[0]]} has {values[wrong[0]]:g}."
        )


def _span(values: Floats) -> slice:
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise DataError("no value is left in the sample.")
    return slice(int(known[0]), int(known[-1]) + 1)
