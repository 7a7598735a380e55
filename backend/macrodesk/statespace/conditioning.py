"""Forecast paths, and the surprises that make them meet conditions."""

from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import ScenarioError
from macrodesk.statespace.responses import responses_to
from macrodesk.statespace.system import StateSpace, Trajectory, draw_normal


@dataclass(frozen=True)
class Conditions:
    """Observable `observables[i]` equals `values[i]` in forecast period `periods[i]`.

    `adjustable[period, shock]` marks the shocks that may change to bring that about.
    """

    periods: Indices
    observables: Indices
    values: Floats
    adjustable: np.typing.NDArray[np.bool_]


def draw_future(
    system: StateSpace, last: Floats, periods: int, random: np.random.Generator
) -> Trajectory:
    """A path that starts from the deviations `last`, with fresh shocks and measurement errors."""
    shocks = draw_normal(system.shock_covariance, periods, random)
    impulses = shocks @ system.impact.T
    impulses[0] += system.transition @ last[system.states]
    errors = draw_normal(system.error_covariance, periods, random)
    return Trajectory(system.propagate(impulses), shocks, errors)


def impose(
    system: StateSpace, path: Trajectory, conditions: Conditions, first: int = 0
) -> Trajectory:
    """The path after the likeliest change of the adjustable shocks that meets the conditions.

    With R the `[condition, shock]` effects and S the shocks' covariance, the change is
    S R' (R S R')^-1 times what the path misses (Waggoner and Zha, 1999).

    Applied to a draw, this gives a draw of those shocks given the conditions. The other shocks
    stay as they were, so the result pairs with the unconditional path. `first` is the
    length of the sample before it.
    """
    if not len(conditions.values):
        return path
    horizon, count = path.shocks.shape
    unit = responses_to(system, np.eye(count), horizon)[:, :, system.observed]
    when, which = np.nonzero(conditions.adjustable)
    delay = conditions.periods[:, None] - when
    effect = np.where(delay >= 0, unit[delay, which, conditions.observables[:, None]], 0.0)
    covariance = system.shock_covariance[np.ix_(which, which)] * (when[:, None] == when)

    missed = (
        conditions.values
        - path.observables(system, first)[conditions.periods, conditions.observables]
    )
    reach = effect @ covariance @ effect.T
    # Judged against what all shocks can do, a rounding error does not pass as an effect.
    spread = np.sqrt(np.einsum("tso,s->o", unit**2, np.diag(system.shock_covariance)))
    scale = spread[conditions.observables]
    if not scale.all() or np.linalg.eigvalsh(reach / np.outer(scale, scale))[0] < 1e-11:
        raise ScenarioError("the chosen shocks cannot move the conditioned series as asked.")
    change = np.zeros_like(path.shocks)
    change[when, which] = covariance @ effect.T @ np.linalg.solve(reach, missed)
    return Trajectory(
        path.variables + system.propagate(change @ system.impact.T),
        path.shocks + change,
        path.errors,
    )
