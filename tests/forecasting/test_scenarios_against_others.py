"""Conditions against Dynare, against Gaussian conditioning, and against the plain twin."""

import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, truncnorm

from macrodesk import Condition, ForecastSettings, Scenario
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from macrodesk.language.reader import read_model
from macrodesk.results import PERCENTILES, Bands
from macrodesk.statespace.conditioning import Conditions, draw_future, impose
from macrodesk.statespace.responses import responses_to
from macrodesk.statespace.soft_conditions import Targets, draw_targets
from tests.examples import simulated_observables
from tests.reference import make_scenarios as reference

NAMES, HORIZON = reference.NAMES, reference.HORIZON
ESTIMATED = f"varobs {' '.join(NAMES)}; estimated_params; pace, beta_pdf, 0.6, 0.1; end;"
POINT = np.array([0.6])


@pytest.fixture(scope="module")
def problem():
    model = read_model(reference.MODEL + ESTIMATED)
    data = simulated_observables(model, 8)
    data.iloc[-1] = list(reference.LAST.values())
    return DsgeProblem(DsgeModel(model), data)


def forecaster(problem, *conditions, **settings):
    scenario = Scenario(name="test", conditions=[Condition(**each) for each in conditions])
    return StateSpaceForecaster(problem, ForecastSettings(scenarios=[scenario], **settings))


def held(foreseen):
    return [
        {"variable": name, "values": path, "shocks": [f"e_{name}"], "foreseen": foreseen}
        for name, path in reference.PATHS.items()
    ]


@pytest.mark.parametrize("kind", ["surprises", "foreseen"])
def test_paths_are_those_of_dynare(problem, kind):
    found = forecaster(problem, *held(kind == "foreseen")).central(POINT).scenarios["test"]
    for name, path in json.loads(reference.FILE.read_text())[kind].items():
        np.testing.assert_allclose(found.paths[name], path, atol=1e-8, err_msg=name)
    assert ("foresee" in found.description) == (kind == "foreseen")


def test_a_model_in_levels_foresees_as_its_logs_do(problem):
    head, equations = reference.MODEL.split("model(linear);")
    variable = rf"\b({'|'.join(NAMES)})\b(\([-+]\d\))?"
    equations = re.sub(variable, lambda m: f"log({m[0]}/{NAMES.index(m[1]) + 2})", equations)
    start = " ".join(f"{name} = {place};" for place, name in enumerate(NAMES, 2))
    text = f"{head} model; {equations} initval; {start} end; {ESTIMATED} estimation(loglinear);"
    levels = np.exp(problem.observables) * np.arange(2, 6)
    conditions = [
        each | {"values": (np.exp(each["values"]) * (NAMES.index(each["variable"]) + 2)).tolist()}
        for each in held(True)
    ]
    in_levels = DsgeProblem(DsgeModel(read_model(text)), levels)
    found = forecaster(in_levels, *conditions).central(POINT).scenarios["test"].paths["gap"]
    expected = json.loads(reference.FILE.read_text())["foreseen"]["gap"]
    np.testing.assert_allclose(np.log(np.divide(found, 3)), expected, atol=1e-7)


def test_a_foreseen_path_holds_in_every_draw_and_tells_nothing_of_later_surprises(problem):
    condition = {"variable": "rate", "values": [0, 0], "start": "2003Q1", "shocks": ["e_rate"]}
    result = forecaster(problem, condition | {"foreseen": True}).run(np.tile(POINT, (200, 1)), id)
    found = result.scenarios["test"]
    np.testing.assert_allclose(
        [found.bands["rate"].p05[4:6], found.bands["rate"].p95[4:6]], 0, atol=1e-9
    )
    before = found.difference["gap"]
    assert abs(before.median[0]) > 1e-3
    np.testing.assert_allclose(before.p05[:4], before.p95[:4], atol=1e-9)


@given(st.sets(st.integers(0, HORIZON - 1), min_size=1), st.sets(st.integers(0, 2), max_size=2))
def test_many_shocks_are_shared_out_as_by_the_plain_twin(problem, periods, others):
    periods, shocks = np.array(sorted(periods)), [*others, 3]
    system, values = problem.posterior.system(POINT), np.cos(periods)
    adjustable = np.zeros((HORIZON, 4), bool)
    adjustable[np.ix_(periods, shocks)] = True
    free = draw_future(
        system, np.zeros(len(system.steady_state)), HORIZON, np.random.default_rng(0)
    )
    still = type(free)(0 * free.variables, 0 * free.shocks, free.errors)
    twin = impose(system, still, Conditions(periods, 0 * periods + 3, values, adjustable))
    path = [np.cos(t) if t in periods else None for t in range(HORIZON)]
    names = [problem.model.shocks[j] for j in shocks]
    condition = {"variable": "rate", "values": path, "how": "add", "shocks": names}
    found = forecaster(problem, condition).central(POINT).scenarios["test"]
    np.testing.assert_allclose(found.difference["gap"], twin.variables[:, 1], atol=1e-9)


