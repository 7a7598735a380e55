"""The summary of an estimation whose draws are independent, and so need no diagnostics."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.families.state_space import ParameterDraws, StateSpaceProblem
from macrodesk.forecasting.results import ParameterEstimate, Summary


@dataclass(frozen=True)
class IndependentDraws(ParameterDraws):
    """A whole fitted model, from `draws[draw, parameter]` of the parameters `names`."""

    problem: StateSpaceProblem
    names: Sequence[str]
    draws: Floats
    prior: str = "flat"

    @cached_property
    def summary(self) -> Summary:
        return summary_of_draws(self.problem.sample, self.names, self.draws, self.prior)

    @property
    def chains(self) -> list[Chain]:
        return [Chain(self.draws, 1.0)]


def summary_of_draws(
    sample: pd.Index,
    names: Sequence[str],
    draws: Floats,
    prior: str,
    point: Floats | None = None,
    prior_mean: Floats | None = None,
) -> Summary:
    """`point` is the estimate of each parameter, by default its median."""
    lows, medians, highs = np.percentile(draws, [5, 50, 95], axis=0)
    means, deviations = draws.mean(axis=0), draws.std(axis=0, ddof=1)
    parameters = [
        ParameterEstimate(
            name=name,
            label=name,
            prior=prior,
            prior_mean=None if prior_mean is None else prior_mean[i],
            prior_deviation=None,
            mode=medians[i] if point is None else point[i],
            mean=means[i],
            deviation=deviations[i],
            median=medians[i],
            p05=lows[i],
            p95=highs[i],
            r_hat=None,
            ess_bulk=len(draws),
            ess_tail=len(draws),
            converged=True,
        )
        for i, name in enumerate(names)
    ]
    return Summary(
        first_period=str(sample[0]),
        last_period=str(sample[-1]),
        method="exact",
        draws=len(draws),
        chains=1,
        acceptance=[1.0],
        log_posterior_at_mode=None,
        converged=True,
        verdict="The draws are independent, so there are no chains to converge.",
        warnings=[],
        parameters=parameters,
    )
