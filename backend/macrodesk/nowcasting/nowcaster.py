"""The factor model and the equations, combined by their past errors."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from macrodesk.arrays import Flags, Floats, Indices
from macrodesk.nowcasting.bridge import WINDOW, Equations, windows_of
from macrodesk.nowcasting.em import estimate_factors
from macrodesk.nowcasting.factor_model import FactorModel
from macrodesk.nowcasting.indicators import OUTLIER, Observations, Selection, without_outliers
from macrodesk.nowcasting.preparation import Choices
from macrodesk.statistical.system import differences, robust_scale

Method = Literal["factor_model", "bridge", "both"]
ACTIVITY, MARKETS = "activity", "markets"
# In quarters: the most that it looks past the target's data, the most whose errors count, and the
# fewest that come before those.
MOST_AHEAD, _REPLAYED, _TRAINING = 3, 40, 10
# A weight is the mean squared error to the power of minus this, for each error that is known.
_SHARPNESS = 0.12
# In standard deviations. The factor model is not estimated on quarters beyond it.
_ORDINARY = 2.5
# A smaller share of the log likelihood no longer moves a nowcast.
_TOLERANCE = 2e-4


class Design(NamedTuple):
    """`blocks` names each block's series, and each block has so many `factors`."""

    method: Method = "both"
    blocks: Mapping[str, Sequence[str]] = {}
    factors: int = 1
    lags: int = 1
    choices: Mapping[str, Choices] = {}


class Replay(NamedTuple):
    """Past `quarters` as they looked with some of their months known: the standardised outturns,
    and what the factor model and each equation made of them."""

    quarters: Indices
    outturns: Floats
    factor_model: Floats
    equations: Floats


