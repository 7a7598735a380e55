"""From a published series to a stationary one: its transformation, seasons, calendar and scale.

All of that is fixed when a model is estimated, so a later release changes no earlier value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import fdtrc

from macrodesk.arrays import Floats
from macrodesk.nowcasting.factor_model import QUARTER
from macrodesk.nowcasting.holidays import CALENDAR_EFFECTS, calendar_of
from macrodesk.series.periods import A_YEAR
from macrodesk.series.series import Series
from macrodesk.statistical.system import differences, robust_scale

Transformation = Literal["growth", "yearly_growth", "difference", "level"]
TRANSFORMATIONS: dict[Transformation, str] = {
    "growth": "% change",
    "yearly_growth": "Change in % on a year earlier",
    "difference": "Change",
    "level": "Level",
}
# In years: the half-life of a series' mean, and that of its seasonal pattern.
_MEAN_HALF_LIFE, _SEASON_HALF_LIFE = 5.0, 3.0
_RECENT_YEARS, _SIGNIFICANT, _CLOSE = 15, 3.3, 0.7
# How much of its seasons a quarterly target may keep from year to year. With none, growth on a
# year earlier is expected to stay as it is.
MEMORIES = (0.0, 0.3, 0.5, 0.7, 0.85)


class Choices(NamedTuple):
    """What the analyst has settled. None leaves it to be proposed."""

    transformation: Transformation | None = None
    seasonal: bool | None = None


@dataclass(frozen=True)
class Preparation:
    """`seasons` and `means` are by period from `start`. Later periods take the last year's seasons
    and the last mean. `calendar` has a coefficient for each of `CALENDAR_EFFECTS`."""

    transformation: Transformation
    is_year_to_date: bool
    year: int
    start: int
    seasons: Floats
    calendar: Floats
    means: Floats
    scale: float = 1.0

    @property
    def effects(self) -> list[str]:
        return [name for name, each in zip(CALENDAR_EFFECTS, self.calendar, strict=True) if each]

    def usual(self, periods: int) -> Floats:
        places, last = np.arange(periods), len(self.means) - 1
        return np.asarray(self.means[places.clip(max=last)])

    def seasonal_part(self, periods: int) -> Floats:
        places, known = np.arange(periods), len(self.seasons)
        places = np.where(places < known, places, known - self.year + (places - known) % self.year)
        if not self.calendar.any():
            return self.seasons[places]
        return (
            self.seasons[places] + _days(self.start, periods, self.transformation) @ self.calendar
        )

    def standardised(self, series: Series, periods: int) -> Floats:
        made = transformed(series, self.transformation, self.is_year_to_date)
        values = made.over(self.start, self.start + periods)
        return (values - self.seasonal_part(periods) - self.usual(periods)) / self.scale


def transformed(series: Series, how: Transformation, is_year_to_date: bool = False) -> Series:
    values, year = series.values, A_YEAR[series.frequency]
    if is_year_to_date:
        values = np.where(
            np.arange(series.start, series.stop) % year, differences(values, 1), values
        )
    if how.endswith("growth"):
        values = 100 * np.log(np.where(values > 0, values, np.nan))
    if how == "yearly_growth":
        values = differences(values, year)
    return replace(series, values=values if how == "level" else differences(values, 1))


def prepare_indicator(
    series: Series, start: int, target: Floats, chosen: Choices, is_yearly: bool = False
) -> Preparation:
    """`start` is the first period of the sample, and `target` its standardised quarters. If that
    `is_yearly`, it is the change in growth on a year earlier, and so may the indicator be."""
    year, is_total = A_YEAR[series.frequency], restarts_each_year(series)
    periods = max(series.stop - start, year)

    def prepared(how: Transformation) -> Preparation:
        values = transformed(series, how, is_total).over(start, start + periods)
        seasons, calendar = np.zeros(periods), np.zeros(len(CALENDAR_EFFECTS))
        if chosen.seasonal or (chosen.seasonal is None and has_seasons(values, year)):
            seasons = _seasons(values, year)
            if year == 12:
                days = _days(start, periods, how)
                calendar = _calendar_effects(values - seasons, days - _season_means(days, year))
                seasons = _seasons(values - days @ calendar, year)
                values = values - days @ calendar
        means, scale = _means_and_scale(values - seasons, year)
        return Preparation(how, is_total, year, start, seasons, calendar, means, scale)

    if chosen.transformation:
        return prepared(chosen.transformation)
    levels = transformed(series, "level", is_total).values
    is_positive = not (levels <= 0).any()
    change = prepared("growth" if is_positive else "difference")
    others, level = (
        [prepared("yearly_growth")] if is_positive and is_yearly else [],
        prepared("level"),
    )
    known = transformed(series, "level", is_total).over(start, start + periods) - level.seasons
    known = known[-_RECENT_YEARS * year :]
    persistence = _correlation(known[1:], known[:-1])
    trend = _correlation(known, np.arange(len(known), dtype=float))
    # A survey's balance or a growth rate may say more as it stands.
    if persistence < 0.93 and trend**2 < 0.3:
        if persistence < 0.5:
            return level
        others.append(level)
    candidates = [change, *others]
    fits = [_fit(each.standardised(series, periods), target, year) for each in candidates]
    return candidates[int(np.argmax(np.array(fits) + 0.1 * (np.arange(len(fits)) == 0)))]


def follows_yearly_growth(series: Series, target: Series) -> bool:
    """Whether its growth on a year earlier moves closely with the target's."""
    if series.frequency != "monthly" or not series.known():
        return False
    own = transformed(series, "yearly_growth", restarts_each_year(series))
    theirs = transformed(target, "yearly_growth").values
    months = own.over(3 * target.start, 3 * target.stop)
    return _correlation(np.convolve(months, QUARTER)[2::3][: len(theirs)], theirs) > _CLOSE


