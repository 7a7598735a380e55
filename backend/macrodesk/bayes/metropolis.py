"""Adaptive random-walk Metropolis-Hastings.

In 50 dimensions a plain random walk needs hundreds of steps for one independent draw, so the walk
takes three kinds of step in turn. `steps` describes them.
"""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.linalg import cholesky, solve_triangular

from macrodesk.arrays import Floats
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.proposals import Proposals
from macrodesk.bayes.space import LogDensity, Space
from macrodesk.specification import Specification

QUICK_DRAWS = 80_000
# Neighbouring draws of a random walk are nearly equal, so a longer chain is thinned.
_MOST_KEPT = 25_000
_BATCH = 120
# How many independent draws the mode counts as: for the centre, and for each row of the covariance.
_CENTRE_WORTH = 20
_HESSIAN_WORTH = 5
_TARGET_ACCEPTANCE = 0.234
# The kinds of step in turn: 0 is plain, 1 leaning and 2 single.
_CYCLE = [0, 1, 2, 1, 2, 1]
_SHORTEST = 0.25


class Sampling(Specification):
    """`draws` counts all chains together, warm-up included, as the papers do.

    With `method` smc, each chain is a population of `particles`, and `draws` has no bearing.
    """

    draws: int = Field(default=QUICK_DRAWS, ge=1_000, le=10_000_000)
    chains: int = Field(default=2, ge=2, le=16)
    warmup_share: float = Field(default=1 / 6, ge=0.05, le=0.9)
    seed: int = Field(default=1, ge=0, lt=2**32)
    method: Literal["metropolis", "smc"] = "metropolis"
    particles: int = Field(default=1_000, ge=200, le=100_000)

    @model_validator(mode="after")
    def _chains_are_long_enough(self) -> Self:
        if self.method == "metropolis" and self.kept < 100:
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
    """What is kept after the warm-up. Only a tempered population has `log_evidence`."""

    draws: Floats
    acceptance: float
    log_densities: Floats = field(default_factory=lambda: np.zeros(0))
    log_evidence: float = math.nan


class Checkpoints:
    """Where a chain keeps its state, to go on from it after an interruption. This keeps none."""

    def load(self) -> Mapping[str, Any] | None:
        return None

    def offer(self, state: Callable[[], Mapping[str, Any]]) -> None:
        """Called between batches. `state` gives arrays, numbers and text."""


