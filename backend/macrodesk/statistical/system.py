"""Equations in the changes of several series, simulated one after another in each period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from macrodesk.arrays import Floats, Indices


class Term(NamedTuple):
    """A regressor: the mean change of `series` over the lags `first` to `last`, less `centre`.

    Its coefficient, which is the effect over all those lags, has a normal prior.
    """

    series: str
    first: int
    last: int
    mean: float = 0.0
    deviation: float = 0.1
    centre: float = 0.0

    @property
    def name(self) -> str:
        lags = f"{-self.first}" + f" to {-self.last}" * (self.last > self.first)
        return self.series if not self.last else f"{self.series}({lags})"


class Variable(NamedTuple):
    """`levels` are 100 times logs, or a rate, up to the last known period and with no gap inside.

    `changes` are over `lag` periods, as regressors see them: with gaps filled, less the seasonal
    pattern, and with outliers cut. In the future that is the pattern `seasons`, by the period's
    place in the year, and a cut at `bounds`.
    """

    levels: Floats
    changes: Floats
    lag: int = 1
    seasons: Floats = np.zeros(1)
    bounds: tuple[float, float] = (-np.inf, np.inf)


class Equation(Protocol):
    """change[t] = terms @ coefficients + drive[t], with a row of coefficients for each draw."""

    @property
    def terms(self) -> Sequence[Term]: ...
    @property
    def coefficients(self) -> Floats: ...

    def future(
        self, chosen: Indices, periods: int, random: np.random.Generator | None
    ) -> tuple[Floats, Floats]:
        """The `[draw, period]` of the drive after the last known period, and of its shocks."""

    def impulse(self, chosen: Indices, periods: int) -> Floats:
        """The drive's `[draw, period]` after a shock of one."""

    def past_drive(self) -> Floats:
        """By period, the part of it that was no shock: the mean, the trend and the seasons."""


class Paths(NamedTuple):
    """By series, `[draw, period]`. `shocks` are those past each series' last known period."""

    levels: dict[str, Floats]
    shocks: dict[str, Floats]


