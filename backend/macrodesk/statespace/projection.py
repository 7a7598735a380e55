"""The exact mean and variance of a forecast from a known state."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError
from macrodesk.statespace.system import StateSpace


class Control(NamedTuple):
    """In each period where `path` is not NaN, the shock is whatever holds the variable to it."""

    variable: int
    shock: int
    path: Floats


class Projection(NamedTuple):
    """Each has a row for each period. `means` are deviations from the steady state."""

    means: Floats
    deviations: Floats
    shocks: Floats


def project(
    system: StateSpace, last: Floats, impulses: Floats, controls: Sequence[Control] = ()
) -> Projection:
    """`impulses[period, variable]` are known additions. A controlling shock is never random."""
    free = np.ones(len(system.shock_covariance))
    free[[control.shock for control in controls]] = 0.0
    covariance = system.shock_covariance * np.outer(free, free)
    means, deviations = np.zeros((2, *impulses.shape))
    found = Projection(means, deviations, np.zeros((len(impulses), len(free))))
    mean, spread = last, np.zeros((len(system.states),) * 2)
    for period, impulse in enumerate(impulses):
        mean = system.transition @ mean[system.states] + impulse
        carry, impact = system.transition, system.impact
        if active := [control for control in controls if not np.isnan(control.path[period])]:
            held, instruments = [c.variable for c in active], [c.shock for c in active]
            effect = _checked_effect(system, held, instruments)
            missed = np.array([control.path[period] for control in active]) - mean[held]
            found.shocks[period, instruments] = np.linalg.solve(effect, missed)
            mean = mean + impact @ found.shocks[period]
            offset = impact[:, instruments] @ np.linalg.inv(effect)
            carry, impact = carry - offset @ carry[held], impact - offset @ impact[held]
        carried, pushed = carry @ spread, impact @ covariance
        variances = (carried * carry).sum(axis=1) + (pushed * impact).sum(axis=1)
        found.means[period], found.deviations[period] = mean, np.sqrt(np.maximum(variances, 0.0))
        states = system.states
        spread = carried[states] @ carry[states].T + pushed[states] @ impact[states].T
    return found


def _checked_effect(system: StateSpace, held: list[int], instruments: list[int]) -> Floats:
    effect = system.impact[np.ix_(held, instruments)]
    # Judged against all that the shocks move, a rounding error does not pass as an effect.
    reach = np.abs(system.impact[:, instruments]).max(axis=0)
    if not reach.all() or np.linalg.svd(effect / reach, compute_uv=False)[-1] < 1e-10:
        raise ScenarioError(
            "The controlled shocks cannot move the conditioned variables within the period."
        )
    return effect
