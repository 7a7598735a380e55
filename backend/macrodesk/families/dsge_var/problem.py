"""A DSGE-VAR and its data, with the choice of its prior's weight on a grid."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import asdict

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.dsge.estimation import posterior_mode
from macrodesk.errors import EstimationError
from macrodesk.families.autoregression.estimation import paths_and_warnings
from macrodesk.families.autoregression.forecast import VarForecaster
from macrodesk.families.dsge import origins
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.dsge.stages import run_sampling_job, stored_mode
from macrodesk.families.dsge_var.estimation import DsgeVarData, DsgeVarEstimation
from macrodesk.families.dsge_var.posterior import DsgeVarPosterior
from macrodesk.families.dsge_var.settings import DsgeVar
from macrodesk.families.interface import Effort, OnProgress, OriginEstimate
from macrodesk.families.stages import StageJob, Stored, stored_chains
from macrodesk.forecasting.results import Summary, WeightTrial
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.results import finite_or_none


class DsgeVarProblem(DsgeProblem):
    form: DsgeVar | None
    posterior: DsgeVarPosterior

    def _posterior_on(self, data: Floats, first_row: int) -> DsgeVarPosterior:
        return DsgeVarPosterior(self.model, data, first_row, self.form)

    def with_weight(self, weight: float) -> "DsgeVarProblem":
        """The same DSGE-VAR, with the weight of its prior fixed."""
        assert self.form is not None
        other = copy(self)
        vars(other).pop("_checks", None)
        other.form = DsgeVar.checked("DSGE-VAR", lags=self.form.lags, weight=weight)
        other._observe(self.observables, self.first_row)
        return other

    @property
    def grid_size(self) -> int:
        return len(self.posterior.grid)

    def run_stage(self, job: StageJob) -> Stored:
        if job.stage == "weight":
            return {f"weight_{job.position}": asdict(self._try(job.position, job.on_progress))}
        problem, mode, _ = self._choose(self._stored_modes(job.stored))
        return run_sampling_job(problem.posterior, job, mode)

    def fitted(self, sampling: Sampling, stored: Stored) -> DsgeVarEstimation:
        problem, _, trials = self._choose(self._stored_modes(stored))
        mode, chains = stored_mode(stored), stored_chains(stored, sampling.chains)
        return DsgeVarEstimation.of(problem, mode, chains, sampling).described(trials)

    def restored(
        self, sampling: Sampling, stored: Stored, summary: Callable[[], Summary]
    ) -> DsgeVarEstimation:
        problem = self._choose(self._stored_modes(stored))[0]
        return DsgeVarEstimation(problem, summary(), stored_chains(stored, sampling.chains))

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        initial = self.posterior.initial
        var_side = DsgeVarData(self, initial)
        draws = var_side.draw(initial[None], 1, np.random.default_rng(0))
        return VarForecaster(var_side, draws.spread).check

    def estimate_at_origin(self, effort: Effort, on_progress: OnProgress) -> OriginEstimate:
        tried = self.grid_size if self.posterior.parameters else 0
        problem, mode, trials = self._choose([self._try(i, on_progress) for i in range(tried)])
        found = origins.estimate_at_origin(problem.posterior, effort, on_progress, mode)
        return found._replace(chosen=problem.posterior.fixed_weight) if trials else found

    def as_chosen(self, estimate: OriginEstimate) -> "DsgeVarProblem":
        return self.with_weight(estimate.chosen) if estimate.chosen else self

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        assert estimate is not None
        var_side = DsgeVarData(self.as_chosen(estimate), estimate.points[0])
        draws = var_side.draw(estimate.points, count, random)
        paths, warnings = paths_and_warnings(var_side, draws, "dsge_var", horizon, random)
        return paths, [*estimate.warnings, *warnings]

    def _try(self, index: int, on_progress: OnProgress) -> Mode:
        return posterior_mode(self.with_weight(self.posterior.grid[index]).posterior, on_progress)

    def _stored_modes(self, stored: Stored) -> list[Mode]:
        return [stored_mode(stored, f"weight_{place}") for place in range(self.grid_size)]

    def _choose(
        self, modes: Sequence[Mode]
    ) -> tuple["DsgeVarProblem", Mode | None, list[WeightTrial]]:
        """The weight with the highest Laplace estimate, from the mode at each of the grid's."""
        if not modes:
            return self, None, []
        grid, evidence = self.posterior.grid, np.array([mode.laplace for mode in modes])
        if np.isnan(evidence).all():
            raise EstimationError(
                "No weight of the grid has a Laplace estimate, as no mode has a positive definite "
                "Hessian. Fix the weight or estimate it, or tighten the priors."
            )
        best = int(np.nanargmax(evidence))
        trials = [
            WeightTrial(
                weight=finite_or_none(weight),
                log_marginal_likelihood=finite_or_none(evidence[i]),
                chosen=i == best,
            )
            for i, weight in enumerate(grid)
        ]
        return self.with_weight(grid[best]), modes[best], trials
