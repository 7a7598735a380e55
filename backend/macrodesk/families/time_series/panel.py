"""A country's series by role, in quarters and in months, as the equations take them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.country.definition import Regime
from macrodesk.country.values import regime_of
from macrodesk.nowcasting.indicators import Indicator
from macrodesk.series.series import Series

RATES = ("policy_rate", "fed_funds_rate")


@dataclass(frozen=True)
class Panel:
    """Each array starts with the sample, and ends with its series' last value. A gap is NaN.

    Values are 100 times logs, but for `RATES`. They may run past the sample's `past` quarters.
    `futures` is the oil price's curve, and `further` has any other series that a family asks for,
    both by month. `start` is the ordinal of the first quarter. `nowcast_inputs` are as published.
    """

    past: int
    quarters: Mapping[str, Floats]
    months: Mapping[str, Floats] = field(default_factory=dict)
    indicators: Mapping[str, Floats] = field(default_factory=dict)
    unadjusted: frozenset[str] = frozenset()
    futures: Floats | None = None
    regime: Regime | None = None
    inflation_target: float | None = None
    start: int = 0
    further: Mapping[str, Floats] = field(default_factory=dict)
    nowcast_inputs: Mapping[str, Indicator] = field(default_factory=dict)

    def earlier(self, steps: int) -> Self:
        """As it stood so many quarters ago, if each series was as far behind or ahead as now.

        No series gets a whole quarter past the origin, nor the bank's present curve or policy.
        """

        def cut(arrays: Mapping[str, Floats], each: int) -> dict[str, Floats]:
            most = each * (self.past + 1) - 1
            kept = {n: v[: max(min(len(v), most) - each * steps, 0)] for n, v in arrays.items()}
            return {
                n: trimmed(v) for n, v in kept.items() if np.isfinite(np.diff(v)).sum() >= 10 * each
            }

        def cut_back(series: Series) -> Series:
            each = 3 if series.frequency == "monthly" else 1
            stop = min(series.stop, each * (self.start + self.past + 1))
            return series.during(series.start, stop - each * steps)

        quarters = cut(self.quarters, 1)
        months = {n: v for n, v in cut(self.months, 3).items() if n in quarters}
        return replace(
            self,
            past=self.past - steps,
            quarters=quarters,
            months={n: v for n, v in months.items() if len(v) >= 3 * len(quarters[n]) - 2},
            indicators=cut(self.indicators, 3),
            further=cut(self.further, 3),
            nowcast_inputs={
                n: each._replace(series=cut_back(each.series))
                for n, each in self.nowcast_inputs.items()
            },
            futures=None,
            regime=None,
            inflation_target=None,
        )

    def equals(self, other: "Panel") -> bool:
        def contents(panel: Panel) -> list[object]:
            inputs = {name: each.series.values for name, each in panel.nowcast_inputs.items()}
            groups = panel.quarters, panel.months, panel.indicators, panel.further, inputs
            curve = None if panel.futures is None else panel.futures.tobytes()
            return [panel.past, curve, *({n: v.tobytes() for n, v in g.items()} for g in groups)]

        return contents(self) == contents(other)

    def is_part_of(self, other: "Panel") -> bool:
        """Whether it has some of the other's series, as they are there, under the same policy."""
        mine, theirs = (
            {**self.quarters},
            {n: other.quarters.get(n, np.zeros(0)) for n in self.quarters},
        )
        is_same = all(np.array_equal(mine[n], theirs[n], equal_nan=True) for n in mine)
        return is_same and (self.regime, self.inflation_target) == (
            other.regime,
            other.inflation_target,
        )

    @property
    def regime_in_force(self) -> Regime:
        if self.regime or "exchange_rate" not in self.quarters:
            return self.regime or "float"
        if "exchange_rate" in self.months:
            return regime_of(self.months["exchange_rate"], 12)
        return regime_of(self.quarters["exchange_rate"], 4)


def trimmed(values: Floats) -> Floats:
    return values[: np.flatnonzero(np.isfinite(values))[-1] + 1]


def quarterly_mean(months: Floats, name: str) -> Floats:
    """`[..., quarter]` from `[..., month]`: the mean of the levels, and not of their logs."""
    by_quarter = months.reshape(*months.shape[:-1], -1, 3)
    if name in RATES:
        return np.asarray(by_quarter.mean(axis=-1))
    top = by_quarter.max(axis=-1)
    return np.asarray(top + 100 * np.log(np.exp((by_quarter - top[..., None]) / 100).mean(axis=-1)))
