"""A panel's series at one frequency, and the estimation of equations on them."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.time_series.panel import Panel
from macrodesk.nowcasting.nowcaster import Nowcaster, Reading
from macrodesk.statistical.arima import NAMES, ArimaEquation, sample_arima
from macrodesk.statistical.components import ComponentsEquation, Regression
from macrodesk.statistical.system import System, Term, Variable, differences, robust_scale

# As a regressor, a change counts for at most so many standard deviations from its neighbours.
OUTLIER = 2.5
# A large move in these is a real one, and has its full effect.
MARKETS = ("brent", "food_price_index", "exchange_rate", "policy_rate", "fed_funds_rate")

Sampled = ComponentsEquation | ArimaEquation


@dataclass(frozen=True)
class Sampler:
    """Each equation has a seed of its own, so that two families agree on one that they share.

    With `fixed` draws of an equation's parameters, only its states are drawn. `shared` keeps the
    equations that have been sampled on this panel, for the other members of a pool. `nowcasters`,
    by role, are estimated already, and `readings` keeps the nowcasts that have been made.
    """

    draws: int
    seed: int
    fixed: Mapping[str, Floats] = field(default_factory=dict)
    shared: dict[tuple[object, ...], Sampled] = field(default_factory=dict)
    nowcasters: Mapping[str, Nowcaster] = field(default_factory=dict)
    readings: dict[tuple[str, str], Reading] = field(default_factory=dict)

    def random(self, key: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(key.encode())])

    def fixed_for(self, key: str, width: int) -> Floats | None:
        found = self.fixed.get(key)
        return found if found is not None and found.shape[1] == width else None


class Block:
    """Equations are added in the order in which they are solved."""

    def __init__(self, panel: Panel, year: int, sampler: Sampler) -> None:
        self.panel, self.year, self._sampler = panel, year, sampler
        self.series = panel.months if year == 12 else panel.quarters
        self.variables: dict[str, Variable] = {}
        self.equations: dict[str, Sampled] = {}
        self.drifts: dict[str, Floats] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.series

    @property
    def system(self) -> System:
        return System(self.variables, self.equations, self.drifts)

    def key(self, name: str) -> str:
        return f"{name}_{self.year}"

    def take(self, *names: str, lag: int = 1) -> None:
        """Makes these series variables, where the panel has them."""
        for name in (name for name in names if name in self):
            levels = filled(self.series[name], self.year if self.is_seasonal(name) else 1)
            changes, seasons, bounds = differences(levels, lag), np.zeros(1), (-np.inf, np.inf)
            if lag == 1 and self.is_seasonal(name):
                changes = changes - (pattern := seasonal_pattern(changes, self.year))
                seasons = np.roll(pattern[-self.year :], len(pattern))
            if name not in MARKETS:
                low, high = usual_range(changes, self.year)
                changes, bounds = changes.clip(low, high), (low[-1], high[-1])
            changes = np.nan_to_num(changes, nan=0.0 if name in MARKETS else np.nanmedian(changes))
            self.variables[name] = Variable(levels, changes, lag, seasons, bounds)

    def is_seasonal(self, name: str) -> bool:
        return name == "cpi" or name in self.panel.unadjusted

    def changes(self, name: str) -> Floats:
        return differences(self.series[name], self.variables[name].lag)

    def terms(self, *terms: Term) -> list[Term]:
        """Those whose series are variables here."""
        return [term for term in terms if term.series in self.variables]

    def add(self, name: str, regression: Regression) -> None:
        sampler, key = self._sampler, self.key(name)
        fixed = sampler.fixed_for(key, len(regression.names))
        same = key, regression.constant, *regression.terms, *regression.components
        if same not in sampler.shared:
            random = sampler.random(key)
            sampler.shared[same] = regression.sample(self.variables, sampler.draws, random, fixed)
        self.equations[name] = sampler.shared[same]

    def add_arima(self, name: str) -> None:
        sampler, key = self._sampler, self.key(name)
        self.take(name)
        if (key,) not in sampler.shared:
            seasons, fixed = (
                self.year if self.is_seasonal(name) else 1,
                sampler.fixed_for(key, len(NAMES)),
            )
            sampler.shared[key,] = sample_arima(
                self.changes(name), seasons, self.year, sampler.draws, sampler.random(key), fixed
            )
        self.equations[name] = equation = sampler.shared[key,]
        if name != "cpi" and isinstance(equation, ArimaEquation):
            self.equations[name] = replace(equation, is_ordinary=True)

    def lags(self, series: str, first: int, last: int, mean: float, deviation: float) -> Term:
        """A term over the lags of the quarters `first` to `last`."""
        each = self.year // 4
        return Term(series, first * each, last * each + each - 1, mean, deviation)


def filled(levels: Floats, season: int) -> Floats:
    """A gap takes the change on a year earlier from either side of it, or else a straight line."""
    levels, places = levels.copy(), np.arange(len(levels))
    first = int(np.isfinite(levels).argmax())
    yearly = differences(levels, season) if season > 1 else np.full(len(levels), np.nan)
    has_year, known = np.isfinite(yearly), np.isfinite(levels)
    line = np.interp(places, places[known], levels[known])
    for t in np.flatnonzero(~known[first:]) + first:
        if has_year.any() and t - season >= first:
            levels[t] = levels[t - season] + np.interp(t, places[has_year], yearly[has_year])
        else:
            levels[t] = line[t]
    return levels


def seasonal_pattern(changes: Floats, year: int) -> Floats:
    """Each season's median gap from the mean of the year around it, over seven years."""
    known = np.nan_to_num(changes, nan=np.nanmedian(changes))
    padded = np.concatenate([known[:year], known, known[-year:]])
    means = np.convolve(padded, np.convolve(np.ones(year), [0.5, 0.5]) / year, "same")
    gaps, pattern = known - means[year : year + len(known)], np.zeros(len(known))
    for season in range(year):
        pattern[season::year] = _running_median(gaps[season::year], 7)
    return pattern


def usual_range(changes: Floats, year: int) -> tuple[Floats, Floats]:
    known = np.nan_to_num(changes, nan=np.nanmedian(changes))
    centre = _running_median(known, 2 * year + 1)
    reach = OUTLIER * robust_scale((changes - centre)[-12 * year :])
    return centre - reach, centre + reach


def _running_median(values: Floats, width: int) -> Floats:
    """Near an end, the window keeps its width and is no longer centred."""
    width = min(width, len(values))
    medians = np.median(np.lib.stride_tricks.sliding_window_view(values, width), axis=1)
    return np.asarray(medians[(np.arange(len(values)) - width // 2).clip(0, len(medians) - 1)])
