"""An estimated DSGE model, and the results that follow from its posterior draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.families.dsge.diagnostics import diagnose
from macrodesk.families.dsge.summary import summarise
from macrodesk.families.interface import OnProgress
from macrodesk.families.state_space import ParameterDraws
from macrodesk.forecasting import results
from macrodesk.forecasting.scenarios import ForecastSettings

if TYPE_CHECKING:
    from macrodesk.families.dsge.problem import DsgeProblem


@dataclass(frozen=True)
class DsgeEstimation(ParameterDraws):
    problem: "DsgeProblem"
    summary: results.Summary
    chains: Sequence[Chain]

    @classmethod
    def of(
        cls,
        problem: "DsgeProblem",
        mode: Mode,
        chains: Sequence[Chain],
        sampling: Sampling,
        checks: results.Checks | None = None,
    ) -> Self:
        return cls(problem, summarise(problem, mode, chains, sampling, checks), chains)

    @cached_property
    def draws(self) -> Floats:
        """A row for each kept draw, chain after chain, and a column for each parameter."""
        return np.concatenate([chain.draws for chain in self.chains])

    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast:
        """Its explanation is at the mean of the parameters."""
        found, problem = super().forecast(settings, on_progress), self.problem
        baseline = (settings or ForecastSettings()).baseline_only()
        values = problem.posterior.state_space.at(self._mean)[1]
        explanation = problem.forecaster(baseline, lambda: self._mean).explanation(
            problem.model, values
        )
        return found.model_copy(update={"explanation": explanation})

    def diagnostics(self) -> results.Diagnostics:
        mode = np.array([parameter.mode for parameter in self.summary.parameters])
        return diagnose(self.problem.posterior, mode, self.chains)

    @property
    def dsge(self) -> "DsgeEstimation":
        """The DSGE model itself, where the results are those of a DSGE-VAR."""
        return self


# The name that `macrodesk` exports.
Estimation = DsgeEstimation
