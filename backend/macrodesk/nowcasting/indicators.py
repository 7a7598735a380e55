"""The series that a nowcast reads, those that it sets aside, and their outliers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from macrodesk.arrays import Flags, Floats
from macrodesk.errors import counted
from macrodesk.nowcasting.preparation import (
    MEMORIES,
    Choices,
    Preparation,
    follows_yearly_growth,
    prepare_indicator,
    prepare_target,
)
from macrodesk.series.periods import A_YEAR, label_of
from macrodesk.series.series import Series

# In years: the least that an indicator needs, and how far behind the target it may end.
_SHORTEST, _STALE = 3, 0.5
_COPY = 0.999
# In robust standard deviations, unless other series move as unusually.
OUTLIER, _SLIP = 4.0, 4.0


class Indicator(NamedTuple):
    """A monthly or quarterly series under its label. A price that `is_market` moves every day, and
    says little of output."""

    series: Series
    is_market: bool = False


class Observations(NamedTuple):
    """The levels of a quarterly target, and the indicators, as they stood at some time."""

    target: Series
    indicators: Mapping[str, Indicator]

    def earlier(self, months: int, last: int) -> "Observations":
        """As if each series ended so many months sooner, and the target with the quarter `last`."""

        def cut(series: Series) -> Series:
            periods = -(-months * A_YEAR[series.frequency] // 12)
            return series.during(series.start, series.trimmed().stop - periods)

        return Observations(
            self.target.during(self.target.start, last + 1),
            {n: each._replace(series=cut(each.series)) for n, each in self.indicators.items()},
        )


@dataclass(frozen=True)
class Selection:
    """The target, and then each indicator that is used. `start` is the first quarter's ordinal.
    `set_aside` has the reason for each other indicator."""

    start: int
    names: tuple[str, ...]
    preparations: tuple[Preparation, ...]
    is_market: Flags
    set_aside: Mapping[str, str]

    @classmethod
    def of(
        cls, found: Observations, start: int, is_seasonal: bool, chosen: Mapping[str, Choices]
    ) -> Self:
        is_yearly = is_seasonal and any(
            follows_yearly_growth(each.series, found.target) for each in found.indicators.values()
        )
        own = prepare_target(
            found.target, start, MEMORIES[: 1 if is_yearly else None] * is_seasonal
        )
        target = own.standardised(found.target, found.target.stop - start)
        prepared, set_aside = dict[str, Preparation](), dict[str, str]()
        for name, (series, is_market) in found.indicators.items():
            first = start * A_YEAR[series.frequency] // 4
            series = series.during(first - 12, series.stop).trimmed()
            if fault := _fault_of(series, first, found.target.stop):
                set_aside[name] = fault
                continue
            usual = Choices("growth", False) if is_market else Choices()
            pairs = zip(chosen.get(name, usual), usual, strict=True)
            choices = Choices(*(b if a is None else a for a, b in pairs))  # type: ignore[arg-type]
            if (choices.transformation or "").endswith("growth") and (series.values <= 0).any():
                set_aside[name] = "is not always positive, so it has no growth in per cent"
                continue
            prepared[name] = prepare_indicator(series, first, target, choices, is_yearly)
            if prepared[name].scale < 1e-8 * (1 + np.abs(prepared[name].means).max()):
                set_aside[name] = "changes by the same amount every period"
                del prepared[name]
        markets = np.array([False, *(found.indicators[name].is_market for name in prepared)])
        whole = cls(start, ("", *prepared), (own, *prepared.values()), markets, set_aside)
        return whole._without_copies(whole.standardised(found, 3 * len(target) + 6))

    @property
    def is_quarterly(self) -> Flags:
        return np.array([each.year == 4 for each in self.preparations])

    def standardised(self, found: Observations, months: int) -> Floats:
        """`[month, series]`. An indicator that is no longer there has no value."""
        table = np.full((months, len(self.names)), np.nan)
        for i, (name, prepared) in enumerate(zip(self.names, self.preparations, strict=True)):
            if not i or name in found.indicators:
                series, each = (
                    found.indicators[name].series if i else found.target,
                    12 // prepared.year,
                )
                if A_YEAR[series.frequency] == prepared.year:
                    table[each - 1 :: each, i] = prepared.standardised(series, months // each)
        return table

    def period(self, month: int, series: int) -> str:
        if self.is_quarterly[series]:
            return label_of(self.start + month // 3, "quarterly")
        return label_of(3 * self.start + month, "monthly")

    def natural(self, value: float, month: int, series: int) -> float:
        """A standardised value as an adjusted growth rate, change or level."""
        prepared = self.preparations[series]
        place = min(month * prepared.year // 12, len(prepared.means) - 1)
        return float(prepared.means[place] + prepared.scale * value)

    def _without_copies(self, table: Floats) -> Self:
        """Of two that move as one, that which ends later stays, or else the first."""
        is_known, values = 1.0 * np.isfinite(table), np.nan_to_num(table)
        squares, shared = (values**2).T @ is_known, is_known.T @ is_known
        correlations = np.abs(values.T @ values) / np.sqrt(squares * squares.T + 1e-300)
        ends, kept, set_aside = is_known[::-1].argmax(axis=0), list[int](), dict(self.set_aside)
        for i in (1 + np.argsort(ends[1:], kind="stable")).tolist():
            is_same = (correlations[i, kept] > _COPY) & (shared[i, kept] >= 12)
            if is_same.any():
                set_aside[self.names[i]] = f"is a copy of '{self.names[kept[is_same.argmax()]]}'"
            else:
                kept.append(i)
        return replace(self._only([0, *sorted(kept)]), set_aside=set_aside)

    def _only(self, places: Sequence[int]) -> Self:
        return replace(
            self,
            names=tuple(self.names[i] for i in places),
            preparations=tuple(self.preparations[i] for i in places),
            is_market=self.is_market[list(places)],
        )


def without_outliers(table: Floats, is_market: Flags) -> Floats:
    """An indicator's value is cut back where it stands alone. In a month in which, or after which,
    others jump too, it may be as many times larger. The target is left as it is."""
    sizes = np.nan_to_num(np.abs(table[:, 1:]))
    if not sizes.size or sizes.max() <= OUTLIER:
        return table
    # A rebound follows within months. A series cannot vouch for itself.
    padded = np.pad(sizes, ((2, 0), (0, 0)))
    recent = np.max([padded[2:], padded[1:-1], padded[:-2]], axis=0)
    rank = max(sizes.shape[1] // 3, 1)
    ordered = -np.sort(-np.pad(recent, ((0, 0), (0, 1))), axis=1)
    nth, following = ordered[:, [rank - 1]], ordered[:, [rank]]
    others = np.where(recent >= nth, following, nth)
    limits = OUTLIER * np.maximum(others / 2.5, 1.0) ** 2
    # What lies beyond still counts a little, so that every value moves the nowcast.
    cut = np.minimum(sizes, limits + 0.1 * np.log1p(np.maximum(sizes - limits, 0.0)))
    # Far beyond, it is a slip, and says nothing even of the direction.
    cut *= np.minimum(_SLIP * limits / np.maximum(sizes, 1.0), 1.0)
    return np.hstack([table[:, :1], np.sign(table[:, 1:]) * cut])


def _fault_of(series: Series, first: int, quarters: int) -> str:
    """`quarters` is the ordinal after the target's last."""
    year, values = A_YEAR[series.frequency], series.during(first, series.stop).values
    count = int(np.isfinite(np.diff(values)).sum())
    if not series.known():
        return "has no monthly or quarterly value in the sample"
    if count < _SHORTEST * year - 1:
        unit = "month" if year == 12 else "quarter"
        known = counted(int(np.isfinite(values).sum()), unit)
        return f"has {known}, and needs {_SHORTEST * year} in a row"
    if series.stop / year < quarters / 4 - _STALE:
        return f"ends in {series.label(len(series.values) - 1)}"
    recent = values[np.isfinite(values)][-2 * year :]
    return "is constant" if np.ptp(recent) <= 1e-4 * np.abs(recent).max() else ""