@dataclass(frozen=True)
class System:
    """A term with no lag may name only an earlier series, so each period solves in order."""

    variables: Mapping[str, Variable]
    equations: Mapping[str, Equation]
    # Added to a series' changes past its last known period, as by a futures curve.
    drifts: Mapping[str, Floats] = field(default_factory=dict)

    def draws_of(self, name: str, places: Floats) -> Indices:
        """`places`, from 0 up to 1, say where among its draws each path takes its parameters."""
        return (places * len(self.equations[name].coefficients)).astype(np.int64)

    def simulate(
        self,
        stop: int,
        places: Floats,
        random: np.random.Generator | None,
        given: Mapping[str, Floats] | None = None,
        start: int = 0,
    ) -> Paths:
        """For the periods from `start`, which must leave room for every lag, up to `stop`. With no
        `random` there are no shocks.

        `given[series][draw, period]` are levels from elsewhere, which hold where they are not NaN.
        """
        levels, changes, drives, shocks, slopes, known = {}, {}, {}, {}, {}, {}
        periods = stop - start
        for name, equation in self.equations.items():
            variable, chosen = self.variables[name], self.draws_of(name, places)
            known[name] = past = min(len(variable.levels), stop) - start
            levels[name], changes[name] = np.zeros((2, periods, len(places)))
            levels[name][:past] = variable.levels[start:stop, None]
            changes[name][:past] = variable.changes[start:stop, None]
            drive, shock = equation.future(chosen, periods - past, random)
            if name in self.drifts:
                drive = drive + np.pad(self.drifts[name], (0, stop))[: periods - past]
            drives[name], shocks[name] = np.pad([drive, shock], ((0, 0), (0, 0), (past, 0)))
            slopes[name] = equation.coefficients[chosen].T
        for t in range(min(known.values()), periods):
            for name in (name for name in self.equations if t >= known[name]):
                equation, variable = self.equations[name], self.variables[name]
                change = drives[name][:, t] + _explained(equation, slopes[name], changes, t, True)
                before = levels[name][t - variable.lag]
                if given and name in given and not np.isnan(given[name][0, t]):
                    shocks[name][:, t] += given[name][:, t] - before - change
                    change = given[name][:, t] - before
                levels[name][t] = before + change
                adjusted = change - variable.seasons[(start + t) % len(variable.seasons)]
                changes[name][t] = adjusted.clip(*variable.bounds)
        return Paths({name: each.T for name, each in levels.items()}, shocks)

    def effects(self, drives: Mapping[str, Floats], places: Floats | None) -> dict[str, Floats]:
        """What `drives[series][draw, period]` add to the levels, which is linear in them. With no
        `places`, it is one path at the mean coefficients."""
        periods, count = next(iter(drives.values())).shape[1], 1 if places is None else len(places)
        levels, changes = ({n: np.zeros((periods, count)) for n in self.equations} for _ in (0, 1))
        moved = self._moved_by(drives)
        slopes = {}
        for name in moved:
            drawn = self.equations[name].coefficients
            slopes[name] = (
                drawn.mean(axis=0)[:, None]
                if places is None
                else drawn[self.draws_of(name, places)].T
            )
        for t in range(periods):
            for name in moved:
                changes[name][t] = _explained(self.equations[name], slopes[name], changes, t)
                if name in drives:
                    changes[name][t] += drives[name][:, t]
                lag = self.variables[name].lag
                levels[name][t] = changes[name][t] + (levels[name][t - lag] if t >= lag else 0.0)
        return {name: each.T for name, each in levels.items()}

    def residuals(self, name: str) -> Floats:
        """By period, the change less what the mean coefficients and the mean drive explain."""
        equation, variable = self.equations[name], self.variables[name]
        explained = regressors(equation.terms, self.variables, len(variable.levels))
        actual = differences(variable.levels, variable.lag)
        return np.asarray(
            actual - explained @ equation.coefficients.mean(axis=0) - equation.past_drive()
        )

    def _moved_by(self, drives: Mapping[str, Floats]) -> list[str]:
        moved = set(drives)
        for _ in self.equations:
            moved |= {n for n, e in self.equations.items() if {t.series for t in e.terms} & moved}
        return [name for name in self.equations if name in moved]


def _explained(
    equation: Equation, slopes: Floats, changes: Mapping[str, Floats], t: int, centred: bool = False
) -> Floats:
    total = np.zeros(slopes.shape[1])
    for term, slope in zip(equation.terms, slopes, strict=True):
        window = changes[term.series][max(t - term.last, 0) : max(t - term.first + 1, 0)]
        total += slope * (window.sum(axis=0) / (term.last - term.first + 1) - term.centre * centred)
    return total


def differences(levels: Floats, lag: int) -> Floats:
    return np.asarray(levels - np.append(np.full(lag, np.nan), levels)[: len(levels)])


def regressors(terms: Sequence[Term], variables: Mapping[str, Variable], periods: int) -> Floats:
    """`[period, term]`. Where a series is not known, it counts as at its centre."""
    columns = np.zeros((periods, len(terms)))
    for i, term in enumerate(terms):
        centred = variables[term.series].changes[:periods] - term.centre
        padded = np.pad(centred, (term.last, periods - len(centred)))
        lags = range(term.first, term.last + 1)
        columns[:, i] = np.mean([padded[term.last - lag :][:periods] for lag in lags], axis=0)
    return columns


def paired_places(count: int) -> Floats:
    """Evenly spaced, each twice in a row, for a path and its mirror image."""
    pairs = (count + 1) // 2
    return np.repeat(np.arange(pairs) / pairs, 2)[:count]


def mirrored(half: Floats, count: int) -> Floats:
    """Each row and then its opposite, which takes most of the noise out of a median."""
    return np.stack([half, -half], axis=1).reshape(2 * len(half), *half.shape[1:])[:count]


def robust_scale(values: Floats) -> float:
    """A standard deviation that outliers hardly move, and that is zero only for a constant."""
    distances = np.abs((known := values[np.isfinite(values)]) - np.median(known))
    return float(max(1.4826 * np.median(distances), 0.5 * distances.mean()))
