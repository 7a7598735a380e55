"""A seasonal ARIMA (1,1,1)(0,1,1) that outliers do not bend, sampled by Metropolis steps.

With z the change of a series, B the lag and s the number of seasons,

    (1 - ar B) (1 - B^s) z[t] = (1 + ma B) (1 + seasonal B^s) e[t],    e ~ scale * Student t

For a series without seasons s is 1, and the last factor then makes the mean of z drift slowly.
The seasonal factor is inverted exactly, by the innovations algorithm, so that the first year does
not fix the pattern. A surprise beyond `_CUT` scales counts as a shift in the level, and only that
much of it is passed on, as in Martin, Samarov and Vandaele (1983), "Robust methods for ARIMA
models". The log variance follows the surprises' scores, as in Harvey and Chakravarty's (2008)
Beta-t-EGARCH, so that the bands are those of recent times.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.compiled.jit import kernel
from macrodesk.statistical.system import Term, mirrored, robust_scale

NAMES = ["autoregressive", "moving average", "seasonal moving average", "log scale"]
DEGREES = 5.0
_CUT = 3.0
_LEAST_SCALE = 1e-3
# Older periods weigh less in the likelihood, by half in so many years.
_HALF_LIFE = 8.0
# Of the log variance: its half-life in years, and its response to a quarter's score.
_VOLATILITY_HALF_LIFE, _RESPONSE = 2.0, 0.12


class Filtering(NamedTuple):
    """What is given, by period. With a `discount` of one, no `cut` and no `response`, the filter
    is the usual one."""

    seasons: int
    discount: float = 1.0
    cut: float = math.inf
    persistence: float = 0.0
    response: float = 0.0


@dataclass(frozen=True)
class ArimaEquation:
    """`states[draw]` is what `run_filter` leaves after the last period. If it `is_ordinary`, its
    future has no outliers."""

    seasons: int
    draws: Floats
    states: Floats
    expected: Floats
    is_ordinary: bool = False

    terms: Sequence[Term] = ()
    names = NAMES

    @property
    def coefficients(self) -> Floats:
        return self.draws[:, :0]

    def future(
        self, chosen: Indices, periods: int, random: np.random.Generator | None
    ) -> tuple[Floats, Floats]:
        draws, shocks = self.draws[chosen], np.zeros((len(chosen), periods))
        if random:
            shape = (len(chosen) + 1) // 2, periods
            half = (
                random.normal(size=shape) if self.is_ordinary else random.standard_t(DEGREES, shape)
            )
            shocks = mirrored(half, len(chosen))
        scale = np.exp(draws[:, [3]] + self.states[chosen][:, [-1]] / 2)
        passed, shocks = scale * shocks.clip(-_CUT, _CUT), scale * shocks
        return self._onward(draws, self.states[chosen], passed) + shocks - passed, shocks

    def impulse(self, chosen: Indices, periods: int) -> Floats:
        shocks = np.tile(np.eye(1, periods), (len(chosen), 1))
        return self._onward(self.draws[chosen], 0 * self.states[chosen], shocks)

    def past_drive(self) -> Floats:
        return self.expected

    def _onward(self, draws: Floats, states: Floats, shocks: Floats) -> Floats:
        (ar, ma, seasonal), seasons = draws.T[:3], self.seasons
        carried, ahead = states[:, 0].copy(), states[:, 1:-1].copy()
        changes = np.zeros_like(shocks)
        for t in range(shocks.shape[1]):
            gap = carried + shocks[:, t]
            changes[:, t] = ahead[:, t % seasons] + gap
            ahead[:, t % seasons] += (1 + seasonal) * gap
            carried = ar * gap + ma * shocks[:, t]
        return changes


def sample_arima(
    changes: Floats,
    seasons: int,
    year: int,
    count: int,
    random: np.random.Generator,
    fixed: Floats | None = None,
) -> ArimaEquation:
    """`changes` has NaN for a gap. With `fixed` draws, they are only filtered."""
    changes = np.ascontiguousarray(changes)
    scale = max(robust_scale(changes[seasons:] - changes[:-seasons]) / 2**0.5, _LEAST_SCALE)
    discount, persistence = (0.5 ** (1 / (year * n)) for n in (_HALF_LIFE, _VOLATILITY_HALF_LIFE))
    given = Filtering(seasons, discount, _CUT, persistence, _RESPONSE * (4 / year) ** 0.5)
    # The pattern moves by about a sixth of each year's surprise, and a mean by a fifth a year.
    seasonal = -0.85 if seasons > 1 else -(0.8 ** (1 / year))
    means = np.array(
        [0.6 if year > 4 else 0.3, -0.3 if year > 4 else 0.0, seasonal, math.log(scale)]
    )
    deviations = np.array([0.25, 0.2, 0.1 if seasons > 1 else 0.03, 1.0])
    draws = fixed
    if draws is None:
        draws = _run_chain(changes, given, means, deviations, count, random)
    states = np.zeros((len(draws), seasons + 2))
    expected = _filter_each(changes, given, np.ascontiguousarray(draws), states)
    return ArimaEquation(seasons, draws, states, expected)


@kernel
def run_filter(
    changes: Floats, given: Filtering, point: Floats, state: Floats, usual: Floats
) -> float:
    """The discounted log likelihood. `usual` gets each period's seasonal mean. `state` gets the
    expected gap from it in the next period, the means of the seasons to come, and the log variance
    relative to its level."""
    seasons, discount, cut, persistence, response = given
    ar, ma, seasonal = point[0], point[1], point[2]
    means, variances = np.zeros(seasons), np.zeros(seasons)
    carried = total = volatility = 0.0
    for t in range(len(changes)):
        season, total = t % seasons, discount * total
        usual[t] = means[season]
        if math.isnan(changes[t]):
            carried *= ar
        elif not variances[season]:
            means[season], variances[season] = changes[t], 1 + seasonal**2
        else:
            spread = math.exp(point[3] + volatility / 2) * math.sqrt(variances[season])
            surprise = changes[t] - means[season] - carried
            square = (surprise / spread) ** 2
            total -= math.log(spread) + (DEGREES + 1) / 2 * math.log1p(square / DEGREES)
            score = (DEGREES + 1) * square / (DEGREES + square) - 1
            volatility = persistence * volatility + response * score
            surprise = min(max(surprise, -cut * spread), cut * spread)
            gap = carried + surprise
            means[season] += (1 + seasonal / variances[season]) * gap
            variances[season] = 1 + seasonal**2 * (1 - 1 / variances[season])
            carried = ar * gap + ma * surprise
    state[0], state[-1] = carried, volatility
    for ahead in range(seasons):
        state[1 + ahead] = means[(len(changes) + ahead) % seasons]
    return total


@kernel
def _run_chain(
    changes: Floats,
    given: Filtering,
    means: Floats,
    deviations: Floats,
    count: int,
    random: np.random.Generator,
) -> Floats:
    """One parameter at a time, with strides that adapt in the warm-up."""
    state, usual, draws = np.zeros(given.seasons + 2), np.zeros(len(changes)), np.zeros((count, 4))
    point, strides, height = means.copy(), np.minimum(deviations, 0.15), -math.inf
    for sweep in range(-100, count):
        for i in range(4):
            other = point.copy()
            other[i] += strides[i] * random.standard_normal()
            found = -math.inf
            if abs(other[i]) < (0.995 if i < 3 else math.inf):
                found = run_filter(changes, given, other, state, usual)
                for j in range(4):
                    found -= ((other[j] - means[j]) / deviations[j]) ** 2 / 2
            is_accepted = found > height - random.standard_exponential()
            if is_accepted:
                point, height = other, found
            if sweep < 0:
                strides[i] *= 1.06 if is_accepted else 0.96
        for i in range(4 * (sweep >= 0)):
            draws[sweep, i] = point[i]
    return draws


@kernel
def _filter_each(changes: Floats, given: Filtering, draws: Floats, states: Floats) -> Floats:
    usual, mean = np.zeros(len(changes)), np.zeros(len(changes))
    for draw in range(len(draws)):
        run_filter(changes, given, draws[draw], states[draw], usual)
        for t in range(len(usual)):
            mean[t] += usual[t] / len(draws)
    return mean
