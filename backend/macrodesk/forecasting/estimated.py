"""Estimating any kind of model."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import overload

import pandas as pd

from macrodesk.bayes.metropolis import QUICK_DRAWS, Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.parallel import in_processes, run_chains
from macrodesk.bayes.smc import run_population
from macrodesk.dsge.estimation import mode_among, posterior_mode, require_priors
from macrodesk.errors import EstimationError
from macrodesk.forecasting import results
from macrodesk.forecasting.checks import check_before_sampling
from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.hybrid import DsgeVarPosterior
from macrodesk.forecasting.hybrid_estimation import (
    DsgeVarEstimation,
    choose_weight,
    grid_of,
    try_weight,
)
from macrodesk.forecasting.linked import DsgeModel
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.system_estimation import SystemEstimation
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.forecasting.var_problem import VarModel, VarProblem
from macrodesk.series.databank import Data, Databank

__all__ = ["Estimation", "check_estimation", "estimate", "estimate_problem", "estimation_of"]

# Called with the stage's name and the share of it that is done.
Progress = Callable[[str, float], None]


@overload
def estimate(
    model: DsgeModel, data: Data, *, joined: Mapping[str, Data] | None = ...,
    start: str | None = ..., end: str | None = ..., draws: int | None = ..., chains: int = ...,
    seed: int = ..., method: str = ..., particles: int = ...,
) -> Estimation: ...  # fmt: skip
@overload
def estimate(
    model: VarModel, data: Data, *, joined: Mapping[str, Data] | None = ...,
    start: str | None = ..., end: str | None = ..., draws: int | None = ..., seed: int = ...,
) -> VarEstimation: ...  # fmt: skip
@overload
def estimate(
    model: SystemModel, data: Data, *, joined: Mapping[str, Data] | None = ...,
    start: str | None = ..., end: str | None = ..., seed: int = ...,
) -> SystemEstimation: ...  # fmt: skip
def estimate(
    model: DsgeModel | VarModel | SystemModel,
    data: Data,
    *,
    joined: Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
    draws: int | None = None,
    chains: int = 2,
    seed: int = 1,
    method: str = "metropolis",
    particles: int = 1_000,
) -> Estimation | VarEstimation | SystemEstimation:
    """Estimate a model on a table of series.

    `data` is what `read_data` or `read_file` gives, and `joined` has the other datasets that the
    recipe names. `draws` counts all chains, warm-up included: by default 80,000, or 10,000 of a
    BVAR and 2,000 of a VAR. With `method="smc"`, each chain is a population of `particles`.
    """
    sampling = Sampling.checked(
        "estimate", draws=QUICK_DRAWS if draws is None else draws, chains=chains, seed=seed,
        method=method, particles=particles,
    )  # fmt: skip
    if isinstance(model, SystemModel):
        return SystemEstimation.of(SystemProblem(model, gathered(data, joined), start, end), seed)
    if isinstance(model, VarModel):
        return VarEstimation.of(VarProblem(model, gathered(data, joined), start, end), draws, seed)
    return estimate_problem(DsgeProblem(model, gathered(data, joined), start, end), sampling)


def check_estimation(
    model: DsgeModel,
    data: Data,
    *,
    joined: Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
) -> results.Checks:
    """Before sampling: the data's scale and mean beside the model's, and how the prior fares."""
    if not isinstance(model, DsgeModel):
        raise EstimationError("The checks before sampling are for DSGE models.")
    return check_before_sampling(DsgeProblem(model, gathered(data, joined), start, end).posterior)


def gathered(data: Data, joined: Mapping[str, Data] | None) -> pd.DataFrame | Databank:
    return data if isinstance(data, pd.DataFrame) and not joined else Databank.of(data, joined)


def estimate_problem(
    problem: DsgeProblem,
    sampling: Sampling,
    on_progress: Progress = lambda *_: None,
    mode: Mode | None = None,
    checks: results.Checks | None = None,
) -> Estimation:
    require_priors(problem.posterior)
    trials: list[results.WeightTrial] = []
    if grid := grid_of(problem):
        trying = partial(on_progress, "Trying each weight")
        modes = in_processes(partial(try_weight, problem), len(grid), trying)
        problem, mode, trials = choose_weight(problem, modes)
    posterior = problem.posterior
    searching, drawing = partial(on_progress, "Finding the mode"), partial(on_progress, "Sampling")
    if sampling.method == "smc":
        chains = in_processes(
            partial(run_population, posterior, sampling), sampling.chains, drawing
        )
        mode = mode_among(posterior, chains, searching)
    else:
        mode = mode or posterior_mode(posterior, searching)
        chains = run_chains(posterior.log_density, posterior.space, mode, sampling, drawing)
    return estimation_of(problem, mode, chains, sampling, checks, trials)


def estimation_of(
    problem: DsgeProblem,
    mode: Mode,
    chains: Sequence[Chain],
    sampling: Sampling,
    checks: results.Checks | None = None,
    trials: Sequence[results.WeightTrial] = (),
) -> Estimation:
    if isinstance(problem.posterior, DsgeVarPosterior):
        return DsgeVarEstimation.of(problem, mode, chains, sampling, checks).described(trials)
    return Estimation.of(problem, mode, chains, sampling, checks)


def restored(problem: DsgeProblem, summary: results.Summary, chains: Sequence[Chain]) -> Estimation:
    """From what an earlier estimation stored."""
    trials = summary.autoregression.weights if summary.autoregression else []
    if grid := grid_of(problem):
        problem = problem.with_weight(grid[[trial.chosen for trial in trials].index(True)])
    kind = DsgeVarEstimation if isinstance(problem.posterior, DsgeVarPosterior) else Estimation
    return kind(problem, summary, chains)
