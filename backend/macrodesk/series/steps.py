"""The steps from natural units towards a model's. Each gives its result and the way back."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.series.periods import frequency_name, periods_a_year
from macrodesk.series.seasonal import seasonal_part
from macrodesk.specification import Specification

# Takes and gives `[..., period]`, over the sample and the forecast horizon.
PathMap = Callable[[Floats], Floats]


class Applied(NamedTuple):
    """`redo` repeats the step on other values; None where a period depends on its neighbours.

    There `undo_from` gives the way back that knows only so many of the values.
    """

    values: Floats
    undo: PathMap
    redo: PathMap | None
    undo_from: Callable[[int], PathMap] | None = None


class SeasonalAdjustment(Specification):
    """Past the last value, each season keeps its last factor. Only SEATS models `outliers`."""

    step: Literal["x11", "seats"]
    mode: Literal["multiplicative", "additive"] = "multiplicative"
    outliers: bool = True

    @property
    def title(self) -> str:
        return f"Seasonally adjusted by {'X-11' if self.step == 'x11' else 'SEATS'}"

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        additive = self.mode == "additive"
        if not additive:
            require_positive(values, periods, "multiplicative seasonal adjustment")
        span, year = known_span(values), periods_a_year(periods)
        part, season = np.full(len(values), np.nan), periods[span.start].ordinal % year + 1
        part[span] = seasonal_part(
            values[span], year, season, self.step, additive, self.outliers, periods[span.start].year
        )
        for t in range(span.stop, len(values)):
            part[t] = part[t - year]
        if additive:
            return Applied(values - part, lambda path: path + part, lambda path: path - part)
        return Applied(values / part, lambda path: path * part, lambda path: path / part)


class Log(Specification):
    step: Literal["log"]

    @property
    def title(self) -> str:
        return "Logarithm"

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        require_positive(values, periods, "a logarithm")
        return Applied(np.log(values), np.exp, np.log)


class Difference(Specification):
    """The change over a period or a year. `growth` gives it in per cent."""

    step: Literal["difference", "growth"]
    over: Literal["period", "year"] = "period"

    @property
    def title(self) -> str:
        earlier = "a year earlier" if self.over == "year" else "the period before"
        return f"{'Growth in %' if self.step == 'growth' else 'Change'} on {earlier}"

    def lag(self, year: int) -> int:
        return year if self.over == "year" else 1

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        if frequency_name(periods) == "daily":
            raise DataError("changes need months, quarters or years. Aggregate the days first.")
        lag, is_growth = self.lag(periods_a_year(periods)), self.step == "growth"
        if is_growth:
            require_positive(values, periods, "a growth rate")

        def undo(changes: Floats, known: int = len(values)) -> Floats:
            levels = np.broadcast_to(values, changes.shape).copy()
            unknown = np.isnan(values) | (np.arange(len(values)) >= known)
            for t in np.flatnonzero(unknown[lag:]) + lag:
                earlier, change = levels[..., t - lag], changes[..., t]
                levels[..., t] = earlier + (earlier * change / 100 if is_growth else change)
            return levels

        before = np.concatenate([np.full(lag, np.nan), values])[: len(values)]
        result = 100 * (values / before - 1) if is_growth else values - before
        return Applied(result, undo, None, lambda known: partial(undo, known=known))


class Scale(Specification):
    step: Literal["scale"]
    factor: float = Field(gt=0)

    @property
    def title(self) -> str:
        return f"Times {self.factor:g}"

    def apply(self, values: Floats, periods: pd.PeriodIndex) -> Applied:
        factor = self.factor
        if not math.isfinite(float(np.nanmax(np.abs(values))) * factor):
            raise DataError(f"times {factor:g}, its values are too large to hold.")
        return Applied(values * factor, lambda path: path / factor, lambda path: path * factor)


def require_positive(values: Floats, periods: pd.PeriodIndex, purpose: str) -> None:
    if len(wrong := np.flatnonzero(values <= 0)):
        raise DataError(
            f"{purpose} needs positive values, but {periods[wrong[0]]} has {values[wrong[0]]:g}."
        )


def known_span(values: Floats) -> slice:
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise DataError("no value is left in the sample.")
    return slice(int(known[0]), int(known[-1]) + 1)
