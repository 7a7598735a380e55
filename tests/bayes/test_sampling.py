from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from macrodesk.bayes.diagnostics import mixing, verdict
from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.bayes.mode import find_mode
from macrodesk.bayes.proposals import Proposals
from macrodesk.bayes.space import Space

SPACE = Space(np.array([0, 0, -np.inf, -np.inf]), np.array([1, np.inf, np.inf, np.inf]))


def density(point):
    """Beta(3, 2), gamma(4), and a pair of normals on very different scales, correlated 0.9."""
    a, b, x, y = point[0], point[1], (point[2] - 5) / 100, point[3] / 0.001
    return 2 * np.log(a) + np.log1p(-a) + 3 * np.log(b) - b - (x * x - 1.8 * x * y + y * y) / 0.38


@pytest.fixture(scope="module")
def mode():
    return find_mode(density, SPACE, [np.array([0.1, 20.0, 50.0, 0.01])])


def test_the_mode_is_that_of_the_bounded_density(mode):
    assert (np.abs(mode.point - [2 / 3, 3, 5, 0]) < 0.01 * np.array([0.2, 2, 100, 0.001])).all()
    assert mode.warnings == ()


def test_the_highest_of_two_peaks_wins():
    def two_peaks(x):
        return np.logaddexp(-50 * (x[0] + 2) ** 2, 3 - 50 * (x[0] - 2) ** 2)

    line = Space(np.array([-np.inf]), np.array([np.inf]))
    found = find_mode(two_peaks, line, [np.array([-2.1]), np.array([1.7])])
    assert found.point[0] == pytest.approx(2, abs=1e-3)


def test_a_flat_direction_is_repaired_and_reported():
    plane = Space(np.full(2, -np.inf), np.full(2, np.inf))
    found = find_mode(lambda x: -((x[0] + x[1]) ** 2), plane, [np.ones(2)])
    assert "repaired" in found.warnings[-1]
    assert np.isnan([found.laplace, *found.deviations]).all()
    assert np.linalg.eigvalsh(found.covariance)[0] > 0


def test_chains_reproduce_known_quantiles(mode):
    chains = [run_chain(density, SPACE, mode, Sampling(draws=140_000), i) for i in range(2)]
    draws = np.concatenate([chain.draws for chain in chains])
    marginals = [stats.beta(3, 2), stats.gamma(4), stats.norm(5, 100), stats.norm(0, 0.001)]
    for column, marginal in zip(draws.T, marginals, strict=True):
        levels = marginal.cdf(np.quantile(column, [0.05, 0.5, 0.95]))
        np.testing.assert_allclose(levels, [0.05, 0.5, 0.95], atol=0.015)


def test_the_warm_up_repairs_a_first_guess_that_is_far_too_wide(mode):
    wide = replace(mode, covariance=400 * mode.covariance)
    chains = [run_chain(density, SPACE, wide, Sampling(draws=60_000), i) for i in range(2)]
    assert all(0.17 < chain.acceptance < 0.33 for chain in chains)
    assert mixing(np.array([chain.draws[:, 1] for chain in chains])).ess_bulk > 1000


@pytest.mark.parametrize(("kind", "stride"), [("plain", 0.7), ("leaning", 0.7), ("single", 2.4)])
def test_each_kind_of_step_leaves_the_posterior_unchanged(kind, stride):
    random = np.random.default_rng(0)
    step = getattr(Proposals(np.tril(np.ones((3, 3))), random), kind)
    target = stats.norm(0.5, 1.3)
    points = target.rvs((6000, 3), random_state=random)
    for _ in range(6):
        candidates, corrections = map(
            np.array, zip(*(step(x, stride) for x in points), strict=True)
        )
        gains = (target.logpdf(candidates) - target.logpdf(points)).sum(axis=1) + corrections
        moved = gains > -random.standard_exponential(len(points))
        points[moved] = candidates[moved]
    assert moved.mean() > 0.2
    assert stats.kstest(points.ravel(), target.cdf).pvalue > 0.01


def test_a_seed_fixes_the_draws_and_chains_differ(mode):
    first, again, other = (
        run_chain(density, SPACE, mode, Sampling(draws=1000), i) for i in (0, 0, 1)
    )
    np.testing.assert_array_equal(first.draws, again.draws)
    assert not np.array_equal(first.draws, other.draws)


def test_the_effective_size_of_an_autoregression():
    draws = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=(4, 20_000)))
    found = mixing(draws)
    assert found.ess_bulk == pytest.approx(draws.size * 0.2 / 1.8, rel=0.1)
    assert verdict(["x"], [found])[0]


@pytest.mark.parametrize("second", [np.random.default_rng(1).normal(1, 1, 500), np.zeros(500)])
def test_chains_that_disagree_or_stick_have_not_converged(second):
    draws = np.array([np.random.default_rng(0).normal(size=500), second])
    converged, sentence = verdict(["rho"], [mixing(draws)])
    assert not converged
    assert "not converged for rho" in sentence
