"""From one published form of a series to another: frequency, flows, splices and bases."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from macrodesk.arrays import Indices
from macrodesk.errors import DataError
from macrodesk.series.periods import (
    A_YEAR,
    Frequency,
    first_day,
    frequency_name,
    ordinal_of,
    span_in,
)
from macrodesk.series.series import Series

Aggregation = Literal["mean", "sum", "end"]

# A period may open with holidays, or with the days before a weekly date.
_OPENING_DAYS = 7
# Nowruz closes Iran for two weeks.
_LONGEST_HOLIDAY = 16


def aggregate(series: Series, to: Frequency, how: Aggregation, partial: bool = False) -> Series:
    """A period that the series covers only in part is a gap, unless `partial`."""
    if series.frequency == to:
        return series
    if A_YEAR[to] > A_YEAR[series.frequency]:
        raise DataError(f"it is {series.frequency}, so it needs chow_lin or denton to become {to}.")
    fine = series.frequency
    start, last = (
        ordinal_of(first_day(each, fine), to) for each in (series.start, series.stop - 1)
    )
    edges = np.array([ordinal_of(first_day(each, to), fine) for each in range(start, last + 2)])
    values = series.over(edges[0], edges[-1])
    known, places = ~np.isnan(values), edges[:-1] - edges[0]
    counts = np.add.reduceat(known.astype(int), places)
    latest = np.maximum.reduceat(np.where(known, np.arange(len(values)), 0), places)
    sums = np.add.reduceat(np.nan_to_num(values), places)
    results = {"sum": sums, "mean": sums / np.maximum(counts, 1), "end": values[latest]}[how]
    if fine == "daily":
        is_whole = _whole_in_days(series, edges, counts, how)
    else:
        is_whole = known[places + np.diff(edges) - 1] if how == "end" else counts == np.diff(edges)
    kept = (counts > 0) & (is_whole | partial)
    return replace(series, frequency=to, start=start, values=np.where(kept, results, np.nan))


def _whole_in_days(series: Series, edges: Indices, counts: Indices, how: Aggregation) -> Indices:
    """Markets close, so days may be missing, but not for long. The series must outlast it."""
    days = series.start + np.array(series.known(), dtype=int)
    is_whole = counts >= np.median(counts) / 2
    for index, held in enumerate(np.split(days, np.searchsorted(days, edges[1:-1]))):
        gaps = np.diff([edges[index] - 1, *held, edges[index + 1]])
        is_whole[index] &= (
            how == "mean" or (gaps[-1] if how == "end" else gaps.max()) <= _LONGEST_HOLIDAY
        )
    is_whole[0] &= how == "end" or series.start - edges[0] < _OPENING_DAYS
    usual_gap = int(np.median(np.diff(days))) if len(days) > 1 else 1
    has_weekends = not np.is_busday(days.astype("datetime64[D]")).all()
    due = np.arange(max(series.stop, days[-1] + usual_gap), edges[-1]).astype("datetime64[D]")
    is_whole[-1] &= not (len(due) if has_weekends else np.is_busday(due).any())
    return np.asarray(is_whole)


def flows_of(series: Series, of_means: bool = False) -> Series:
    """From totals, or means, that run from the start of each year."""
    if series.frequency not in ("quarterly", "monthly"):
        raise DataError(
            f"year-to-date values must be quarterly or monthly, not {series.frequency}."
        )
    elapsed = np.arange(series.start, series.stop) % A_YEAR[series.frequency] + 1
    totals = series.values * elapsed if of_means else series.values
    return replace(series, values=np.where(elapsed == 1, totals, np.diff(totals, prepend=np.nan)))


def chain(series: Series, over: str, is_index: bool) -> Series:
    """Levels from changes in per cent, or from an index in which no change is 100.

    A change on a year earlier says nothing of the first year's own path, which is taken as smooth.
    For the year to date, the result is a total since January.
    """
    if series.frequency not in ("quarterly", "monthly"):
        raise DataError(f"changes to be chained are quarterly or monthly, not {series.frequency}.")
    series, year = series.trimmed(), A_YEAR[series.frequency]
    ratios = series.values / 100 + (not is_index)
    for place in np.flatnonzero(~(ratios > 0))[:1]:
        fault = "has no value" if np.isnan(ratios[place]) else f"is {series.values[place]:g}"
        raise DataError(f"its changes cannot be chained past {series.label(place)}, which {fault}.")
    lag = 1 if over == "period" else year
    seasons = np.arange(series.start - lag, series.stop) % year
    levels = np.append(100 * ratios[0] ** (np.arange(lag) / lag), ratios)
    if over == "year_to_date":
        levels[:lag] = 100.0 * (seasons[:lag] + 1)
    for t in range(lag, len(levels)):
        levels[t] *= levels[t - seasons[t] - 1 if over == "december" else t - lag]
    # Only a change on the period before fixes the level that it starts from.
    first = 0 if over == "period" else lag
    return replace(series, start=series.start - lag + first, values=levels[first:], unit="")


def link(series: Series, period: pd.Period) -> Series:
    """Rescales what comes before a change of base, so that the change there is a usual one: the
    median of its season's in the three years on either side."""
    if frequency_name(period) != series.frequency:
        raise DataError(f"it is {series.frequency}, so it cannot be linked in {period}.")
    place, year = period.ordinal - series.start, A_YEAR[series.frequency]
    earlier = [t for t in series.known() if t < place]
    if not earlier or place not in series.known():
        return series
    changes = np.append(np.full(place - earlier[-1], np.nan), series.values)[: len(series.values)]
    with np.errstate(all="ignore"):
        changes = series.values / changes
    near = [
        t
        for t in range(place - 3 * year, place + 3 * year + 1, year)
        if t != place and 0 <= t < len(changes)
    ]
    usual = changes[near][np.isfinite(changes[near])]
    factor = changes[place] / (np.median(usual) if len(usual) else 1.0)
    return replace(
        series, values=series.values * np.where(np.arange(len(changes)) < place, factor, 1.0)
    )