@dataclass(frozen=True)
class Nowcaster:
    """Tables are `[month, series]`, standardised, and end with a quarter. `weights` are those of
    the equations among themselves, and `share` is the factor model's."""

    selection: Selection
    design: Design
    blocks: tuple[str, ...]
    factors: FactorModel
    equations: Equations
    weights: Floats = field(default_factory=lambda: np.zeros(0))
    share: float = 0.5

    @classmethod
    def estimated(cls, found: Observations, start: int, is_seasonal: bool, design: Design) -> Self:
        selection = Selection.of(found, start, is_seasonal, design.choices)
        table = table_of(selection, found)
        blocks, loads = _blocks_of(selection, design)
        order = np.repeat(np.arange(len(blocks)), design.factors).tolist()
        ordinary = np.where(np.abs(table) > OUTLIER, np.nan, table)
        is_quarterly = selection.is_quarterly
        factors = estimate_factors(
            ordinary, is_quarterly, loads[:, order], order, design.lags, _TOLERANCE, 50
        )
        made = cls(
            selection, design, blocks, factors.model, Equations.estimated(table, is_quarterly)
        )
        return made._weighed(table)

    def expected(self, table: Floats) -> tuple[Floats, Floats]:
        """The table with its gaps filled: by the factor model, and by the equations."""
        by_factors = np.where(np.isnan(table), self.factors.expected(_for_factors(table)), table)
        filled = self.equations.filled(table[None])[0]
        filled[:, 0] = np.nan_to_num(self._by_equations(table))
        return by_factors, filled

    def projector(self, table: Floats, first: int) -> Callable[[Floats, Floats], Floats]:
        """A function that gives the target by quarter, from a table for the factor model and one
        for the equations. Those must be this `table` before the month `first`."""
        project = self.factors.projector(_for_factors(table), 0)
        first = min(first, 3 * last_quarter(table) + 3) // 3 * 3

        def target(for_factors: Floats, for_equations: Floats) -> Floats:
            by_factors = np.zeros(len(for_factors) // 3)
            by_factors[first // 3 :] = project(_for_factors(for_factors), first)[2::3]
            by_factors = np.where(np.isnan(known := for_factors[2::3, 0]), by_factors, known)
            return self._mixed(by_factors, np.nan_to_num(self._by_equations(for_equations)[2::3]))

        return target

    def target(self, table: Floats) -> Floats:
        return self.projector(table, len(table))(table, table)

    def replayed(self, table: Floats, is_known: Flags) -> Replay:
        """`is_known[month, series]` is the pattern of the last months, which end with a quarter."""
        outturns, span = table[2::3, 0], len(is_known)
        quarters = np.flatnonzero(np.isfinite(outturns))[_TRAINING:][-_REPLAYED:]
        project, by_factors = self.factors.projector(seen := _for_factors(table), 0), []
        for stop in 3 * quarters + 3:
            then = seen[:stop].copy()
            then[-span:][~is_known] = np.nan
            by_factors.append(project(then, stop - span)[-1])
        windows = windows_of(table)[quarters].copy()
        windows[:, -span:][:, ~is_known] = np.nan
        # With the target's last quarter unknown too, so is what that would have taught.
        behind = int((~is_known[2::3, 0]).sum()) - 1
        by_equations = self.equations.predicted(windows, quarters - behind)
        return Replay(quarters, outturns[quarters], np.array(by_factors), by_equations)

    def errors(self, replay: Replay) -> Floats:
        return replay.outturns - self._mixed(replay.factor_model, replay.equations @ self.weights)

    def shares(self, by_equations: Floats) -> Floats:
        """The factor model's. Beside the equations, it gives way in an extraordinary quarter."""
        excess = np.maximum(np.abs(by_equations) / _ORDINARY, 1.0)
        return np.asarray(self.share / excess ** (2 * (self.design.method == "both")))

    def _mixed(self, by_factors: Floats, by_equations: Floats) -> Floats:
        return by_equations + self.shares(by_equations) * (by_factors - by_equations)

    def _by_equations(self, table: Floats) -> Floats:
        """The target's column, with the quarters after its last value filled in."""
        column = table[:, 0].copy()
        for quarter in range(last_quarter(table) + 1, len(table) // 3):
            stop = 3 * quarter + 3
            window = table[stop - WINDOW : stop].copy()
            window[:, 0] = column[stop - WINDOW : stop]
            column[stop - 1] = self.equations.predicted(window[None], [quarter])[0] @ self.weights
        return column

    def _weighed(self, table: Floats) -> Self:
        """By the errors with one, two and three of a quarter's months known."""
        replays = [self.replayed(table, stage_of(months, table.shape[1])) for months in (1, 2, 3)]
        _, outturns, by_factors, by_equations = map(np.concatenate, zip(*replays, strict=True))
        weights = _weights(outturns[:, None] - by_equations)
        both = outturns[:, None] - np.column_stack([by_factors, by_equations @ weights])
        shares = {"factor_model": 1.0, "bridge": 0.0, "both": _weights(both, _SHARPNESS / 2)[0]}
        return replace(self, weights=weights, share=float(shares[self.design.method]))


@dataclass(frozen=True)
class Reading:
    """A nowcaster on some data, as far as the last quarter of `months`."""

    nowcaster: Nowcaster
    found: Observations
    months: int = 0

    @cached_property
    def raw(self) -> Floats:
        selection = self.nowcaster.selection
        return selection.standardised(self.found, self.months or months_of(selection, self.found))

    @cached_property
    def table(self) -> Floats:
        return without_outliers(self.raw, self.nowcaster.selection.is_market)

    @cached_property
    def open_quarters(self) -> Indices:
        return np.arange(last_quarter(self.table) + 1, len(self.table) // 3)

    @property
    def period(self) -> int:
        """The ordinal of the next quarter to be published."""
        return self.nowcaster.selection.start + int(self.open_quarters[0])

    @property
    def quarters_begun(self) -> int:
        """How many of the open quarters have a month of activity."""
        return sum(self.months_known(quarter) > 0 for quarter in self.open_quarters)

    @cached_property
    def target(self) -> Floats:
        return self.nowcaster.target(self.table)

    def changes(self, target: Floats) -> Floats:
        """From the standardised target to each quarter's change in 100 times its log."""
        prepared, count = self.nowcaster.selection.preparations[0], len(target)
        return prepared.scale * target + prepared.seasonal_part(count) + prepared.usual(count)

    def levels(self, target: Floats) -> Floats:
        """100 times the log by quarter: the data, and after it the changes that `target` gives."""
        start = self.nowcaster.selection.start
        levels = 100 * np.log(self.found.target.over(start, start + len(target)))
        known = np.flatnonzero(np.isfinite(levels))
        levels = np.interp(np.arange(len(target)), known, levels[known])
        levels[known[-1] + 1 :] += self.changes(target)[known[-1] + 1 :].cumsum()
        return np.asarray(levels)

    def growth(self, target: Floats) -> Floats:
        """By quarter, in per cent on a year earlier."""
        return 100 * np.expm1(differences(self.levels(target), 4) / 100)

    def pattern(self, quarter: int) -> Flags:
        """Which of the last months up to this quarter's end are known."""
        is_known = np.isfinite(self.table[: 3 * quarter + 3])
        ends = len(is_known) - is_known[::-1].argmax(axis=0)
        return np.asarray(np.arange(len(is_known))[-9:, None] < ends * is_known.any(axis=0))

    @cached_property
    def replays(self) -> list[Replay]:
        """For each open quarter, the past at the same point."""
        return [self.nowcaster.replayed(self.table, self.pattern(q)) for q in self.open_quarters]

    @cached_property
    def deviations(self) -> Floats:
        """Of each open quarter's change. It grows with a nowcast that is far from the usual, and
        when several indicators have jumped of late."""
        usual = np.array([ordinary_size(self.nowcaster.errors(each)) for each in self.replays])
        recent = np.nan_to_num(self.target[self.open_quarters[0] - 2 :]) ** 2
        unusual = np.convolve(np.maximum(recent - 4, 0), [0.16, 0.05, 0.02], "valid")
        months = np.nan_to_num(self.raw[3 * self.open_quarters[0] - 1 :, 1:])
        jumps = np.sort(np.pad(np.abs(months).max(axis=0), (2, 0)))
        unusual += (0.3 * max(jumps[-2] - OUTLIER, 0.0)) ** 2
        return np.asarray(
            self.nowcaster.selection.preparations[0].scale * np.sqrt(usual**2 + unusual)
        )

    def months_known(self, quarter: int) -> int:
        """By the activity indicator that has most."""
        own = ~self.nowcaster.selection.is_market
        is_known = np.isfinite(self.table[3 * quarter : 3 * quarter + 3, own][:, 1:])
        return int((is_known.any(axis=1) * np.arange(1, 4)).max())


def months_of(selection: Selection, found: Observations) -> int:
    """To the end of the last quarter of which some activity is known, and at least one past the
    target's data."""
    known = found.target.trimmed().stop - selection.start
    ends = [
        -(-4 * found.indicators[name].series.trimmed().stop // prepared.year) - selection.start
        for name, prepared in zip(selection.names, selection.preparations, strict=True)
        if name in found.indicators and not found.indicators[name].is_market
    ]
    return 3 * min(max([known + 1, *ends]), known + MOST_AHEAD)


def table_of(selection: Selection, found: Observations) -> Floats:
    table = selection.standardised(found, months_of(selection, found))
    return without_outliers(table, selection.is_market)


def last_quarter(table: Floats) -> int:
    """The last in which the target is known."""
    return len(table) // 3 - 1 - int(np.isfinite(table[::-3, 0]).argmax())


def stage_of(months: int, width: int) -> Flags:
    """The pattern of a quarter of which so many months are known, and not the target."""
    is_known = np.repeat(np.arange(3)[:, None] < months, width, axis=1)
    is_known[:, 0] = False
    return is_known


def ordinary_size(errors: Floats) -> float:
    """The root mean square, in which a crisis counts as no more than a large error."""
    if len(errors) < 4:
        return 1.0
    reach, weights = 2.5 * robust_scale(errors), 0.5 ** (np.arange(len(errors))[::-1] / 20)
    squares = np.average(errors.clip(-reach, reach) ** 2, weights=weights)
    return float(np.sqrt(squares * (1 + 4 / len(errors))))


def _weights(errors: Floats, sharpness: float = _SHARPNESS) -> Floats:
    """By the columns' squared errors, which beyond the usual range count only in proportion."""
    if not len(errors):
        return np.full(errors.shape[1], 1 / errors.shape[1])
    sizes = np.abs(errors)
    losses = np.where(sizes < 2, sizes**2, 4 * sizes - 4).mean(axis=0) + 1e-9
    weights = (losses / losses.min()) ** -(sharpness * len(errors))
    return np.asarray(weights / weights.sum())


def _for_factors(table: Floats) -> Floats:
    """A collapse in the target says little of the next quarter's own part."""
    kept = table.copy()
    kept[np.abs(table[:, 0]) > OUTLIER, 0] = np.nan
    return kept


def _blocks_of(selection: Selection, design: Design) -> tuple[tuple[str, ...], Flags]:
    """With `[series, block]`. The target is in every block. By default the markets have one, which
    activity loads on too."""
    names, is_market = np.array(selection.names), selection.is_market
    blocks = {block: np.isin(names, list(own)) for block, own in design.blocks.items()}
    is_left = ~np.any([names == "", *blocks.values()], axis=0)
    blocks.setdefault(ACTIVITY, is_left & ~is_market)
    blocks.setdefault(MARKETS, is_left * (is_left & is_market).any())
    used = {name: own for name, own in blocks.items() if own.any()} or {ACTIVITY: is_left}
    return tuple(used), np.column_stack([own | (names == "") for own in used.values()])
