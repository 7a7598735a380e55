from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.errors import ScenarioError
from macrodesk.statespace.conditioning import Conditions, draw_future, impose
from macrodesk.statespace.smoother import draw_history, draw_last_states
from tests.statespace.twins import JointNormal, random_system


@given(st.integers(0, 10**6), st.sets(st.integers(0, 5), min_size=1))
def test_conditions_hold_and_only_the_chosen_shocks_move(seed, periods):
    random = np.random.default_rng(seed)
    system, periods = random_system(random, 6, 4, 3), np.array(sorted(periods))
    adjustable = np.zeros((6, 4), dtype=bool)
    adjustable[periods, :2] = True
    values = random.normal(size=len(periods))
    free = draw_future(system, random.normal(size=6), 6, random)
    held = impose(system, free, Conditions(periods, 0 * periods + 1, values, adjustable))
    np.testing.assert_allclose(held.observables(system)[periods, 1], values, atol=1e-7)
    np.testing.assert_array_equal(held.shocks[~adjustable], free.shocks[~adjustable])


def test_with_every_shock_free_it_is_gaussian_conditioning():
    random = np.random.default_rng(2)
    system = random_system(random, 4, 2, 2, errors=False)
    conditions = Conditions(np.array([2]), np.array([0]), np.array([5.0]), np.ones((3, 3), bool))
    paths = np.array(
        [
            impose(system, draw_future(system, np.zeros(4), 3, random), conditions).variables[1]
            for _ in range(4000)
        ]
    )
    joint, data = JointNormal(system, 3), np.full((3, 2), np.nan)
    joint.covariance[:2, :2], data[2, 0] = 0, 5.0
    mean, covariance = joint.given(data)
    deviation = np.sqrt(np.diag(joint.variables[1] @ covariance @ joint.variables[1].T))
    np.testing.assert_allclose(paths.std(axis=0), deviation, rtol=0.05)
    assert (np.abs(paths.mean(axis=0) - joint.variables[1] @ mean) < 0.07 * deviation).all()


def test_a_shock_with_no_effect_is_refused():
    random = np.random.default_rng(0)
    system = random_system(random, 3, 0, 1)
    system = replace(system, impact=system.impact * [1e-17, 1])
    conditions = Conditions(np.array([0]), np.array([0]), np.ones(1), np.array([[True, False]]))
    with pytest.raises(ScenarioError, match="cannot move"):
        impose(system, draw_future(system, np.zeros(3), 1, random), conditions)


@given(st.integers(0, 10**6))
def test_the_last_states_are_those_of_the_whole_history(seed):
    random = np.random.default_rng(seed)
    system = random_system(random, 6, 4, 3)
    data = np.where(random.random((9, 3)) < 0.3, np.nan, random.normal(size=(9, 3)))
    whole = draw_history(system, data, np.random.default_rng(1)).variables[-1, system.states]
    last = draw_last_states(system, data, np.random.default_rng(1))
    np.testing.assert_allclose(last, whole, atol=1e-8)