def run_chain(
    density: LogDensity,
    space: Space,
    mode: Mode,
    sampling: Sampling,
    index: int,
    on_progress: Callable[[float], None] = lambda _: None,
    checkpoints: Checkpoints | None = None,
) -> Chain:
    """One Markov chain whose `draws[draw, parameter]` come from the density p.

    A candidate y, proposed from x with the density q, is accepted with the probability

        min(1, p(y) q(x | y) / (p(x) q(y | x)))

    The chain moves in coordinates free of the bounds, so p includes the Jacobian. The proposal's
    covariance starts as the inverse Hessian at the mode and learns from the draws, as in Haario,
    Saksman and Tamminen (2001), "An adaptive Metropolis algorithm". It adapts during the warm-up
    alone, so the kept draws are a true Markov chain. The seed and `index` fix every draw.
    """
    checkpoints, warmup, thinning = checkpoints or Checkpoints(), sampling.warmup, sampling.thinning
    random = np.random.default_rng([sampling.seed, index])
    walker = _Walker(space.pulled_back(density), mode, random)
    proposal, record = _Proposal(mode, warmup), _Record(sampling.kept, len(mode.centre))
    parts = {"walker": walker, "proposal": proposal, "record": record}
    if saved := checkpoints.load():
        _restore(parts, random, saved)
    while (done := record.steps) < sampling.length:
        checkpoints.offer(lambda: _state(parts, random))
        on_progress(done / sampling.length)
        count = min(_BATCH, (warmup if done < warmup else sampling.length) - done)
        visited, heights, accepted = walker.walk(proposal, count)
        record.steps += count
        if done < warmup:
            proposal.learn(visited, accepted)
            continue
        record.moves += int(accepted.sum())
        for step, (free, height) in enumerate(
            zip(visited, heights, strict=True), done - warmup + 1
        ):
            if step % thinning == 0:
                record.draws[step // thinning - 1], log_jacobian = space.bounded(free)
                record.densities[step // thinning - 1] = height - log_jacobian
    return Chain(record.draws, record.moves / (sampling.length - warmup), record.densities)


def _state(parts: Mapping[str, object], random: np.random.Generator) -> dict[str, Any]:
    return {"random": json.dumps(random.bit_generator.state)} | {
        f"{part}.{name}": value
        for part, holder in parts.items()
        for name, value in vars(holder).items()
        if isinstance(value, np.ndarray | int | float)
    }


def _restore(
    parts: Mapping[str, object], random: np.random.Generator, saved: Mapping[str, Any]
) -> None:
    """A state that another release wrote in another shape is passed over."""
    if saved.keys() != _state(parts, random).keys():
        return
    random.bit_generator.state = json.loads(saved["random"])
    for key in saved.keys() - {"random"}:
        part, _, name = key.partition(".")
        setattr(parts[part], name, saved[key])


class _Record:
    def __init__(self, kept: int, size: int) -> None:
        self.steps = self.moves = 0
        self.draws, self.densities = np.zeros((kept, size)), np.zeros(kept)


class _Proposal:
    """Strides track the target acceptance, and the fit moves from the mode to the draws."""

    def __init__(self, mode: Mode, warmup: int) -> None:
        self._mode, self._warmup = mode, warmup
        self.centre: Floats = mode.centre
        self.root: Floats = cholesky(mode.covariance, lower=True)
        short = 2.38 / math.sqrt(len(mode.centre))
        self.strides = np.array([short, short, 2.38])
        self._seen = self._count = self._batches = 0
        self._mean, self._scatter = np.zeros_like(mode.centre), np.zeros_like(mode.covariance)

    def learn(self, visited: Floats, accepted: Floats) -> None:
        self._seen += len(visited)
        self._batches += 1
        misses = np.bincount(np.resize(_CYCLE, len(accepted)), accepted - _TARGET_ACCEPTANCE, 3)
        self.strides *= np.exp(5 * misses / _BATCH / self._batches**0.6)
        # From 1 on, a leaning step is an independent draw, so acceptance no longer holds it back.
        self.strides[1] = min(self.strides[1], 1 / _SHORTEST)
        # The first draws are still on their way in; the last ones settle the strides alone.
        if 0.1 * self._warmup < self._seen < 0.9 * self._warmup:
            self._refit(visited)

    def _refit(self, visited: Floats) -> None:
        before = visited - self._mean
        self._count += len(visited)
        self._mean += before.sum(axis=0) / self._count
        self._scatter += before.T @ (visited - self._mean)
        # A chain yields about 1/d independent draws a step.
        size = len(self._mean)
        worth = self._count / size
        self.centre = (worth * self._mean + _CENTRE_WORTH * self._mode.centre) / (
            worth + _CENTRE_WORTH
        )
        scatter = self._scatter / size + _HESSIAN_WORTH * size * self._mode.covariance
        self.root = cholesky(scatter / (worth + _HESSIAN_WORTH * size), lower=True)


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

    def walk(self, proposal: _Proposal, count: int) -> tuple[Floats, Floats, Floats]:
        """The points visited, their log densities, and 1 for each step that moved."""
        centre, root, random = proposal.centre, proposal.root, self._random
        steps = Proposals(root, random)
        kinds = [steps.plain, steps.leaning, steps.single]
        # Some short strides get a chain out of a narrow part of the posterior.
        strides = np.resize(proposal.strides[_CYCLE], count) * random.uniform(_SHORTEST, 1, count)
        allowances = random.standard_exponential(count)
        visited, (heights, accepted) = np.empty((count, len(centre))), np.zeros((2, count))
        here = solve_triangular(root, self._point - centre, lower=True)
        for i, stride in enumerate(strides.tolist()):
            there, correction = kinds[_CYCLE[i % len(_CYCLE)]](here, stride)
            candidate = centre + root @ there
            height = self._density(candidate)
            if height + correction > self._height - allowances[i]:
                here, self._point, self._height, accepted[i] = there, candidate, height, 1.0
            visited[i], heights[i] = self._point, self._height
        return visited, heights, accepted
