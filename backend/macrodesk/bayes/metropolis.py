"""Adaptive random-walk Metropolis-Hastings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy.linalg import cholesky

from macrodesk.arrays import Floats
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.space import LogDensity, Space
from macrodesk.specification import Specification

QUICK_DRAWS = 120_000
# Neighbouring draws of a random walk are nearly equal, so a longer chain is thinned.
_MOST_KEPT = 25_000
_BATCH = 100
_TARGET_ACCEPTANCE = 0.234


class Sampling(Specification):
    """`draws` counts all chains together, warm-up included, as the papers do."""

    draws: int = Field(default=QUICK_DRAWS, ge=1_000, le=10_000_000)
    chains: int = Field(default=2, ge=2, le=16)
    warmup_share: float = Field(default=1 / 6, ge=0.05, le=0.9)
    seed: int = Field(default=1, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _chains_are_long_enough(self) -> Self:
        if self.kept < 100:
            raise ValueError("each chain needs at least 100 draws after its warm-up")
        return self

    @property
    def length(self) -> int:
        return self.draws // self.chains

    @property
    def warmup(self) -> int:
        return round(self.length * self.warmup_share)

    @property
    def thinning(self) -> int:
        return math.ceil((self.length - self.warmup) / _MOST_KEPT)

    @property
    def kept(self) -> int:
        return (self.length - self.warmup) // self.thinning


@dataclass(frozen=True)
class Chain:
    """What is kept after the warm-up."""

    draws: Floats
    acceptance: float


def run_chain(
    density: LogDensity,
    space: Space,
    mode: Mode,
    sampling: Sampling,
    index: int,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Chain:
    """The proposal adapts during the warm-up alone, so the kept draws are a true Markov chain."""
    random = np.random.default_rng([sampling.seed, index])
    walker = _Walker(space.pulled_back(density), mode, random)
    proposal = _Proposal(mode.covariance, sampling.warmup)
    for done in range(0, sampling.warmup, _BATCH):
        on_progress(done / sampling.length)
        proposal.learn(*walker.walk(proposal.root, min(_BATCH, sampling.warmup - done)))

    draws, moves = np.empty((sampling.kept, len(mode.centre))), 0
    thinning, remaining = sampling.thinning, sampling.length - sampling.warmup
    for done in range(0, remaining, _BATCH):
        on_progress((sampling.warmup + done) / sampling.length)
        visited, accepted = walker.walk(proposal.root, min(_BATCH, remaining - done))
        moves += accepted
        for step, free in enumerate(visited, done + 1):
            if step % thinning == 0:
                draws[step // thinning - 1] = space.bounded(free)[0]
    return Chain(draws, moves / remaining)


class _Walker:
    def __init__(self, density: LogDensity, mode: Mode, random: np.random.Generator) -> None:
        self._density, self._random = density, random
        # Chains start wider than the posterior, or R-hat could not tell that they have met.
        root = cholesky(mode.covariance, lower=True)
        for spread in [*(1.5 * 0.9 ** np.arange(100)), 0.0]:
            self._point = mode.centre + spread * root @ random.standard_normal(len(root))
            self._height = density(self._point)
            if math.isfinite(self._height):
                break

    def walk(self, root: Floats, count: int) -> tuple[Floats, int]:
        """The points visited, and the number of moves."""
        steps = self._random.standard_normal((count, len(root))) @ root.T
        allowances = self._random.standard_exponential(count)
        visited, moves = np.empty_like(steps), 0
        for i in range(count):
            candidate = self._point + steps[i]
            height = self._density(candidate)
            if height > self._height - allowances[i]:
                self._point, self._height, moves = candidate, height, moves + 1
            visited[i] = self._point
        return visited, moves


class _Proposal:
    """Its size tracks the target acceptance, and its shape moves from the Hessian to the draws."""

    def __init__(self, covariance: Floats, warmup: int) -> None:
        self._first_guess, self._warmup = covariance, warmup
        self._shape: Floats = cholesky(covariance, lower=True)
        self._log_size = math.log(2.38 / math.sqrt(len(covariance)))
        self._seen = self._count = self._batches = 0
        self._mean, self._scatter = np.zeros(len(covariance)), np.zeros_like(covariance)

    @property
    def root(self) -> Floats:
        return math.exp(self._log_size) * self._shape

    def learn(self, visited: Floats, moves: int) -> None:
        self._seen += len(visited)
        self._batches += 1
        miss = (moves - _TARGET_ACCEPTANCE * len(visited)) / _BATCH
        self._log_size += 2 * miss / self._batches**0.6
        # The first draws are still on their way in; the last ones settle the size alone.
        if 0.15 * self._warmup < self._seen < 0.9 * self._warmup:
            self._absorb(visited)
            # A random walk yields about 0.3/d independent draws a step, and the Hessian counts
            # as 3d of them.
            weight = 1 / (1 + 10 * len(self._mean) ** 2 / self._count)
            sample = self._scatter / self._count
            self._shape = cholesky(weight * sample + (1 - weight) * self._first_guess, lower=True)

    def _absorb(self, visited: Floats) -> None:
        before = visited - self._mean
        self._count += len(visited)
        self._mean += before.sum(axis=0) / self._count
        self._scatter += before.T @ (visited - self._mean)
