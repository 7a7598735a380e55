"""An equation with unobserved components and stochastic volatility, as `gibbs` samples it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.statistical import gibbs
from macrodesk.statistical.system import Term, Variable, mirrored, regressors, robust_scale

# In years, and as the standard deviation of the log variance about its long-run level.
_VOLATILITY_HALF_LIFE, _VOLATILITY_SPREAD = 1.5, 0.7
# A path's log variance stays this near to where it starts, or to its level.
_VOLATILITY_REACH = 2.5
_LEAST_SCALE = 0.01
# They are enough for an equation that has nothing else to estimate.
_YEARS_FOR_VOLATILITY = 12


class Component(NamedTuple):
    """An AR(1) with this half-life in years, whose standard deviation is typically `size`."""

    name: str
    half_life: float
    size: float


class Known(NamedTuple):
    """A regressor that the system does not simulate. Past its `values` it is noise about zero,
    with the standard deviation `spread`."""

    name: str
    values: Floats
    mean: float
    deviation: float
    spread: float = 0.0


@dataclass(frozen=True)
class Regression:
    """`changes` is the dependent variable, with NaN for a gap. `year` counts its periods.

    `constant` has the mean and standard deviation of that prior, or is None for no constant.
    If it `is_ordinary`, its future has no outliers and the volatility that is expected.
    """

    changes: Floats
    year: int
    terms: Sequence[Term] = ()
    constant: tuple[float, float] | None = None
    components: Sequence[Component] = ()
    known: Sequence[Known] = ()
    is_seasonal: bool = False
    is_ordinary: bool = False

    @property
    def names(self) -> list[str]:
        """Of the columns of the draws."""
        slopes = [each.name for each in self._slopes]
        ratios = [f"{each.name}'s share of variance" for each in self.components]
        others = ["log variance", "volatility of volatility", "degrees of freedom"]
        return [*slopes, *ratios, *others, "seasonal step", "seasonal size"]

    @cached_property
    def _known(self) -> list[Known]:
        constant = [Known("constant", np.ones(1), *self.constant)] if self.constant else []
        return [*self.known, *constant]

    @property
    def _slopes(self) -> list[Term | Known]:
        return [*self.terms, *self._known]

    def known_columns(self, periods: int) -> Floats:
        columns = [np.pad(each.values, (0, periods))[:periods] for each in self.known]
        return (
            np.array([*columns, *[np.ones(periods)] * bool(self.constant)]).reshape(-1, periods).T
        )

    @cached_property
    def priors(self) -> gibbs.Priors:
        changes, year = self.changes, self.year
        # Of a change from a year earlier, so that neither seasons nor a trend count as noise.
        lag = year if self.is_seasonal else 1
        scale = max(robust_scale(changes[lag:] - changes[:-lag]) / 2**0.5, _LEAST_SCALE)
        roots = np.array([0.5 ** (1 / (year * each.half_life)) for each in self.components])
        sizes = np.array([each.size for each in self.components])
        persistence, slopes = 0.5 ** (1 / (year * _VOLATILITY_HALF_LIFE)), self._slopes
        return gibbs.Priors(
            means=np.array([each.mean for each in slopes], float),
            deviations=np.array([each.deviation for each in slopes], float),
            roots=roots,
            ratios=(sizes / scale) ** 2 * (1 - roots**2),
            scale=scale,
            persistence=persistence,
            step=_VOLATILITY_SPREAD * (1 - persistence**2) ** 0.5,
            seasons=_contrasts(year) if self.is_seasonal else np.zeros((0, 0)),
        )

    def sample(
        self,
        variables: Mapping[str, Variable],
        count: int,
        random: np.random.Generator,
        fixed: Floats | None = None,
    ) -> "ComponentsEquation":
        """With `fixed` draws of the parameters, only the states are drawn."""
        periods = len(self.changes)
        x = np.hstack([regressors(self.terms, variables, periods), self.known_columns(periods)])
        draws = np.zeros((count, len(self.names))) if fixed is None else np.array(fixed)
        # Before a series starts there is nothing to learn, and a chain would only wander.
        first = int(np.isfinite(self.changes).argmax())
        if not (self.terms or self.components):
            first = max(first, periods - _YEARS_FOR_VOLATILITY * self.year)
        last, means = gibbs.run_gibbs(
            np.ascontiguousarray(self.changes[first:]),
            np.ascontiguousarray(x[first:]),
            self.priors,
            max(len(draws) // 10, 50),
            fixed is not None,
            draws,
            random,
        )
        return ComponentsEquation(self, draws, last, np.pad(means, ((first, 0), (0, 0))))


@dataclass(frozen=True)
class ComponentsEquation:
    """`draws`, `last` and `means` are as `run_gibbs` gives them."""

    regression: Regression
    draws: Floats
    last: Floats
    means: Floats = field(repr=False)

    @property
    def terms(self) -> Sequence[Term]:
        return self.regression.terms

    @property
    def names(self) -> list[str]:
        """Of the first columns of the draws. The others are not in use."""
        return self.regression.names[: None if self.regression.is_seasonal else -2]

    @property
    def coefficients(self) -> Floats:
        return self.draws[:, : len(self.terms)]

    def future(
        self, chosen: Indices, periods: int, random: np.random.Generator | None
    ) -> tuple[Floats, Floats]:
        regression, priors = self.regression, self.regression.priors
        draws, last, size = self.draws[chosen], self.last[chosen], len(priors.roots)
        past, steps = len(regression.changes), np.arange(periods)
        known = regression.known_columns(past + periods)[past:]
        drive = draws[:, len(self.terms) : len(priors.means)] @ known.T
        drive += last[:, :size] @ priors.roots[:, None] ** (steps + 1)
        if regression.is_seasonal:
            drive += last[:, size + 1 + steps % regression.year]
        if random is None or not periods:
            return drive, np.zeros_like(drive)
        draws, last, pairs = draws[::2], last[::2], (len(chosen) + 1) // 2
        level, start = draws[:, [gibbs.LEVEL]], last[:, [size]]
        volatility = level + (start - level) * priors.persistence ** (steps + 1)
        if regression.is_ordinary:
            scale = np.exp(volatility / 2)
            shocks = scale * random.standard_normal(scale.shape)
        else:
            wander = random.standard_normal((pairs, periods)) @ _decay(priors.persistence, periods)
            wander = (draws[:, [gibbs.STEP]] * wander).clip(-_VOLATILITY_REACH, _VOLATILITY_REACH)
            scale = np.exp((volatility + wander) / 2)
            shocks = scale * random.standard_t(draws[:, [gibbs.DEGREES]], scale.shape)
        for j, each in enumerate(regression.known, len(self.terms)):
            is_unknown = past + steps >= len(each.values)
            shocks += draws[:, [j]] * each.spread * is_unknown * random.standard_normal(scale.shape)
        moves = shocks.copy()
        for j, root in enumerate(priors.roots):
            own = scale * np.sqrt(draws[:, [len(priors.means) + j]])
            own *= random.standard_normal(scale.shape)
            shocks += own
            moves += own @ _decay(root, periods)
        if regression.is_seasonal:
            years = random.standard_normal(
                (pairs, periods // regression.year + 1, regression.year - 1)
            )
            shifts = (years.cumsum(axis=1) @ priors.seasons.T).reshape(pairs, -1)
            moves += draws[:, [gibbs.SEASONAL_STEP]] * shifts[:, :periods]
        return drive + mirrored(moves, len(chosen)), mirrored(shocks, len(chosen))

    def impulse(self, chosen: Indices, periods: int) -> Floats:
        """A shock is shared between the noise and the components as their variances are."""
        priors = self.regression.priors
        ratios = self.draws[chosen, len(priors.means) : -gibbs.OTHERS]
        path = ratios @ priors.roots[:, None] ** np.arange(periods)
        path[:, 0] += 1
        return np.asarray(path / path[:, :1])

    def past_drive(self) -> Floats:
        """A cycle is made of recent shocks, and so is left out."""
        regression, size = self.regression, len(self.regression.priors.means)
        slopes = self.draws[:, len(self.terms) : size].mean(axis=0)
        trend = self.means[:, 0] if regression.components else 0.0
        return np.asarray(
            regression.known_columns(len(self.means)) @ slopes + trend + self.means[:, -1]
        )


def _decay(root: float, periods: int) -> Floats:
    """`[when, period]`: what is left of a unit shock to an AR(1)."""
    gaps = np.arange(periods) - np.arange(periods)[:, None]
    return np.asarray(np.where(gaps >= 0, root ** gaps.clip(0), 0.0))


def _contrasts(year: int) -> Floats:
    """Cosines with a mean square of one, which span every pattern that sums to zero."""
    angles = np.pi * np.outer(np.arange(year) + 0.5, np.arange(1, year)) / year
    return np.asarray(2**0.5 * np.cos(angles))
