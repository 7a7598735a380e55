"""Variables, shocks and measurement errors given all the data: their means, or a draw."""

import math
from typing import cast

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
    if system.start is not None or system.diffuse or system.widening is not None:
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
    if system.diffuse and "stacked" not in system.kept:
        system.kept["stacked"] = stack(system, diffuse_start(system).covariance)
    return cast(Stacked, system.kept["stacked"]) if system.diffuse else stack(system)


def _smooth_from_any_start(system: StateSpace, stacked: Stacked, deviations: Floats) -> Trajectory:
    if system.start is None and not system.diffuse and system.widening is None:
        return _smooth(system, stacked, deviations)
    impulses = np.zeros((len(deviations), len(system.steady_state)))
    impulses[0] = 0.0 if system.start is None else system.transition @ system.start
    given, shocks = system.propagate(impulses), np.zeros(1)
    if system.diffuse or system.widening is not None:
        likeliest, shocks = _regressed(system, stacked, deviations - given[:, system.observed])
        given += likeliest
    rest = _smooth(system, stacked, np.ascontiguousarray(deviations - given[:, system.observed]))
    return Trajectory(rest.variables + given, rest.shocks + shocks, rest.errors)


def _regressed(system: StateSpace, stacked: Stacked, deviations: Floats) -> tuple[Floats, Floats]:
    """The path that follows from where the unit roots start and from the further parts of widened
    shocks, and those parts. Both are coefficients in a regression of the filter's surprises: the
    first with no prior, and the second with a standard normal one."""
    deviations, sizes = np.ascontiguousarray(deviations), _widening(system, len(deviations))
    if (found := system.kept.get(key := np.isnan(deviations).tobytes())) is None:
        found = _regressors(system, stacked, deviations, sizes)
        # Only widened shocks make them many, and only then is one system smoothed again and again.
        system.kept.update({key: found} if system.widening is not None else {})
    (paths, regressors, scale), count = found, int(np.count_nonzero(sizes))
    surprises = np.pad(filter_deviations(stacked, deviations)[0].ravel(), (0, count))
    weights, _ = regress_start(regressors, surprises, scale)
    sizes[sizes != 0] *= weights[:count]
    return weights @ paths, sizes


def _regressors(
    system: StateSpace, stacked: Stacked, deviations: Floats, sizes: Floats
) -> tuple[Floats, Floats, float]:
    """Their `[period, i, variable]`, their surprises with the prior's rows, and a scale."""
    periods, (when, which) = len(deviations), np.nonzero(sizes)
    impulses = np.zeros((periods, len(when), len(system.steady_state)))
    impulses[when, np.arange(len(when))] = (system.impact[:, which] * sizes[when, which]).T
    paths, scale = system.propagate(impulses) if len(when) else impulses, 1.0
    if system.diffuse and system.start is None:
        start = diffuse_start(system)
        paths, scale = np.hstack([paths, start_paths(system, start, periods)]), start.scale
    surprises = surprises_of_paths(stacked, paths[..., system.observed], deviations)
    rows = surprises.reshape(deviations.size, paths.shape[1])
    return paths, np.vstack([rows, np.eye(len(when), paths.shape[1])]), scale


def _widening(system: StateSpace, periods: int) -> Floats:
    sizes = np.zeros((periods, system.impact.shape[1]))
    if system.widening is not None:
        sizes[: len(system.widening)] = system.widening[:periods]
    return sizes


def _simulate(
    system: StateSpace, stacked: Stacked, periods: int, random: np.random.Generator
) -> Trajectory:
    shocks = draw_normal(system.shock_covariance, periods, random)
    if system.widening is not None:
        shocks += _widening(system, periods) * random.standard_normal(shocks.shape)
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
    np.add.at(on_variables.T, system.observed, on_data.T)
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