def joint_normal(problem):
    """Of every variable in every period, period by period."""
    system = problem.posterior.system(POINT)
    unit = responses_to(system, 0.5 * np.eye(4), HORIZON)[..., :4]
    loadings = np.zeros((HORIZON, 4, HORIZON, 4))
    for period in range(HORIZON):
        loadings[period:, :, period] = unit[: HORIZON - period].transpose(0, 2, 1)
    loadings = loadings.reshape(4 * HORIZON, -1)
    paths = forecaster(problem).central(POINT).scenarios["baseline"].paths
    return np.array([paths[name] for name in NAMES]).T.ravel(), loadings @ loadings.T


def assert_close(bands, expected, spread):
    for name, row in zip(PERCENTILES, expected, strict=True):
        assert (np.abs(getattr(bands, name) - row) < 0.13 * spread + 1e-9).all(), name


def test_soft_conditions_are_gaussian_conditioning(problem):
    soft = {"variable": "inflation", "values": [1.5, None, 2], "deviation": 0.6, "shocks": ["*"]}
    exact = {"variable": "oil", "values": [None, -1], "shocks": ["*"]}
    made = forecaster(problem, soft, exact)
    mean, covariance = joint_normal(problem)
    seen, noise = [2, 10, 4], np.diag([0.36, 0.36, 0])
    gain = covariance[:, seen] @ np.linalg.inv(covariance[np.ix_(seen, seen)] + noise)
    mean = (mean + gain @ ([1.5, 2, -1] - mean[seen])).reshape(-1, 4)
    spread = np.sqrt(np.diag(covariance - gain @ covariance[seen]).clip(0)).reshape(-1, 4)
    central = made.central(POINT).scenarios["test"].paths
    bands = made.run(np.tile(POINT, (3000, 1)), id).scenarios["test"].bands
    reach = norm.ppf(np.array(list(PERCENTILES.values())) / 100)[:, None]
    for place, name in enumerate(NAMES):
        np.testing.assert_allclose(central[name], mean[:, place], atol=1e-9)
        assert_close(
            bands[name], mean[:, place] + reach * spread[:, place], spread[:, place] + 1e-6
        )


def test_a_range_is_the_model_with_the_draws_outside_it_thrown_away(problem):
    condition = {"variable": "oil", "low": [-0.6, -0.9, -1], "high": [0.1, -0.2, None]}
    made = forecaster(problem, condition | {"shocks": ["*"]})
    bands = made.run(np.tile(POINT, (3000, 1)), id).scenarios["test"].bands
    draws = np.random.default_rng(0).multivariate_normal(*joint_normal(problem), 200_000)
    oil = draws[:, [0, 4, 8]]
    kept = draws[((oil > [-0.6, -0.9, -1]) & (oil < [0.1, -0.2, np.inf])).all(axis=1)]
    for place, name in enumerate(NAMES):
        paths = kept[:, place::4]
        assert_close(bands[name], np.percentile(paths, list(PERCENTILES.values()), 0), paths.std(0))


@pytest.mark.parametrize(("low", "high"), [(40, 41), (-41, -40), (-1, np.inf)])
def test_a_range_far_in_the_tail_is_drawn_exactly(low, high):
    ones, random = np.ones((4000, 1)), np.random.default_rng(0)
    aims = Targets(np.nan * ones, 0 * ones, low * ones, high * ones)
    drawn = draw_targets(
        aims, random.standard_normal(ones.shape), 0 * ones, ones[..., None], random
    )
    truth = truncnorm(low, high)
    assert drawn.mean() == pytest.approx(truth.mean(), abs=0.06 * truth.std())
    assert drawn.std() == pytest.approx(truth.std(), rel=0.08)


@given(st.integers(1, 200), st.integers(0, 100))
def test_bands_are_numpys_percentiles(count, seed):
    draws = np.random.default_rng(seed).normal(size=(count, 3))
    found = list(Bands.of(draws).model_dump().values())
    np.testing.assert_allclose(
        found, np.percentile(draws, list(PERCENTILES.values()), 0), atol=1e-14
    )
