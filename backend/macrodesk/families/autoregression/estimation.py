"""An estimated VAR, BVAR or benchmark, and the results that follow from its draws."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.errors import EstimationError, listed
from macrodesk.families.autoregression.fit import VarFit
from macrodesk.families.autoregression.forecast import VarForecaster, free_paths
from macrodesk.families.autoregression.settings import JointForm, Var
from macrodesk.families.independent_draws import summary_of_draws
from macrodesk.families.registry import family_of
from macrodesk.families.state_space import ANALYSED_DRAWS, POINTS_AT_AN_ORIGIN, StateSpaceResults
from macrodesk.forecasting import results
from macrodesk.forecasting.comparison import data_key
from macrodesk.forecasting.decomposition import decomposition_of
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.statespace.system import StateSpace
from macrodesk.var.draws import VarDraws
from macrodesk.var.regression import near_identities, usable_periods

if TYPE_CHECKING:
    from macrodesk.families.autoregression.problem import VarProblem

_WORRYING_SHARE = 0.25
_PRIORS = {"var": "none", "bvar": "Minnesota"}


class VarResults(StateSpaceResults):
    """The results of any model that gives draws of a VAR."""

    @abstractmethod
    def var_draws(self, count: int) -> VarDraws: ...

    @cached_property
    def analysed(self) -> VarDraws:
        return self.var_draws(ANALYSED_DRAWS)

    @cached_property
    def systems(self) -> list[StateSpace]:
        return [self.analysed.system(draw) for draw in range(len(self.analysed))]

    def forecast(
        self,
        settings: ForecastSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> results.Forecast:
        return self._forecaster.forecast(settings, on_progress)

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        return self._forecaster.preview(settings)

    @cached_property
    def _forecaster(self) -> VarForecaster:
        return VarForecaster(self.subject, self.var_draws)

    def decomposition(self) -> results.Decomposition:
        """From the first period that has its lags. The constant is among the initial conditions."""
        draws, data = self.analysed, self.subject.data
        first = _first_with_lags(data, draws.lags)
        before = data[first - draws.lags : first]
        systems = [draws.system(draw, before) for draw in range(len(draws))]
        return decomposition_of(self.subject, systems, first)


@dataclass(frozen=True)
class VarEstimation(VarResults):
    problem: "VarProblem"
    fit: VarFit

    @classmethod
    def of(cls, problem: "VarProblem", draws: int | None = None, seed: int = 1) -> "VarEstimation":
        return cls(problem, problem.fit(draws or problem.family.usual_draws, seed))

    def var_draws(self, count: int) -> VarDraws:
        return self.fit.draws.spread(count)

    def on(self, problem: "VarProblem") -> VarForecaster:
        """These draws, on other data."""
        if (names := problem.model.variables) != (own := self.problem.model.variables):
            raise EstimationError(
                f"The estimation is of {listed(own, 12)}, and this data gives {listed(names, 12)}."
            )
        return VarForecaster(problem, self.var_draws)

    @cached_property
    def draws(self) -> Floats:
        """A row for each draw, and a column for each parameter of the summary."""
        return self.fit.draws.coefficients[:, *self._places]

    @property
    def chains(self) -> list[Chain]:
        return [Chain(self.draws, 1.0)]

    @cached_property
    def summary(self) -> results.Summary:
        problem, fit, form = self.problem, self.fit, self.problem.form
        is_joint, names = isinstance(form, JointForm), problem.model.variables
        exogenous = list(form.exogenous) if isinstance(form, JointForm) else []
        facts = [f"Shocks are identified recursively, in the order {', '.join(names)}."] * is_joint
        facts += [f"An exogenous block: {', '.join(exogenous)}."] * bool(exogenous)
        details, warnings = describe(problem, self.analysed, form.kind, [*fit.facts, *facts])
        evidence = None
        if fit.log_evidence is not None:
            evidence = results.Evidence(
                laplace=None,
                harmonic_mean=None,
                harmonic_mean_error=None,
                smc=None,
                smc_error=None,
                exact=fit.log_evidence,
                data_key=data_key(problem.data[usable_periods(problem.data, details.lags)]),
            )
        own = {"criteria": fit.criteria, "hyperparameters": fit.hyperparameters}
        terms = [f"{name}(-{lag})" for lag in range(1, fit.draws.lags + 1) for name in names]
        terms.append("constant")
        summary = summary_of_draws(
            problem.sample,
            [f"{names[equation]} on {terms[i]}" for i, equation in zip(*self._places, strict=True)],
            self.draws,
            _PRIORS.get(form.kind, "flat"),
            fit.point[*self._places],
            None if fit.prior_mean is None else fit.prior_mean[*self._places],
        )
        particular = {
            "method": "bootstrap" if isinstance(form, Var) else "exact",
            "warnings": [*fit.warnings, *warnings],
            "evidence": evidence,
            "autoregression": details.model_copy(update=own | {"exogenous": exogenous}),
        }
        return summary.model_copy(update=particular)

    @cached_property
    def _places(self) -> tuple[list[int], list[int]]:
        """The regressor and equation of each coefficient that is not ruled out."""
        equations, regressors = np.nonzero(self.fit.draws.coefficients[:2].any(axis=0).T)
        return regressors.tolist(), equations.tolist()


def paths_and_warnings(
    subject: ModelData, draws: VarDraws, kind: str, horizon: int, random: np.random.Generator
) -> tuple[Floats, list[str]]:
    """As `Problem.forecast_paths` gives them."""
    warnings = describe(subject, draws.spread(POINTS_AT_AN_ORIGIN), kind, [])[1]
    return free_paths(subject, draws, horizon, random)[0], warnings


def describe(
    subject: ModelData, draws: VarDraws, kind: str, facts: list[str]
) -> tuple[results.Autoregression, list[str]]:
    """With warnings of explosive draws, and of periods that gaps keep out of the regression."""
    data, lags, warnings = subject.data, draws.lags, []
    share = float((draws.largest_roots() > 1 + 1e-9).mean())
    if share > _WORRYING_SHARE:
        warnings.append(
            f"{share:.0%} of the draws are explosive, so distant forecasts and responses have "
            "very wide bands. Difference or detrend the series, or shrink with a tighter prior."
        )
    usable, is_joint = usable_periods(data, lags), kind in ("var", "bvar", "dsge_var")
    warnings += near_identities(data, subject.model.variables) * is_joint
    # A difference always costs the first period.
    if is_joint and len(data) - lags - len(usable) > 1:
        gappy = [
            n
            for n, gaps in zip(subject.model.variables, np.isnan(data).sum(0), strict=True)
            if gaps > 1
        ]
        warnings.append(
            f"Gaps in {listed(gappy or ['the data'])} leave the regression {len(usable)} of the "
            f"sample's {len(data)} periods, from {subject.sample[usable[0]]} to "
            f"{subject.sample[usable[-1]]}."
        )
    details = results.Autoregression(
        kind=kind,
        title=family_of(kind).title,
        variables=list(subject.model.variables),
        lags=lags,
        periods=len(usable),
        facts=facts,
        explosive_share=share,
    )
    return details, warnings


def _first_with_lags(data: Floats, lags: int) -> int:
    return int(usable_periods(data, lags - 1)[0]) + 1
