"""Tempered sequential Monte Carlo: from the prior to the posterior, with no need for a mode.

Each stage raises the likelihood's power as far as the particles can follow, resamples them, and
moves them by Metropolis steps. The mean weights multiply to the marginal likelihood.
"""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import optimize, special
from scipy.linalg import cholesky, solve_triangular

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.bayes.proposals import Proposals
from macrodesk.bayes.space import Space
from macrodesk.errors import EstimationError

# The share of the effective sample that a stage keeps.
_KEPT_SHARE = 0.6
# Particles move until no parameter is more correlated than this with where it stood.
_MEMORY, _LAST_MEMORY = 0.7, 0.2
_MOST_ROUNDS = 20
_MOST_STAGES = 1000
_TRIES_A_PARTICLE = 200
# The kinds of step in a round: 0 is plain, 1 leaning and 2 single.
_ROUND = (1, 0, 1, 2)


class Target(Protocol):
    space: Space

    def draw_prior(self, count: int, random: np.random.Generator) -> Floats: ...

    def log_parts(self, point: Floats) -> tuple[float, float]:
        """The log likelihood and log prior. Either may be minus infinity."""


def run_population(
    target: Target,
    sampling: Sampling,
    index: int,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Chain:
    """One independent population, as `draws[particle, parameter]`, with its marginal likelihood.

    Stage n targets prior(x) likelihood(x)^power[n], where the power rises from 0 to 1:

        weight = likelihood(x)^(power[n] - power[n-1])
        marginal likelihood = the product over stages of the mean weight

    Each rise keeps a fixed share of the effective sample, 1 / sum(normalised weight^2). Relatives
    stay side by side, like neighbours in a chain. See Herbst and Schorfheide (2014), "Sequential
    Monte Carlo sampling for DSGE models".
    """
    share = 0.0
    population = _Population(
        target, np.random.default_rng([sampling.seed, index]), lambda: on_progress(share)
    )
    log_evidence, power, first_power = population.fill(sampling.particles), 0.0, 0.0
    for _ in range(_MOST_STAGES):
        likelihoods = population.parts[:, 0]
        rise = _rise(likelihoods, 1 - power)
        power = 1.0 if rise == 1 - power else power + rise
        log_evidence += special.logsumexp(rise * likelihoods) - math.log(len(likelihoods))
        population.resample(special.softmax(rise * likelihoods))
        # The power grows by about the same factor at each stage.
        first_power = first_power or power
        share = 0.9 * (1 - math.log(power) / math.log(first_power / 2)) ** 2
        acceptance = population.move(power)
        if power == 1:
            bounded = [target.space.bounded(free) for free in population.free]
            densities = population.parts.sum(axis=1) - [jacobian for _, jacobian in bounded]
            draws = np.array([point for point, _ in bounded])
            return Chain(draws, acceptance, densities, float(log_evidence))
    raise EstimationError(
        f"The particles did not reach the posterior in {_MOST_STAGES} stages. The priors are far "
        "from the data: compare their scales."
    )


def _rise(likelihoods: Floats, most: float) -> float:
    def spare(log_rise: float) -> float:
        weights = special.softmax(math.exp(log_rise) * likelihoods)
        return float(1 / (weights @ weights) / len(weights) - _KEPT_SHARE)

    if spare(math.log(most)) >= 0:
        return most
    return math.exp(optimize.brentq(spare, -700.0, math.log(most), xtol=1e-6))


class _Population:
    """`parts` holds each particle's log likelihood, and its log prior in free space."""

    def __init__(self, target: Target, random: np.random.Generator, beat: Callable[[], None]):
        self._target, self._random, self._beat = target, random, beat
        self.free: Floats = np.zeros((0, 0))
        self.parts: Floats = np.zeros((0, 2))
        self._strides = np.array([0.3, 0.5, 2.0])

    def fill(self, count: int) -> float:
        """Draws from the prior. Gives the log of its share that has any likelihood."""
        kept: list[tuple[Floats, tuple[float, float]]] = []
        space, tries = self._target.space, 0
        while len(kept) < count:
            if tries >= _TRIES_A_PARTICLE * (len(kept) + 50):
                raise EstimationError(
                    f"Only {len(kept)} of {tries:,} prior draws have a likelihood. Tighten the "
                    "priors, or sample by Metropolis-Hastings."
                )
            self._beat()
            for point in self._target.draw_prior(50, self._random):
                tries += 1
                is_inside = ((space.lower < point) & (point < space.upper)).all()
                if is_inside and math.isfinite(sum(parts := self._parts(space.free(point)))):
                    kept.append((space.free(point), parts))
                if len(kept) == count:
                    break
        self.free, self.parts = (np.array(column) for column in zip(*kept, strict=True))
        return math.log(count / tries)

    def resample(self, weights: Floats) -> None:
        places = (np.arange(len(weights)) + self._random.random()) / len(weights)
        chosen = np.minimum(weights.cumsum().searchsorted(places), len(weights) - 1)
        self.free, self.parts = self.free[chosen], self.parts[chosen]

    def move(self, power: float) -> float:
        """Gives the share of steps accepted in the last round."""
        before, half = self.free.copy(), len(self.free) // 2
        halves = (range(half), range(half, len(self.free)))
        for _ in range(_MOST_ROUNDS * (3 if power == 1 else 1)):
            # A proposal fitted to the particles that it moves would inflate the evidence.
            accepted = sum(self._sweep(halves[i], halves[1 - i], power) for i in (0, 1))
            rates = accepted / len(self.free) / np.bincount(_ROUND)
            self._strides *= np.exp(2 * (rates - 0.25))
            self._strides[1] = min(self._strides[1], 2.0)
            if _memory(before, self.free) < (_LAST_MEMORY if power == 1 else _MEMORY):
                break
        return float(rates[list(_ROUND)].mean())

    def _sweep(self, movers: range, others: range, power: float) -> Floats:
        random, accepted = self._random, np.zeros(3)
        centre, covariance = (
            self.free[others].mean(axis=0),
            np.atleast_2d(np.cov(self.free[others].T)),
        )
        root = cholesky(covariance + np.diag(1e-6 * covariance.diagonal() + 1e-14), lower=True)
        steps = Proposals(root, random)
        kinds = [steps.plain, steps.leaning, steps.single]
        places = solve_triangular(root, (self.free[movers] - centre).T, lower=True).T
        for i, here in zip(movers, places, strict=True):
            if i % 50 == 0:
                self._beat()
            for kind in _ROUND:
                there, correction = kinds[kind](here, self._strides[kind] * random.uniform(0.5, 1))
                candidate = centre + root @ there
                likelihood, prior = self._parts(candidate)
                gain = power * (likelihood - self.parts[i, 0]) + prior - self.parts[i, 1]
                if gain + correction > -random.standard_exponential():
                    here, self.free[i], self.parts[i] = there, candidate, (likelihood, prior)
                    accepted[kind] += 1
        return accepted

    def _parts(self, free: Floats) -> tuple[float, float]:
        point, log_jacobian = self._target.space.bounded(free)
        if not math.isfinite(log_jacobian):
            return -math.inf, -math.inf
        likelihood, prior = self._target.log_parts(point)
        return likelihood, prior + log_jacobian


def _memory(before: Floats, after: Floats) -> float:
    """The largest correlation of a parameter with its earlier self."""
    first, second = before - before.mean(axis=0), after - after.mean(axis=0)
    scale = np.sqrt((first**2).sum(axis=0) * (second**2).sum(axis=0))
    return float(((first * second).sum(axis=0) / np.maximum(scale, 1e-300)).max())
