"""Marginal likelihoods, and tempered populations, against closed forms."""

import math

import numpy as np
import pytest
from scipy import special, stats

from macrodesk.bayes.evidence import harmonic_mean, tempered_mean
from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.bayes.mode import find_mode
from macrodesk.bayes.smc import run_population
from macrodesk.bayes.space import Space
from macrodesk.errors import EstimationError

TEMPERED = Sampling(method="smc", particles=400)


class Conjugate:
    """60 successes in 200 under a flat prior, and a standard normal that is seen as 2 ± 0.05."""

    space = Space(np.array([0, -np.inf]), np.array([1, np.inf]))
    log_evidence = special.betaln(61, 141) + stats.norm(0, math.hypot(1, 0.05)).logpdf(2)

    def draw_prior(self, count, random):
        return np.column_stack([random.random(count), random.normal(size=count)])

    def log_parts(self, point):
        share, mean = point
        likelihood = 60 * math.log(share) + 140 * math.log1p(-share) + normal(mean - 2, 0.05)
        return likelihood, normal(mean, 1)

    def log_density(self, point):
        return sum(self.log_parts(point))


class TwoPeaks:
    """A quarter of the mass is far from the rest, and the prior above 2 has no likelihood."""

    space = Space(np.array([-4.0]), np.array([4.0]))

    def draw_prior(self, count, random):
        return random.uniform(-4, 4, (count, 1))

    def log_parts(self, point):
        peaks = np.logaddexp(normal(point[0] + 3, 0.05), math.log(3) + normal(point[0] - 1, 0.05))
        return (peaks if point[0] < 2 else -math.inf), -math.log(8)


def normal(gap, deviation):
    return -0.5 * (gap / deviation) ** 2 - math.log(deviation * math.sqrt(math.tau))


def test_laplace_and_the_harmonic_mean_find_the_marginal_likelihood():
    target = Conjugate()
    mode = find_mode(target.log_density, target.space, [np.array([0.5, 0.0])])
    assert mode.laplace == pytest.approx(target.log_evidence, abs=0.01)
    sampling = Sampling(draws=20_000)
    chains = [run_chain(target.log_density, target.space, mode, sampling, i) for i in (0, 1)]
    assert harmonic_mean(chains, target.space)[0] == pytest.approx(target.log_evidence, abs=0.06)


def test_tempering_finds_the_posterior_and_the_marginal_likelihood():
    target = Conjugate()
    populations = [run_population(target, TEMPERED, i) for i in range(4)]
    assert tempered_mean(populations)[0] == pytest.approx(target.log_evidence, abs=0.2)
    shares = np.concatenate([population.draws[:, 0] for population in populations])
    levels = stats.beta(61, 141).cdf(np.quantile(shares, [0.05, 0.5, 0.95]))
    np.testing.assert_allclose(levels, [0.05, 0.5, 0.95], atol=0.03)
    first = populations[0]
    assert first.log_densities[0] == pytest.approx(target.log_density(first.draws[0]))


@pytest.mark.slow
def test_tempering_weighs_two_peaks_and_counts_the_prior_that_is_ruled_out():
    populations = [run_population(TwoPeaks(), TEMPERED, i) for i in range(2)]
    assert np.mean([population.draws > 0 for population in populations]) == pytest.approx(
        0.75, abs=0.07
    )
    assert tempered_mean(populations)[0] == pytest.approx(math.log(4 / 8), abs=0.2)


def test_a_prior_with_no_likelihood_anywhere_is_refused():
    target = TwoPeaks()
    target.log_parts = lambda _: (-math.inf, 0.0)
    with pytest.raises(EstimationError, match="Only 0 of 10,000 prior draws"):
        run_population(target, TEMPERED, 0)