def prepare_target(series: Series, start: int, memories: Sequence[float]) -> Preparation:
    """A quarter's seasons come from earlier years alone, so that past errors are honest. They have
    the best of the `memories`. With none, it has no seasons."""
    values = transformed(series, "growth").over(start, max(series.stop, start + 4))
    seasons = np.zeros(len(values) + 4)
    if memories:
        candidates = [_past_seasons(values, memory) for memory in memories]
        errors = [np.nanmean(np.abs(values - each[:-4])[8:][-40:]) for each in candidates]
        seasons = candidates[int(np.argmin(errors))]
        values = np.where(np.arange(len(values)) < np.isfinite(values).argmax() + 4, np.nan, values)
    means, scale = _means_and_scale(values - seasons[:-4], 4)
    no_calendar = np.zeros(len(CALENDAR_EFFECTS))
    return Preparation("growth", False, 4, start, seasons, no_calendar, means, scale)


def restarts_each_year(series: Series) -> bool:
    """Whether it is a total for the year to date."""
    before, now = series.values[:-1], series.values[1:]
    is_first = np.arange(series.start + 1, series.stop) % A_YEAR[series.frequency] == 0
    first, later = (each & np.isfinite(before + now) for each in (is_first, ~is_first))
    if not (first.any() and later.any()):
        return False
    return bool((np.abs(now) < np.abs(before) / 2)[first].mean() > 0.8) and bool(
        (np.abs(now) > np.abs(before))[later].mean() > 0.8
    )


def has_seasons(values: Floats, year: int) -> bool:
    """By an F test on ranks, which outliers do not sway."""
    recent = values[-12 * year :]
    seasons, known = np.flatnonzero(np.isfinite(recent)) % year, recent[np.isfinite(recent)]
    if len(known) < 3 * year:
        return False
    ranks = np.sort(known).searchsorted(known) * 1.0
    means = np.bincount(seasons, ranks, year) / np.bincount(seasons, minlength=year).clip(1)
    share = min(means[seasons].var() / max(ranks.var(), 1e-9), 1 - 1e-12)
    ratio = share / (year - 1) / ((1 - share) / (len(ranks) - year))
    return bool(fdtrc(year - 1, len(ranks) - year, ratio) < 1e-3)


def _days(start: int, periods: int, how: Transformation) -> Floats:
    days = calendar_of(start - 1, start + periods)
    return days[1:] if how == "level" else np.diff(days, axis=0)


def _by_year(values: Floats, year: int) -> Floats:
    padding = [(0, -len(values) % year)] + [(0, 0)] * (values.ndim - 1)
    return np.pad(values, padding, constant_values=np.nan).reshape(-1, year, *values.shape[1:])


