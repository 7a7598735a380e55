"""Reference values come from `tests/reference/make_suite.py`."""

import json

import numpy as np
import pandas as pd
import pytest

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import posterior_of
from macrodesk.language.reader import read_model
from tests.reference.make_suite import CASES, STORED

DYNARE = json.loads(STORED.read_text())


def posterior_in(case):
    return posterior_of(DsgeModel(read_model(CASES[case])), pd.DataFrame(DYNARE[case]["data"]))


@pytest.mark.parametrize("case", CASES)
def test_the_log_posterior_is_dynares(case):
    posterior = posterior_in(case)
    expected = DYNARE[case]["log_posterior"]
    assert posterior.evaluate(posterior.initial).log_posterior == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("case", [case for case in CASES if "responses" in DYNARE[case]])
def test_the_shipped_models_respond_as_in_dynare(case):
    ours = {
        f"{variable}_{shock}": path
        for shock, paths in calibrated_responses(read_model(CASES[case]), 4).items()
        for variable, path in paths.items()
    }
    for name, path in DYNARE[case]["responses"].items():
        np.testing.assert_allclose(ours[name], path, atol=1e-8)


@pytest.mark.parametrize("case", ["fixed", "two_lags", "infinite", "estimated"])
def test_the_vars_draws_centre_on_dynares_posterior(case):
    posterior, count = posterior_in(case), 20_000
    system, weight = posterior.system(posterior.initial), posterior.weight(posterior.initial)
    drawn, roots = posterior.prior.draw(system, weight, count, np.random.default_rng(0))
    errors = drawn.std(axis=0) / np.sqrt(count)
    assert (np.abs(drawn.mean(axis=0) - DYNARE[case]["coefficients"]) < 4.5 * errors + 1e-7).all()
    # Dynare reports the scale over the periods, and the mean is that over the degrees less n + 1.
    lost = (drawn.shape[1] + 4) / ((1 + weight) * posterior.prior.periods)
    covariance = (roots @ roots.mT).mean(axis=0) * (1 - lost)
    np.testing.assert_allclose(
        covariance, DYNARE[case]["covariance"], atol=0.004 * covariance.max()
    )
