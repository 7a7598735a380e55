"""From a recipe and its data to a panel, with what its reader must be told of that data."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.country.recipes import MONTHLY
from macrodesk.country.roles import FUTURES, NEEDED, ROLES
from macrodesk.country.values import breaks_in, has_seasons
from macrodesk.errors import DataError, counted, listed
from macrodesk.families.time_series.nowcasts import indicators_of
from macrodesk.families.time_series.panel import RATES, Panel, trimmed
from macrodesk.series.conversions import aggregate
from macrodesk.series.databank import Databank
from macrodesk.series.maker import Maker
from macrodesk.series.periods import label_of
from macrodesk.series.recipe import Recipe
from macrodesk.series.series import Series
from macrodesk.statistical.system import differences

FEWEST_QUARTERS = 12
_FEWEST_MONTHS = 30
# A series that is not needed is left out once it is so many quarters behind those that are.
_STALE = 4
# No more of the future is read than a forecast could cover.
_MOST_AHEAD = 60


class PanelReader:
    """With `reads_on`, it takes whatever is known past the sample too."""

    def __init__(
        self,
        recipe: Recipe,
        data: Databank,
        sample: pd.PeriodIndex,
        reads_on: bool,
        accept_jumps: bool,
    ) -> None:
        self._recipe, self._sample, self._reads_on = recipe, sample, reads_on
        self._accept_jumps = accept_jumps
        self._maker = Maker(recipe, data, None if reads_on else sample[-1])
        self.warnings: list[str] = []
        self.facts: list[str] = []

    def panel(self, further: Sequence[str] = ()) -> Panel:
        quarters = {role: self._quarters(role) for role in self._recipe.observables}
        main = [role for role in NEEDED if role in quarters] or ["real_non_oil_gdp"]
        edge = min(len(quarters[role]) for role in main)
        for role in list(quarters):
            if fault := self._fault_of(role, quarters[role], edge, role in main):
                if role in main:
                    raise DataError(fault)
                self.warnings.append(f"{fault.split('. ')[0]}, so it is left out.")
                del quarters[role]
        months = {
            role: self._months(role)
            for role in quarters
            if ROLES.get(role, ROLES["real_gdp"]).kind != "flow"
        }
        months = {r: v for r, v in months.items() if _reaches(v, quarters[r])}
        indicators = {"industrial_production": _adjusted(self._months("industrial_production"))}
        for role, values in quarters.items():
            self._remark_on(role, values, months.get(role))
        return Panel(
            past=len(self._sample),
            quarters=quarters,
            months=months,
            indicators={
                n: v for n, v in indicators.items() if np.isfinite(v).sum() >= _FEWEST_MONTHS
            },
            start=self._sample[0].ordinal,
            further={
                role: values
                for role in further
                if np.isfinite(values := self._months(role)).sum() >= _FEWEST_MONTHS
            },
            nowcast_inputs=indicators_of(self._recipe, self._maker),
            futures=self._futures(months.get("brent", np.repeat(quarters.get("brent", []), 3))),
        )

    def _label(self, role: str) -> str:
        return f"{self._recipe.observables[role].label or role} ({role})"

    def _quarters(self, role: str) -> Floats:
        try:
            series = self._maker.observable(role, None)[-1].series
        except DataError:
            if role in NEEDED:
                raise
            return np.zeros(0)
        first = self._sample[0].ordinal
        series = series.during(first, self._sample[-1].ordinal + 1 + _MOST_AHEAD)
        for place in () if self._accept_jumps else breaks_in(series, role)[:1]:
            before = series.values[max(t for t in series.known() if t < place)]
            raise DataError(
                f"{self._label(role)} goes from {before:.5g} to {series.values[place]:.5g} in "
                f"{series.label(place)}, as if to another base or unit. Save the country again, "
                "and link it there or accept the jump as real."
            )
        return self._in_model_units(role, series, first)

    def _months(self, role: str) -> Floats:
        if role + MONTHLY not in self._recipe.series:
            return np.zeros(0)
        try:
            series = self._maker.series(role + MONTHLY)[-1].series
        except DataError:
            return np.zeros(0)
        first = 3 * self._sample[0].ordinal
        series = series.during(first, first + 3 * (len(self._sample) + _MOST_AHEAD))
        return (
            self._in_model_units(role, series, first)
            if series.frequency == "monthly"
            else np.zeros(0)
        )

    def _in_model_units(self, role: str, series: Series, first: int) -> Floats:
        if not series.known():
            return np.zeros(0)
        values = trimmed(series.over(first, series.stop))
        if role in RATES:
            return values
        for place in np.flatnonzero(values <= 0)[:1]:
            raise DataError(
                f"The series for {role} is {values[place]:g} in "
                f"{label_of(first + place, series.frequency)}, and must be a positive level. If it "
                "is a change in per cent, say so in its form."
            )
        return 100 * np.log(values)

    def _futures(self, spot: Floats) -> Floats | None:
        if FUTURES not in self._recipe.series or not (self._reads_on and len(spot)):
            return None
        series, first = self._maker.series(FUTURES)[-1].series, 3 * self._sample[0].ordinal
        if series.frequency == "quarterly":
            series = Series(FUTURES, "monthly", 3 * series.start, np.repeat(series.values, 3))
        curve = self._in_model_units(
            FUTURES,
            aggregate(series, "monthly", "mean").during(first, first + len(spot) + 3 * _MOST_AHEAD),
            first,
        )
        if len(curve) > len(spot):
            return curve
        self.warnings.append(
            "The futures curve ends before the oil price's own data, so it is not used."
        )
        return None

    def _fault_of(self, role: str, values: Floats, edge: int, is_main: bool) -> str:
        count = int(np.isfinite(values[: len(self._sample)]).sum())
        if (
            count < FEWEST_QUARTERS
            or np.isfinite(values[4:] - values[:-4]).sum() < FEWEST_QUARTERS // 2
        ):
            return (
                f"{self._label(role)} has {counted(count, 'quarter')} in the sample, and the model "
                f"needs {FEWEST_QUARTERS} with few gaps. Give a longer series."
            )
        if is_main and not np.ptp(values[np.isfinite(values)]):
            return f"{self._label(role)} never changes. Check that the right series has this role."
        if len(values) < edge - _STALE:
            return f"{self._label(role)} ends in {self._sample[len(values) - 1]}"
        return ""

    def _remark_on(self, role: str, quarters: Floats, months: Floats | None) -> None:
        first, label = self._sample[0].ordinal, self._recipe.observables[role].label or role
        start = int(np.isfinite(quarters).argmax())
        gaps = [
            label_of(first + t, "quarterly")
            for t in np.flatnonzero(np.isnan(quarters))
            if t > start
        ]
        if gaps and np.isnan(quarters[-4:]).any():
            self.warnings.append(
                f"{label} has no value in {listed(gaps[-4:])}. Its growth a year later builds on "
                "an interpolated one."
            )
        if (behind := len(self._sample) - len(quarters)) > 2 and role in (*NEEDED, "brent"):
            self.warnings.append(
                f"{label} ends in {self._sample[len(quarters) - 1]}, {behind} quarters before the "
                "other data. Its forecast starts there, so bring it up to date."
            )
        if months is not None and len(months) > 3 * len(self._sample):
            self.facts.append(f"{label} to {label_of(3 * first + len(months) - 1, 'monthly')}")


def _adjusted(months: Floats) -> Floats:
    """An indicator with seasons is taken as its change on a year earlier, which has none."""
    if len(months) and has_seasons(Series("", "monthly", 0, np.exp(months / 100))):
        return differences(months, 12)
    return months


def _reaches(months: Floats, quarters: Floats) -> bool:
    """Whether there are enough months, and they cover the last quarter."""
    last = months[3 * len(quarters) - 3 : 3 * len(quarters)]
    return bool(
        len(last) == 3
        and np.isfinite(last).any()
        and np.isfinite(np.diff(months)).sum() >= _FEWEST_MONTHS
    )
