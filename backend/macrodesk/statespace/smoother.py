"""Variables, shocks and measurement errors given all the data: their means, or a draw."""

import math

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled.jit import inner_kernel
from macrodesk.statespace.diffuse import diffuse_start, regress_start, start_paths
from macrodesk.statespace.likelihood import deviations_of, filter_deviations, surprises_of_paths
from macrodesk.statespace.stacked import Stacked, stack
from macrodesk.statespace.system import StateSpace, Trajectory, draw_normal


def smooth(system: StateSpace, data: Floats) -> Trajectory:
    """The mean of the variables, shocks and measurement errors, given `data[period, observable]`.

    This is the disturbance smoother. With the filter's surprises v, their covariance F, the loading
    Z of the data on the states, and L the transition of the filter's errors, it runs backwards:

        r[t-1] = Z' F[t]^-1 v[t] + L[t]' r[t]
        shock[t] = shock_covariance @ impact' @ r[t-1]

    The variables follow by carrying those shocks forward, so they satisfy the model exactly. A gap
    is NaN. See Koopman (1993), "Disturbance smoother for state space models".
    """
    return _smooth_from_any_start(system, _stack(system), deviations_of(system, data))


def draw_history(system: StateSpace, data: Floats, random: np.random.Generator) -> Trajectory:
    """One draw of the variables, shocks and errors given the data: the simulation smoother.

    With x+ and y+ a free simulation of the model and of its data,

        x = x+ + E[x | data - y+]

    has the right distribution, since the variance given the data does not depend on the data. See
    Durbin and Koopman (2002), "A simple and efficient simulation smoother for state space time
    series analysis".
    """
    stacked = _stack(system)
    free = _simulate(system, stacked, len(data), random)
    correction = _smooth_from_any_start(
        system, stacked, np.ascontiguousarray(data - free.observables(system))
    )
    return Trajectory(
        free.variables + correction.variables,
        free.shocks + correction.shocks,
        free.errors + correction.errors,
    )


def draw_last_states(system: StateSpace, data: Floats, random: np.random.Generator) -> Floats:
    """Those of `draw_history`, from the same random numbers. They need no backward pass."""
    if system.start is not None or system.diffuse:
        return np.asarray(draw_history(system, data, random).variables[-1, system.states])
    stacked = stack(system)
    free = _simulate(system, stacked, len(data), random)
    size, padded_states = stacked.loading.shape
    mean = np.zeros(size)
    filter_deviations(stacked, np.ascontiguousarray(data - free.observables(system)), last=mean)
    return np.asarray(
        free.variables[-1, system.states] + mean[size - padded_states :][: len(system.states)]
    )


def simulate(system: StateSpace, periods: int, random: np.random.Generator) -> Trajectory:
    return _simulate(system, _stack(system), periods, random)


def _stack(system: StateSpace) -> Stacked:
    if system.start is not None:
        return stack(system, np.zeros((len(system.states),) * 2))
    return stack(system, diffuse_start(system).covariance) if system.diffuse else stack(system)


def _smooth_from_any_start(system: StateSpace, stacked: Stacked, deviations: Floats) -> Trajectory:
    if system.start is not None:
        impulses = np.zeros((len(deviations), len(system.steady_state)))
        impulses[0] = system.transition @ system.start
        from_start = system.propagate(impulses)
    elif system.diffuse:
        from_start = _likeliest_start(system, stacked, deviations)
    else:
        return _smooth(system, stacked, deviations)
    rest = _smooth(
        system, stacked, np.ascontiguousarray(deviations - from_start[:, system.observed])
    )
    return Trajectory(rest.variables + from_start, rest.shocks, rest.errors)


def _likeliest_start(system: StateSpace, stacked: Stacked, deviations: Floats) -> Floats:
    """The path that follows from where the unit roots start."""
    start = diffuse_start(system)
    paths = start_paths(system, start, len(deviations))
    regressors = surprises_of_paths(stacked, paths[..., system.observed], deviations)
    surprises = filter_deviations(stacked, deviations)[0].ravel()
    weights, _ = regress_start(
        regressors.reshape(len(surprises), paths.shape[1]), surprises, start.scale
    )
    return weights @ paths


def _simulate(
    system: StateSpace, stacked: Stacked, periods: int, random: np.random.Generator
) -> Trajectory:
    shocks = draw_normal(system.shock_covariance, periods, random)
    impulses = shocks @ system.impact.T
    if system.initial_variance is None:
        count = len(system.states)
        before = draw_normal(stacked.state_covariance[:count, :count], 1, random)[0]
        impulses[0] += system.transition @ before
    else:
        impulses[0] = random.normal(0.0, math.sqrt(system.initial_variance), impulses.shape[1])
    errors = draw_normal(system.error_covariance, periods, random)
    return Trajectory(system.propagate(impulses), shocks, errors)


def _smooth(system: StateSpace, stacked: Stacked, deviations: Floats) -> Trajectory:
    size, padded_states = stacked.loading.shape
    offset, count = size - padded_states, len(system.states)
    factors = np.zeros((len(deviations), offset, size))
    surprises, _ = filter_deviations(stacked, deviations, factors)
    weights = np.zeros((len(deviations), size))
    _weigh_backwards(stacked.loading_transposed, factors, surprises, weights)

    # The smoothed value of anything is its covariance with the stacked vector times the weights.
    on_data = weights[:, : len(system.observed)]
    on_variables = np.zeros((len(deviations), len(system.steady_state)))
    on_variables[:, system.observed] += on_data
    on_variables[:, system.states] += weights[:, offset : offset + count]
    shocks = on_variables @ system.impact @ system.shock_covariance
    impulses = shocks @ system.impact.T
    if system.initial_variance is None:
        before = stacked.state_covariance[:count, :count] @ (on_variables[0] @ system.transition)
        impulses[0] += system.transition @ before
    else:
        impulses[0] = system.initial_variance * on_variables[0]
    return Trajectory(system.propagate(impulses), shocks, on_data @ system.error_covariance)


@inner_kernel
def _weigh_backwards(
    loading_transposed: Floats, factors: Floats, surprises: Floats, weights: Floats
) -> None:
    """The backward recursion r of the disturbance smoother, one observable at a time."""
    periods, offset, size = factors.shape
    for t in range(periods - 1, -1, -1):
        if t + 1 < periods:
            for i in range(size - offset):
                for j in range(size):
                    weights[t, offset + i] += loading_transposed[i, j] * weights[t + 1, j]
        for j in range(surprises.shape[1] - 1, -1, -1):
            if factors[t, j, j] > 0.0:
                total = surprises[t, j]
                for k in range(j + 1, size):
                    total -= factors[t, j, k] * weights[t, k]
                weights[t, j] = total / factors[t, j, j]
