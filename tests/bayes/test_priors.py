import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from macrodesk.bayes.priors import JointPrior, make_prior
from macrodesk.bayes.space import Space

SHAPES = ["normal", "beta", "gamma", "inv_gamma", "inv_gamma2", "weibull", "uniform"]


@given(st.sampled_from(SHAPES), st.floats(0.2, 0.8), st.floats(0.02, 0.1))
def test_each_density_has_the_stated_mean_and_deviation(shape, mean, deviation):
    prior = make_prior(f"{shape}_pdf", mean, deviation)
    density = JointPrior([prior]).log_density

    def integral(function, upto=1 - 1e-13):
        edges = prior.quantile(np.array([1e-13, 0.01, 0.2, min(upto, 0.99), upto]))
        return quad(
            lambda x: function(x) * math.exp(density(np.array([x]))), *edges[[0, -1]], points=edges
        )[0]

    assert integral(lambda _: 1) == pytest.approx(1, abs=1e-6)
    assert integral(lambda _: 1, upto=0.3) == pytest.approx(0.3, abs=1e-6)
    assert integral(lambda x: x) == pytest.approx(mean, abs=1e-6)
    assert integral(lambda x: (x - mean) ** 2) == pytest.approx(deviation**2, rel=1e-3)


@pytest.mark.parametrize(
    "fields",
    [
        ("beta_pdf", 1.2, 0.1),
        ("gamma_pdf", -1, 1),
        ("normal_pdf", 0, 0),
        ("gamma_pdf", 1, math.inf),
    ],
)
def test_impossible_priors_are_refused(fields):
    with pytest.raises(ValueError, match="prior"):
        make_prior(*fields)


@given(st.floats(0.05, 1.5))
def test_free_coordinates_round_trip_with_the_right_jacobian(coordinate):
    space = Space(np.array([-np.inf, 1, -np.inf, 2]), np.array([np.inf, np.inf, 3, 7]))
    free = np.full(4, coordinate)
    point, log_jacobian = space.bounded(free)
    np.testing.assert_allclose(space.free(point), free, atol=1e-9)
    slopes = (space.bounded(free + 1e-6)[0] - space.bounded(free - 1e-6)[0]) / 2e-6
    assert log_jacobian == pytest.approx(np.log(slopes).sum(), abs=1e-6)
