"""The steps that remove a trend, and how each trend goes on past the last value."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.series import filters
from macrodesk.series.steps import Applied, known_span
from macrodesk.specification import Specification


@dataclass(frozen=True)
class Trend:
    """How fast a series' trend rises past its last value: per cent a year, or units a year.

    It `is_average` where the pace changes over the horizon.
    """

    change_a_year: float
    in_percent: bool
    chosen: bool
    is_average: bool = False


class Pace(NamedTuple):
    """Turns the natural series' change a year into the detrended series' own terms.

    That is its slope or, where it is a change over `lag` periods, its level.
    """

    year: int
    factor: float = 1.0
    lag: int = 0
    logged: bool = False
    is_growth: bool = False

    def rate(self, change: float) -> float:
        share = (self.lag or 1) / self.year
        if not (self.logged or self.is_growth):
            return self.factor * change * share
        if change <= -100:
            raise DataError("its trend cannot fall by 100% a year or more.")
        rate = math.log1p(change / 100) * share
        return self.factor * (100 * math.expm1(rate) if self.is_growth else rate)

    def change(self, rate: float) -> float:
        rate, times = rate / self.factor, self.year / (self.lag or 1)
        if self.is_growth:
            return 100 * (math.pow(max(0, 1 + rate / 100), times) - 1)
        return 100 * math.expm1(rate * times) if self.logged else rate * times


class Detrending(Specification):
    """Past the last value the trend keeps its last slope (`drift`) or its last level (`flat`)."""

    trend: Literal["drift", "flat"] = "drift"

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        """The trend of values that start and end with a number, and its slope at the end."""
        raise NotImplementedError

    def remove(
        self, values: Floats, pace: Pace, change: float | None = None
    ) -> tuple[Applied, Trend]:
        span = known_span(values)
        fitted, slope = self.fit(values[span], pace.year)
        slope *= self.trend == "drift"
        steps, known = np.arange(1, len(values) + 1), span.stop - span.start
        if change is None:
            onward = fitted[-1] + slope * steps
        elif pace.lag:
            # A rate over a year turns in the course of one, or the level would jump.
            fitted, goal = fitted[:known], pace.rate(change)
            onward = fitted[-1] + (goal - fitted[-1]) * np.minimum(steps / pace.lag, 1)
        else:
            fitted = fitted[:known]
            onward = fitted[-1] + pace.rate(change) * steps
        trend = np.concatenate([np.full(span.start, np.nan), fitted, onward])[: len(values)]
        path = trend[span.stop - 1 :]
        paces = path[1:] if pace.lag else np.diff(path)
        rate = paces.mean() if len(paces) else fitted[-1] if pace.lag else slope
        assumed = Trend(
            pace.change(float(rate) + 0.0) if change is None else change,
            pace.logged or pace.is_growth,
            change is not None,
            change is None and (len(fitted) > known or bool(pace.lag and slope)),
        )
        gaps = values - trend
        # Rounding errors would pass for the movements of a series that has none.
        if np.nanmax(np.abs(gaps)) < 1e-10 * np.nanmax(np.abs(values)):
            gaps = 0 * gaps
        return Applied(gaps, lambda path: path + trend, lambda path: path - trend), assumed


class HodrickPrescottGap(Detrending):
    """One-sided, each period's trend uses no later value."""

    step: Literal["hp_gap"]
    smoothing: float = Field(gt=0, le=1e9)
    one_sided: bool = False

    @property
    def title(self) -> str:
        return f"{'One-sided ' * self.one_sided}Hodrick-Prescott trend, {self.smoothing:g}"

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        trend = filters.hodrick_prescott_trend(values, self.smoothing)
        slope = float(trend[-1] - trend[-2])
        return filters.one_sided_trend(values, self.smoothing) if self.one_sided else trend, slope


class HamiltonGap(Detrending):
    """By default two years ahead from one year of values. Its drift is the sample's mean."""

    step: Literal["hamilton_gap"]
    horizon: int | None = Field(default=None, ge=1, le=1000)
    lags: int | None = Field(default=None, ge=1, le=100)

    @property
    def title(self) -> str:
        return "Hamilton's trend"

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        trend = filters.hamilton_trend(values, self.horizon or 2 * year, self.lags or year)
        return trend, float(values[-1] - values[0]) / (len(values) - 1)


class LinearGap(Detrending):
    step: Literal["linear_gap"]

    @property
    def title(self) -> str:
        return "Linear trend"

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        trend = filters.linear_trend(values)
        return trend, float(trend[-1] - trend[-2])


class Demean(Detrending):
    step: Literal["demean"]

    @property
    def title(self) -> str:
        return "Mean"

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        return np.full(len(values), np.nanmean(values)), 0.0
