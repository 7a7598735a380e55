"""An estimated DSGE model, and the results that follow from its posterior draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.errors import SolutionError
from macrodesk.files import write_together
from macrodesk.forecasting import results
from macrodesk.forecasting.analysis import ANALYSED_DRAWS, Analysis
from macrodesk.forecasting.convergence import diagnose
from macrodesk.forecasting.forecast import Forecaster
from macrodesk.forecasting.model_data import Forecasting, ModelData
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.summary import summarise
from macrodesk.statespace.system import StateSpace


@dataclass(frozen=True)
class Estimation(Analysis):
    problem: DsgeProblem
    summary: results.Summary
    chains: Sequence[Chain]

    @classmethod
    def of(
        cls,
        problem: DsgeProblem,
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
        self,
        settings: ForecastSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> results.Forecast:
        settings = settings or ForecastSettings()
        return Forecaster(self.problem, settings).run(self._spread(settings.draws), on_progress)

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        return Forecaster(self.problem, settings or ForecastSettings()).central(self._mean)

    def on(self, problem: DsgeProblem) -> Forecasting:
        """These draws, on other data."""
        return replace(self, problem=problem)

    @cached_property
    def _mean(self) -> Floats:
        """The mean need have no solution. Then the draw nearest to it stands in."""
        mean = self.draws.mean(axis=0)
        try:
            self.problem.posterior.system(mean)
        except SolutionError:
            distances = np.abs(self.draws - mean) / self.draws.std(axis=0).clip(1e-300)
            mean = self.draws[distances.sum(axis=1).argmin()]
        return np.asarray(mean)

    def diagnostics(self) -> results.Diagnostics:
        mode = np.array([parameter.mode for parameter in self.summary.parameters])
        return diagnose(self.problem.posterior, mode, self.chains)

    def to_netcdf(self, path: str | Path) -> None:
        """Saves the draws for `arviz.from_netcdf`."""
        write_together(
            Path(path).parent, {Path(path).name: draws_netcdf(self.summary, self.chains)}
        )

    @property
    def dsge(self) -> "Estimation":
        """The DSGE model itself, where the results are those of a DSGE-VAR."""
        return self

    @property
    def subject(self) -> ModelData:
        return self.problem

    @cached_property
    def systems(self) -> list[StateSpace]:
        """The state spaces of evenly spaced draws."""
        return [self.problem.posterior.system(point) for point in self._spread(ANALYSED_DRAWS)]

    def _spread(self, count: int) -> Floats:
        """Draws evenly spaced over all chains."""
        return self.draws[np.arange(count) * len(self.draws) // count]
