"""The news in each release (Banbura and Modugno 2014).

With every new value at what was expected of it, the nowcast is the earlier one. The outturns are
then put in, one after another. So the effects add up exactly, and in a linear model each is its
weight times its surprise, whatever the order.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import DataError
from macrodesk.nowcasting.indicators import Observations, without_outliers
from macrodesk.nowcasting.nowcaster import Nowcaster, Reading, last_quarter
from macrodesk.nowcasting.preparation import TRANSFORMATIONS
from macrodesk.nowcasting.results import ComingRelease, News, NowcastStep, Release
from macrodesk.series.periods import label_of

_MOST_AHEAD = 12


def news_of(before: Reading, after: Reading, period: int, label: str) -> News:
    """For the quarter with this ordinal. `label` is the target's."""
    nowcaster, selection = before.nowcaster, before.nowcaster.selection
    last = selection.start + last_quarter(before.table)
    if not selection.start + 4 <= period <= last + _MOST_AHEAD:
        raise DataError(
            f"The earlier data ends in {label_of(last, 'quarterly')}, and gives no nowcast of "
            f"{label_of(period, 'quarterly')}."
        )
    quarter, later = period - selection.start, Reading(nowcaster, after.found)
    months = max(len(before.raw), len(later.raw), 3 * quarter + 3)
    old, new = replace(before, months=months), replace(later, months=months)
    target = new.found.target.during(new.found.target.start, last + 1)
    revised = Reading(nowcaster, new.found._replace(target=target), months)

    def growth(target: Floats) -> float:
        return float(revised.growth(target)[quarter])

    is_old = np.isfinite(old.raw)
    tables = without_outliers(np.where(is_old, new.raw, np.nan), selection.is_market)
    tables = np.array([tables, np.where(is_old, new.table, np.nan)])
    with_revisions, with_outliers = (growth(nowcaster.target(each)) for each in tables)
    cells = np.argwhere(np.isfinite(new.table) & ~is_old)
    releases = _releases(nowcaster, tables[1], new.table, cells, growth, label)
    is_cut = np.abs(new.raw - new.table) > 1e-12
    first, final = (float(each.growth(each.target)[quarter]) for each in (old, new))
    own = after.nowcaster.selection.start
    again = replace(after, months=months - 3 * (own - selection.start))
    latest = (
        float(again.growth(again.target)[period - own])
        if after.nowcaster is not nowcaster
        else final
    )
    outliers = with_outliers - with_revisions
    return News(
        period=label_of(period, "quarterly"),
        before=first,
        after=latest,
        is_outturn=quarter <= last_quarter(new.table),
        releases=[
            each.model_copy(update={"is_outlier": bool(is_cut[*cell])})
            for each, cell in zip(releases, cells, strict=True)
        ],
        revisions=final - first - outliers - sum(each.effect for each in releases),
        outliers=outliers,
        re_estimation=latest - final,
    )


def steps_of(
    nowcaster: Nowcaster, states: Sequence[tuple[str, Observations]], period: int, label: str
) -> list[NowcastStep]:
    """From each of the named states of the data to the next. One that changes nothing is passed."""
    readings = [(name, Reading(nowcaster, found)) for name, found in states]
    return [
        NowcastStep(label=name, news=news_of(before, after, period, label))
        for (_, before), (name, after) in pairwise(readings)
        if not np.array_equal(before.raw, after.raw, equal_nan=True)
    ]


def replayed_states(reading: Reading, months: int) -> list[tuple[str, Observations]]:
    """The data month by month up to now. GDP is taken to come out two months after its quarter."""
    found, selection = reading.found, reading.nowcaster.selection
    last = selection.start + last_quarter(reading.table)
    ends = (
        each.series.stop for each in found.indicators.values() if each.series.frequency == "monthly"
    )
    now = max([3 * last + 5, *ends])
    return [
        (label_of(now - back - 1, "monthly"), found.earlier(back, min((now - back - 5) // 3, last)))
        for back in range(months, -1, -1)
    ]


def coming_releases(reading: Reading, quarter: int) -> list[ComingRelease]:
    """Each indicator's next value, if that is still of this quarter or an earlier one."""
    nowcaster, table = reading.nowcaster, reading.table
    selection, is_known = nowcaster.selection, np.isfinite(table)
    months = len(table) - is_known[::-1].argmax(axis=0) + 2 * selection.is_quarterly
    series = np.flatnonzero((months < 3 * quarter + 3) & is_known.any(axis=0))
    cells, later = np.column_stack([months[series], series])[series > 0], table.copy()
    later[*cells.T] = np.mean(nowcaster.expected(table), axis=0)[*cells.T]

    def growth(target: Floats) -> float:
        return float(reading.growth(target)[quarter])

    found = [
        ComingRelease(
            **each.model_dump(include={"series", "period", "unit", "expected", "weight"}),
            usual_effect=each.weight * selection.preparations[i].scale,
        )
        for each, (_, i) in zip(
            _releases(nowcaster, table, later, cells, growth, "", 1.0), cells, strict=True
        )
    ]
    return sorted(found, key=lambda each: -abs(each.usual_effect))


def _releases(
    nowcaster: Nowcaster,
    old: Floats,
    new: Floats,
    cells: Indices,
    growth: Callable[[Floats], float],
    label: str,
    surprise: float = 0.0,
) -> list[Release]:
    """The factor model and the equations expect different values. What is reported is their mean,
    weighted as the models are. Given a `surprise`, each value alone is that much above it."""
    if not len(cells):
        return []
    selection, project = nowcaster.selection, nowcaster.projector(new, int(cells[:, 0].min()))
    tables = np.array([new, new])
    tables[:, *cells.T] = np.array(nowcaster.expected(old))[:, *cells.T]
    value, found = growth(project(*tables)), []
    for month, i in cells.tolist():
        own = tables[:, month, i].copy()
        expected = float(nowcaster.share * own[0] + (1 - nowcaster.share) * own[1])
        gap = surprise or new[month, i] - expected
        tables[:, month, i] = own + surprise if surprise else new[month, i]
        effect = growth(project(*tables)) - value
        slope = effect / gap if abs(gap) > 1e-12 else 0.0
        if surprise:
            tables[:, month, i] = own
        else:
            value += effect
        prepared = selection.preparations[i]
        found.append(
            Release(
                series=selection.names[i] or label,
                period=selection.period(month, i),
                unit=TRANSFORMATIONS[prepared.transformation],
                outturn=selection.natural(expected + gap, month, i),
                expected=selection.natural(expected, month, i),
                weight=slope / prepared.scale,
                effect=effect,
            )
        )
    return found
