"""A family's monthly and quarterly equations, simulated together by quarter."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.time_series.block import Block, Sampled, filled
from macrodesk.families.time_series.nowcasts import drawn_levels
from macrodesk.families.time_series.panel import quarterly_mean
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.statistical.system import Paths

# In quarters, with room to spare.
_LONGEST_LAG = 8


@dataclass(frozen=True)
class Systems:
    """A series that is in both follows its months through the first quarter that is not wholly
    known, and its quarterly equation afterwards. Oil follows its months throughout, as do world
    food and the exchange rate if oil does, since they move with it.

    Output follows its `nowcasts` in the quarters that have begun or, if it is to `always_nowcast`,
    in at least one. `components` has the weight and the expected months of each part of prices.
    """

    monthly: Block
    quarterly: Block
    nowcasts: Mapping[str, Reading] = field(default_factory=dict)
    always_nowcast: bool = False
    components: Mapping[str, tuple[float, Floats]] = field(default_factory=dict)

    def nowcast_quarters(self, role: str) -> int:
        reading = self.nowcasts.get(role)
        return max(reading.quarters_begun, int(self.always_nowcast)) if reading else 0

    @property
    def equations(self) -> dict[str, Sampled]:
        blocks = self.monthly, self.quarterly
        return {block.key(n): each for block in blocks for n, each in block.equations.items()}

    def block_of(self, name: str) -> Block:
        return self.quarterly if name in self.quarterly.equations else self.monthly

    def simulate(self, stop: int, places: Floats, random: np.random.Generator | None) -> Paths:
        """Quarterly levels and shocks up to the quarter `stop`. The shocks start only of late."""
        panel, levels, shocks, given = self.quarterly.panel, {}, {}, {}
        start = max(min(stop, *map(len, panel.quarters.values())) - _LONGEST_LAG, 0)
        if self.monthly.equations:
            months = self.monthly.system.simulate(3 * stop, places, random, start=3 * start)
            for name, path in months.levels.items():
                levels[name] = self._by_quarter(name, path, start)
                steps = months.shocks[name].cumsum(axis=1).reshape(len(path), -1, 3).mean(axis=-1)
                shocks[name] = np.diff(steps, prepend=0.0)
                last = stop if self._follows_months(name) else len(panel.months[name]) // 3 + 1
                given[name] = np.where(np.arange(start, stop) < last, levels[name], np.nan)
        for role in (role for role in self.quarterly.equations if self.nowcast_quarters(role)):
            count = self.nowcast_quarters(role)
            given[role] = drawn_levels(self.nowcasts[role], count, stop, len(places), random)[
                :, start:
            ]
        if self.quarterly.equations:
            quarters = self.quarterly.system.simulate(stop, places, random, given, start)
            levels, shocks = levels | quarters.levels, shocks | quarters.shocks
        for name, path in levels.items():
            earlier = filled(panel.quarters[name], 4)[:start]
            levels[name] = np.hstack([np.broadcast_to(earlier, (len(path), start)), path])
        return Paths(levels, shocks)

    def responses(self, name: str, horizon: int, places: Floats) -> dict[str, Floats]:
        """Each series' `[draw, quarter]` after a shock that raises the mean of `name` in the first
        quarter by one."""
        system, each = (block := self.block_of(name)).system, block.year // 4
        impulse = block.equations[name].impulse(system.draws_of(name, places), each * horizon)
        effects = system.effects({name: impulse}, places)
        means = {n: e.reshape(-1, horizon, each).mean(axis=-1) for n, e in effects.items()}
        return {n: path / means[name][:, :1] for n, path in means.items()}

    def past_shocks(self, name: str) -> Floats:
        """By quarter, in the sense of `responses`."""
        block = self.block_of(name)
        shocks, each = block.system.residuals(name), block.year // 4
        steps = np.nan_to_num(shocks[: len(shocks) // each * each]).cumsum().reshape(-1, each)
        return np.where(
            np.isnan(shocks[each - 1 :: each]), np.nan, np.diff(steps.mean(axis=1), prepend=0.0)
        )

    def _follows_months(self, name: str) -> bool:
        has_oil = "brent" in self.monthly or "brent" not in self.quarterly
        return has_oil and name in ("brent", "food_price_index", "exchange_rate")

    def _by_quarter(self, name: str, months: Floats, start: int) -> Floats:
        """The published quarters stand, and the months go on from the last of them. Prices go on
        from a year earlier, as the seasons of their months may not be those of their quarters."""
        known = filled(self.quarterly.panel.quarters[name], 4)[start:][: months.shape[1] // 3]
        levels, lag = quarterly_mean(months, name), 4 if name == "cpi" else 1
        gaps = np.nan_to_num(known[-lag:] - levels[:, len(known) - lag : len(known)])
        onward = levels[:, len(known) :] + gaps[:, np.arange(levels.shape[1] - len(known)) % lag]
        return np.hstack([np.tile(known, (len(months), 1)), onward])