def _season_means(values: Floats, year: int) -> Floats:
    return np.asarray(np.nanmean(_by_year(values, year), axis=0))[np.arange(len(values)) % year]


def _seasons(values: Floats, year: int) -> Floats:
    """Each season's mean over the years nearby, in which an outlier counts for little."""
    table = _by_year(values - np.nanmedian(values), year)
    years, is_known = np.arange(len(table)), np.isfinite(table)
    nearness, weights = 0.5 ** (np.abs(years - years[:, None]) / _SEASON_HALF_LIFE), 1.0 * is_known
    for _ in range(4):
        pattern = nearness @ (weights * np.nan_to_num(table)) / (nearness @ weights + 1e-9)
        misses = np.nan_to_num(table - pattern) / max(_scale(table - pattern), 1e-9)
        weights = is_known / np.maximum(np.abs(misses) / 2, 1) ** 2
    return np.asarray(pattern - pattern.mean(axis=1, keepdims=True)).ravel()[: len(values)]


def _calendar_effects(values: Floats, days: Floats) -> Floats:
    """The least significant is dropped until all that are left are clearly so."""
    known, effects = (
        np.flatnonzero(np.isfinite(values))[-_RECENT_YEARS * 12 :],
        np.zeros(days.shape[1]),
    )
    reach, kept = 4 * _scale(values[known]), np.flatnonzero(days[known].std(axis=0) > 0.05)
    y = (values[known] - np.median(values[known])).clip(-reach, reach)
    while len(kept):
        x = days[known][:, kept]
        slopes = (inverse := np.linalg.pinv(x.T @ x)) @ x.T @ y
        sizes = np.abs(slopes) / np.sqrt(np.var(y - x @ slopes) * inverse.diagonal() + 1e-300)
        if sizes.min() >= _SIGNIFICANT:
            effects[kept] = slopes
            break
        kept = np.delete(kept, sizes.argmin())
    return effects


def _past_seasons(values: Floats, memory: float) -> Floats:
    """Each quarter's weighted mean over earlier years, less that of the whole year before."""
    table = np.full(len(values) + 4, np.nan)
    for t, value in enumerate(values):
        mixed = memory * table[t] + (1 - memory) * value
        table[t + 4] = next((e for e in (mixed, value, table[t]) if np.isfinite(e)), np.nan)
    table = np.nan_to_num(table)
    level = np.convolve(table, np.ones(4) / 4)[3:] if memory else 0 * table
    level[-3:] = level[-4]
    return np.asarray(table - level)


def _means_and_scale(values: Floats, year: int) -> tuple[Floats, float]:
    """The mean of each period and one more is a weighted one of those before it."""
    is_known = np.isfinite(values)
    scale = max(_scale(values[is_known][-_RECENT_YEARS * year :]), 1e-9)
    middle, decay = np.nanmedian(values), 0.5 ** (1 / (_MEAN_HALF_LIFE * year))
    cut = np.nan_to_num(values - middle).clip(-3 * scale, 3 * scale)
    weights = decay ** np.arange(len(values))
    sums, counts = (np.append(0.0, np.convolve(x, weights)[: len(x)]) for x in (cut, is_known))
    return middle + sums / (counts + year), scale


def _scale(values: Floats) -> float:
    """A standard deviation that a slip of any size does not move."""
    known = values[np.isfinite(values)]
    return robust_scale(known.clip(*np.percentile(known, [5, 95])))


def _correlation(one: Floats, other: Floats) -> float:
    """With the extremes cut back, as one slip would otherwise decide it."""
    if (known := np.isfinite(one + other)).sum() < 4:
        return 0.0
    cut = [each[known].clip(*np.percentile(each[known], [3, 97])) for each in (one, other)]
    return float(np.corrcoef(cut)[0, 1]) if np.ptp(cut, axis=1).all() else 0.0


def _fit(values: Floats, target: Floats, year: int) -> float:
    quarters = np.convolve(values.clip(-3, 3), QUARTER)[2::3] if year == 12 else values
    count = min(len(quarters), len(target))
    return abs(_correlation(quarters[:count], target[:count].clip(-3, 3)))
