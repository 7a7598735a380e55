"""An estimated model, and the results that follow from its posterior draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import QUICK_DRAWS, Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.parallel import run_chains
from macrodesk.dsge.estimation import posterior_mode
from macrodesk.forecasting import results
from macrodesk.forecasting.forecast import Forecaster
from macrodesk.forecasting.linked import LinkedModel
from macrodesk.forecasting.problem import Problem
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.summary import summarise
from macrodesk.series.periods import frequency_name, labels_of
from macrodesk.statespace.responses import decompose, orthogonal_shocks, responses_to
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace

_ANALYSED_DRAWS = 500

# Called with the stage's name and the share of it that is done.
Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Estimation:
    problem: Problem
    summary: results.Summary
    chains: Sequence[Chain]

    @classmethod
    def of(
        cls, problem: Problem, mode: Mode, chains: Sequence[Chain], sampling: Sampling
    ) -> "Estimation":
        return cls(problem, summarise(problem, mode, chains, sampling), chains)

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

    def responses(self, periods: int = 20) -> results.Responses:
        model, bands = self.problem.model, {}
        impulses = [orthogonal_shocks(system) for system in self._systems]
        for j, shock in enumerate(model.shocks):
            if impulses[0][j].any():
                paths = np.array(
                    [
                        responses_to(system, impulse[j : j + 1], periods)[:, 0]
                        for system, impulse in zip(self._systems, impulses, strict=True)
                    ]
                )
                bands[shock] = {
                    name: results.Bands.of(paths[..., i]) for i, name in enumerate(model.variables)
                }
        return results.Responses(bands=bands)

    def decomposition(self) -> results.Decomposition:
        """Each draw's parts add up to the data, and so do their means."""
        model, data = self.problem.model, self.problem.posterior.data
        shape = (len(data), len(self._systems[0].steady_state))
        total, initial, errors = np.zeros((3, *shape))
        by_shock, steady = np.zeros((shape[0], len(model.shocks), shape[1])), np.zeros(shape[1])
        weight = 1 / len(self._systems)
        for system in self._systems:
            smoothed = smooth(system, data)
            parts = decompose(system, smoothed)
            by_shock += weight * parts.by_shock
            initial += weight * parts.initial
            steady += weight * system.steady_state
            errors[:, system.observed] += weight * smoothed.errors
            total += weight * (smoothed.variables + system.steady_state)
        return results.Decomposition(
            periods=labels_of(self.problem.sample),
            variables={
                name: results.VariableDecomposition(
                    total=(total + errors)[:, i].tolist(),
                    shocks=dict(zip(model.shocks, by_shock[..., i].T.tolist(), strict=True)),
                    initial_conditions=initial[:, i].tolist(),
                    measurement_error=errors[:, i].tolist(),
                    steady_state=steady[i],
                )
                for i, name in enumerate(model.variables)
            },
        )

    def observables(self) -> results.Observables:
        columns = zip(self.problem.model.observables, self.problem.posterior.data.T, strict=True)
        return results.Observables(
            periods=labels_of(self.problem.sample),
            values={name: results.with_gaps(column) for name, column in columns},
        )

    def legend(self) -> results.Legend:
        model, display = self.problem.model, self.problem.recipe.display
        grouped = {shock for shocks in model.shock_groups.values() for shock in shocks}
        groups = {label: list(shocks) for label, shocks in model.shock_groups.items()}
        for shock in model.shocks:
            if shock not in grouped:
                groups.setdefault(model.label(shock), []).append(shock)
        return results.Legend(
            variables={name: model.label(name) for name in model.variables},
            shocks={
                name: model.label(name)
                for name, impulse in zip(
                    model.shocks, orthogonal_shocks(self._systems[0]), strict=True
                )
                if impulse.any()
            },
            shock_groups=groups,
            main_variables=list(display.variables or model.observables),
            scale=display.scale,
            unit=display.unit,
            frequency=frequency_name(self.problem.sample),
        )

    @cached_property
    def _systems(self) -> list[StateSpace]:
        return [self.problem.posterior.system(point) for point in self._spread(_ANALYSED_DRAWS)]

    def _spread(self, count: int) -> Floats:
        """Draws evenly spaced over all chains."""
        return self.draws[np.arange(count) * len(self.draws) // count]


def estimate(
    model: LinkedModel,
    data: pd.DataFrame,
    *,
    start: str | None = None,
    end: str | None = None,
    draws: int = QUICK_DRAWS,
    chains: int = 2,
    seed: int = 1,
) -> Estimation:
    """Estimate a model on a table of series. `draws` counts all chains, warm-up included."""
    sampling = Sampling.checked("estimate", draws=draws, chains=chains, seed=seed)
    return estimate_problem(Problem(model, data, start, end), sampling)


def estimate_problem(
    problem: Problem, sampling: Sampling, on_progress: Progress = lambda *_: None
) -> Estimation:
    posterior = problem.posterior
    mode = posterior_mode(posterior, partial(on_progress, "Finding the mode"))
    chains = run_chains(
        posterior.log_density, posterior.space, mode, sampling, partial(on_progress, "Sampling")
    )
    return Estimation.of(problem, mode, chains, sampling)
