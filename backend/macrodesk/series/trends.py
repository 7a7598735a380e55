"""The steps that remove a trend, and how each trend goes on past the last value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import Field

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.series import filters
from macrodesk.series.steps import Applied, known_span
from macrodesk.specification import Specification

# The years of data that give the usual long-run rate, and the usual swings of a trend about it.
_RECENT_YEARS = 10
# In years: how long a swing in a trend's pace lasts.
_SWING_HALF_LIFE = 2.0


class LongRun(NamedTuple):
    """A change a year that a trend moves towards. A plain number is one that it takes at once."""

    change_a_year: float


TrendChoices: TypeAlias = Mapping[str, float | LongRun]


class TrendDoubt(NamedTuple):
    """The trend's pace swings about its assumed path as an AR(1), with this standard deviation in
    the model's units. The swings add up, unless the series `is_rate` of change itself."""

    deviation: float
    root: float
    is_rate: bool

    def draws(self, count: int, periods: int, random: np.random.Generator) -> Floats:
        """`[draw, period]`, in pairs of opposite sign so that no median moves."""
        swings = random.standard_normal(((count + 1) // 2, periods)) * self.deviation
        swings *= math.sqrt(1 - self.root**2)
        for t in range(1, periods):
            swings[:, t] += self.root * swings[:, t - 1]
        swings = swings if self.is_rate else swings.cumsum(axis=1)
        return np.vstack([swings, -swings])[:count]


@dataclass(frozen=True)
class Trend:
    """How fast a series' trend rises past its last value: per cent a year, or units a year.

    It `is_average` where the pace changes over the horizon, as it does on its way to a
    `long_run` rate. With `no_change` the series itself is expected to stay where it is.
    """

    change_a_year: float
    in_percent: bool
    chosen: bool
    is_average: bool = False
    long_run: float | None = None
    no_change: bool = False
    doubt: TrendDoubt | None = None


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
    """Past the last value the trend keeps its last slope (`drift`) or its last level (`flat`).

    With a `long_run` change a year it moves from there to that, half way in `half_life` years.
    "median" is that of the last ten years. With `no_change` the trend makes up for whatever the
    model expects of the gap, so that the series stays at its last value.
    """

    trend: Literal["drift", "flat", "no_change"] = "drift"
    long_run: Annotated[float, Field(gt=-1e6, lt=1e6)] | Literal["median"] | None = None
    half_life: float = Field(default=0.5, gt=0, le=100)

    def fit(self, values: Floats, year: int) -> tuple[Floats, float]:
        """The trend of values that start and end with a number, and its slope at the end."""
        raise NotImplementedError

    def remove(
        self, values: Floats, pace: Pace, change: float | LongRun | None = None
    ) -> tuple[Applied, Trend]:
        span = known_span(values)
        fitted, slope = self.fit(values[span], pace.year)
        slope *= self.trend == "drift"
        steps, known = np.arange(1, len(values) + 1), span.stop - span.start
        is_chosen, goal = change is not None, None
        if change is None or isinstance(change, LongRun):
            goal, change = self._long_run(values[span], pace, change), None
        if goal is not None:
            fitted, left = fitted[:known], 0.5 ** (steps / (self.half_life * pace.year))
            onward = goal + ((fitted[-1] if pace.lag else slope) - goal) * left
            onward = onward if pace.lag else fitted[-1] + onward.cumsum()
        elif change is None:
            onward = fitted[-1] + slope * steps
        elif pace.lag:
            # A rate over a year turns in the course of one, or the level would jump.
            fitted, turned = fitted[:known], pace.rate(change)
            onward = fitted[-1] + (turned - fitted[-1]) * np.minimum(steps / pace.lag, 1)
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
            is_chosen,
            change is None
            and (goal is not None or len(fitted) > known or bool(pace.lag and slope)),
            None if goal is None else pace.change(goal),
            self.trend == "no_change" and not is_chosen,
            _doubt(fitted[:known], pace) if goal is not None or self.has_long_run else None,
        )
        gaps = values - trend
        # Rounding errors would pass for the movements of a series that has none.
        if np.nanmax(np.abs(gaps)) < 1e-10 * np.nanmax(np.abs(values)):
            gaps = 0 * gaps
        return Applied(gaps, lambda path: path + trend, lambda path: path - trend), assumed

    @property
    def has_long_run(self) -> bool:
        return self.long_run is not None or self.trend == "no_change"

    def with_last_slope(self) -> Self:
        trend = "flat" if self.trend == "no_change" else self.trend
        return self.model_copy(update={"trend": trend, "long_run": None})

    def _long_run(self, values: Floats, pace: Pace, chosen: LongRun | None) -> float | None:
        if chosen is not None:
            return pace.rate(chosen.change_a_year)
        if self.long_run != "median":
            return None if self.long_run is None else pace.rate(self.long_run)
        # Whole years, as the median of a skewed rate's single periods is below its usual year.
        recent, year = values[-(_RECENT_YEARS + 1) * pace.year :], min(pace.year, len(values) - 1)
        if pace.lag:
            yearly = np.convolve(recent, np.ones(year), "valid")
        else:
            yearly = recent[year:] - recent[:-year]
        if np.isnan(yearly).all():
            raise DataError("it has no whole year to give its long-run rate. Set 'long_run'.")
        return float(np.nanmedian(yearly)) / year


def _doubt(trend: Floats, pace: Pace) -> TrendDoubt:
    paces = (trend if pace.lag else np.diff(trend))[-_RECENT_YEARS * pace.year :]
    paces = paces[np.isfinite(paces)]
    root = 0.5 ** (1 / (_SWING_HALF_LIFE * pace.year))
    return TrendDoubt(float(paces.std()) if len(paces) else 0.0, root, bool(pace.lag))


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
