"""One model at one origin: its parameters, and the paths that it expects."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.diagnostics import mixing
from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.dsge.estimation import nearest_peak, posterior_mode, require_priors
from macrodesk.dsge.posterior import Posterior
from macrodesk.equations.systems.report import warnings_of
from macrodesk.forecasting.hybrid import DsgeVarPosterior
from macrodesk.forecasting.hybrid_estimation import (
    DsgeVarData,
    choose_weight,
    grid_of,
    try_weight,
)
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.system_forecast import SystemForecaster
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import describe
from macrodesk.forecasting.var_paths import free_paths
from macrodesk.forecasting.var_problem import VarProblem
from macrodesk.statespace.smoother import draw_history, smooth
from macrodesk.statespace.system import StateSpace, draw_normal
from macrodesk.validation.origins import AnyProblem
from macrodesk.validation.settings import EvaluationSettings

_POINTS = 100
_HISTORIES_AT_A_MODE = 50

Beat = Callable[[float], None]


class Parameters(NamedTuple):
    """A DSGE model's mode or draws, in rows, and the weight that a DSGE-VAR's grid chose."""

    points: Floats
    weight: float | None = None
    converged: bool = True
    warnings: tuple[str, ...] = ()


def find_parameters(
    problem: DsgeProblem, thorough: bool, draws: int, seed: int, beat: Beat
) -> Parameters:
    if not problem.posterior.parameters:
        problem.posterior.evaluate(problem.posterior.initial)
        return Parameters(problem.posterior.initial[None])
    mode, weight = None, None
    if grid := grid_of(problem):
        modes = [try_weight(problem, index, beat) for index in range(len(grid))]
        problem, mode, trials = choose_weight(problem, modes)
        weight = grid[[trial.chosen for trial in trials].index(True)]
    posterior = problem.posterior
    if not (mode or thorough or draws):
        return Parameters(nearest_peak(posterior, beat)[None])
    mode = mode or posterior_mode(posterior, beat)
    if not draws:
        return Parameters(mode.point[None], weight, True, mode.warnings)
    require_priors(posterior)
    sampling, density = Sampling(draws=draws, seed=seed), posterior.log_density
    kept = np.array(
        [run_chain(density, posterior.space, mode, sampling, i, beat).draws for i in (0, 1)]
    )
    converged = all(mixing(kept[..., i]).is_enough for i in range(kept.shape[2]))
    pooled = np.concatenate(kept)
    return Parameters(
        pooled[np.arange(_POINTS) * len(pooled) // _POINTS], weight, converged, mode.warnings
    )


def predicted_paths(
    problem: AnyProblem, parameters: Parameters | None, settings: EvaluationSettings
) -> tuple[Floats, list[str]]:
    """`[draw, period, observable]` over the sample and the horizon, and the estimate's warnings."""
    horizon, count = max(settings.horizons), settings.paths
    random = np.random.default_rng([settings.seed, abs(problem.sample[-1].ordinal)])
    if isinstance(problem, SystemProblem):
        fitted, seed = problem.fit(with_tests=False), int(random.integers(2**32))
        # Looking ahead, a path that runs to the data's end lacks only periods with no outturn.
        whole = fitted.ahead.dropna(axis=1) if len(fitted.ahead) else ()
        system = fitted.system
        held = {
            n: 0.0 for n in system.exogenous if n in whole and system.describe(n).growth is None
        }
        asked = ForecastSettings(horizon=horizon, draws=count, seed=seed, trends=held)
        paths, lost = SystemForecaster(problem, fitted, asked).paths()
        return paths, [*warnings_of(fitted), *lost]
    subject: ModelData
    if isinstance(problem, VarProblem):
        fit = problem.fit(count, int(random.integers(2**32)))
        subject, draws, kind, warnings = problem, fit.draws, str(problem.form.kind), fit.warnings
    else:
        assert parameters is not None
        points, warnings = parameters.points, list(parameters.warnings)
        problem = problem.with_weight(parameters.weight) if parameters.weight else problem
        if not isinstance(problem.posterior, DsgeVarPosterior):
            return _dsge_paths(problem.posterior, points, horizon, count, random), warnings
        subject, kind = (hybrid := DsgeVarData(problem, points[0])), "dsge_var"
        draws = hybrid.draw(points, count, random)
    warnings = [*warnings, *describe(subject, draws.spread(_POINTS), kind, [])[1]]
    return free_paths(subject, draws, horizon, random)[0], warnings


def _dsge_paths(
    posterior: Posterior, points: Floats, horizon: int, count: int, random: np.random.Generator
) -> Floats:
    """Each path comes with its mirror image about the mean, so at a mode the median is exact."""
    histories, data, paths = max(_HISTORIES_AT_A_MODE // len(points), 1), posterior.data, []
    futures = max(count // (2 * histories * len(points)), 1)
    for point in points:
        system = posterior.system(point)
        smoothed = smooth(system, data)
        onward = _onward(
            system, smoothed.variables[-1], np.zeros((horizon, 1, system.impact.shape[1]))
        )
        centre = system.centre(horizon, len(data))
        mean = np.vstack([smoothed.observables(system), onward[0] + centre])
        for _ in range(histories):
            history = draw_history(system, data, random)
            shocks, errors = (
                draw_normal(covariance, horizon * futures, random)
                for covariance in (system.shock_covariance, system.error_covariance)
            )
            ahead = _onward(system, history.variables[-1], shocks.reshape(horizon, futures, -1))
            past = np.tile(history.observables(system), (futures, 1, 1))
            drawn = np.hstack([past, ahead + centre + errors.reshape(ahead.shape)])
            paths += [drawn, 2 * mean - drawn]
    return np.concatenate(paths)


def _onward(system: StateSpace, last: Floats, shocks: Floats) -> Floats:
    """The observables' `[path, period, observable]` under `shocks[period, path, shock]`."""
    impulses = shocks @ system.impact.T
    impulses[0] += system.transition @ last[system.states]
    return system.propagate(impulses)[..., system.observed].swapaxes(0, 1)
