"""The diffuse start, against statsmodels' exact diffuse filter."""

from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.language.reader import read_model
from macrodesk.statespace.likelihood import log_likelihood
from macrodesk.statespace.smoother import smooth

TRENDS = {
    "two random walks": "a = a(-1) + e_a; b = b(-1) + e_b;",
    "a drifting slope": "a = a(-1) + b(-1) + e_a; b = b(-1) + e_b;",
    "a season": "a = -a(-1) - a(-2) - a(-3) + e_a; b = b(-1) + e_b;",
}


@pytest.mark.parametrize("trends", TRENDS.values(), ids=TRENDS)
def test_the_likelihood_and_smoother_are_exact(trends):
    model = read_model(
        f"""var a b c y p; varexo e_a e_b e_c;
        model(linear); {trends} c = 0.6*c(-1) + e_c; y = a + c + b; p = c + 0.3*e_a + 0.1*b; end;
        shocks; var e_a = 0.3; var e_b = 0.1; var e_c = 0.7; end; varobs y p;"""
    )
    system = replace(calibrated_system(model), diffuse=True)
    data = np.random.default_rng(0).normal(size=(30, 2)).cumsum(axis=0)
    data[[1, 12], 0] = data[7] = np.nan

    # Its state is last period's states, the cycle last, and then this period's shocks.
    order = np.argsort(system.states == model.slot("c"), kind="stable")
    count, loading = len(order), np.hstack([system.transition[:, order], system.impact])
    theirs = KalmanSmoother(2, count + 3, 3)
    theirs.bind(data.copy())
    theirs["design"], theirs["state_cov"] = loading[system.observed], system.shock_covariance
    theirs["transition"] = np.vstack([loading[system.states[order]], np.zeros((3, count + 3))])
    theirs["selection"] = np.eye(count + 3)[:, count:]
    start = Initialization(count + 3)
    start.set((0, count - 1), "diffuse")
    start.set((count - 1, count + 3), "known", stationary_cov=np.diag([0.7 / 0.64, 0.3, 0.1, 0.7]))
    theirs.initialize(start)
    found = theirs.smooth()

    assert log_likelihood(system, data) == pytest.approx(found.llf, abs=1e-7)
    smoothed = smooth(system, data).variables
    np.testing.assert_allclose(smoothed, (loading @ found.smoothed_state).T, atol=1e-7)
