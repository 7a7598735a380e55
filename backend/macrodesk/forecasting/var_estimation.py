"""An estimated VAR, BVAR or benchmark, and the results that follow from its draws."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.errors import EstimationError, listed
from macrodesk.files import write_together
from macrodesk.forecasting import results
from macrodesk.forecasting.analysis import ANALYSED_DRAWS, Analysis
from macrodesk.forecasting.decomposition import decomposition_of
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.summary import data_key
from macrodesk.forecasting.var_paths import VarForecaster
from macrodesk.forecasting.var_problem import VarProblem
from macrodesk.statespace.system import StateSpace
from macrodesk.var.draws import VarDraws
from macrodesk.var.fit import VarFit
from macrodesk.var.forms import TITLES, Bvar, Var
from macrodesk.var.regression import near_identities, usable_periods

USUAL_DRAWS = {"var": 2_000, "bvar": 10_000, "random_walk": 2_000, "best_ar": 2_000}
_WORRYING_SHARE = 0.25
_PRIORS = {"var": "none", "bvar": "Minnesota"}


class VarAnalysis(Analysis):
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
class VarEstimation(VarAnalysis):
    problem: VarProblem
    fit: VarFit

    @classmethod
    def of(cls, problem: VarProblem, draws: int | None = None, seed: int = 1) -> "VarEstimation":
        return cls(problem, problem.fit(draws or USUAL_DRAWS[problem.form.kind], seed))

    @property
    def subject(self) -> ModelData:
        return self.problem

    def var_draws(self, count: int) -> VarDraws:
        return self.fit.draws.spread(count)

    def on(self, problem: VarProblem) -> VarForecaster:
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

    def to_netcdf(self, path: str | Path) -> None:
        """Saves the draws for `arviz.from_netcdf`."""
        write_together(
            Path(path).parent, {Path(path).name: draws_netcdf(self.summary, self.chains)}
        )

    @cached_property
    def summary(self) -> results.Summary:  # type: ignore[override]
        problem, fit, form = self.problem, self.fit, self.problem.form
        is_joint, names = isinstance(form, Var | Bvar), problem.model.variables
        exogenous = list(form.exogenous) if isinstance(form, Var | Bvar) else []
        facts = [f"Shocks are identified recursively, in the order {', '.join(names)}."] * is_joint
        facts += [f"An exogenous block: {', '.join(exogenous)}."] * bool(exogenous)
        details, warnings = describe(problem, self.analysed, form.kind, [*fit.facts, *facts])
        evidence = None
        if fit.log_evidence is not None:
            evidence = results.Evidence(
                laplace=None, harmonic_mean=None, harmonic_mean_error=None, smc=None,
                smc_error=None, exact=fit.log_evidence,
                data_key=data_key(problem.data[usable_periods(problem.data, details.lags)]),
            )  # fmt: skip
        own = {"criteria": fit.criteria, "hyperparameters": fit.hyperparameters}
        return results.Summary(
            first_period=str(problem.sample[0]),
            last_period=str(problem.sample[-1]),
            method="bootstrap" if isinstance(form, Var) else "exact",
            draws=len(fit.draws),
            chains=1,
            acceptance=[1.0],
            log_posterior_at_mode=None,
            converged=True,
            verdict="The draws are independent, so there are no chains to converge.",
            warnings=[*fit.warnings, *warnings],
            parameters=self._parameters(),
            evidence=evidence,
            autoregression=details.model_copy(update=own | {"exogenous": exogenous}),
        )

    @cached_property
    def _places(self) -> tuple[list[int], list[int]]:
        """The regressor and equation of each coefficient that is not ruled out."""
        equations, regressors = np.nonzero(self.fit.draws.coefficients[:2].any(axis=0).T)
        return regressors.tolist(), equations.tolist()

    def _parameters(self) -> list[results.ParameterEstimate]:
        names, fit, rows = self.problem.model.variables, self.fit, []
        terms = [f"{name}(-{lag})" for lag in range(1, fit.draws.lags + 1) for name in names]
        terms.append("constant")
        lows, medians, highs = np.percentile(self.draws, [5, 50, 95], axis=0)
        means, deviations = self.draws.mean(axis=0), self.draws.std(axis=0, ddof=1)
        for i, place in enumerate(zip(*self._places, strict=True)):
            name = f"{names[place[1]]} on {terms[place[0]]}"
            rows.append(
                results.ParameterEstimate(
                    name=name, label=name, prior=_PRIORS.get(self.problem.form.kind, "flat"),
                    prior_mean=None if fit.prior_mean is None else fit.prior_mean[place],
                    prior_deviation=None, mode=fit.point[place], mean=means[i],
                    deviation=deviations[i], median=medians[i], p05=lows[i], p95=highs[i],
                    r_hat=None, ess_bulk=len(fit.draws), ess_tail=len(fit.draws), converged=True,
                )
            )  # fmt: skip
        return rows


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
        kind=kind, title=TITLES[kind], variables=list(subject.model.variables), lags=lags,
        periods=len(usable), facts=facts, explosive_share=share,
    )  # fmt: skip
    return details, warnings


def _first_with_lags(data: Floats, lags: int) -> int:
    return int(usable_periods(data, lags - 1)[0]) + 1