def extend(series: Series, twin: Series) -> Series:
    """Carries it on past its last value, by the twin's change on a year earlier."""
    series, year = series.trimmed(), A_YEAR[series.frequency]
    stop = max(series.stop, twin.stop)
    values, others = series.over(series.start, stop), twin.over(series.start, stop)
    for t in range(max(len(series.values), year), len(values)):
        if others[t - year] > 0:
            values[t] = values[t - year] * others[t] / others[t - year]
    return replace(series, values=values)


def splice(series: Series, other: Series, by_ratio: bool = True, overlap: int = 1) -> Series:
    """Extends the series both ways with the other, linked over the nearest shared periods."""
    start, stop = min(series.start, other.start), max(series.stop, other.stop)
    values, others = series.over(start, stop), other.over(start, stop)
    shared = np.flatnonzero(~np.isnan(values + others))
    if len(shared) < overlap:
        raise DataError(
            f"it shares {len(shared)} periods with '{other.name}', and needs {overlap}."
        )
    known = np.flatnonzero(~np.isnan(values))
    for link, part in (
        (shared[:overlap], slice(known[0])),
        (shared[-overlap:], slice(known[-1] + 1, None)),
    ):
        mine, theirs = values[link].mean(), others[link].mean()
        if by_ratio and mine * theirs <= 0:
            raise DataError("a splice by ratio needs values of one sign. Use by = 'difference'.")
        values[part] = (
            others[part] * (mine / theirs) if by_ratio else others[part] + (mine - theirs)
        )
    return replace(series, start=start, values=values)


def rebase(series: Series, base: pd.Period, level: float) -> Series:
    """Its mean over the base period becomes `level`."""
    values = series.over(*span_in(base, base, series.frequency))
    is_daily = series.frequency == "daily"
    if np.isnan(values).all() or (np.isnan(values).any() and not is_daily):
        raise DataError(f"it lacks values in the base period, {base}.")
    if (mean := np.nanmean(values)) <= 0:
        raise DataError(f"its mean in {base} is {mean:g}, which cannot be a base.")
    return replace(series, values=series.values * (level / mean), unit=f"{base} = {level:g}")
