"""An estimated DSGE-VAR, which has a VAR for each draw of the DSGE model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import EstimationError
from macrodesk.families.autoregression.estimation import VarResults, describe
from macrodesk.families.autoregression.forecast import VarForecaster
from macrodesk.families.dsge.estimation import DsgeEstimation
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.dsge_var.posterior import DsgeVarPosterior
from macrodesk.families.dsge_var.prior import structural_rotation
from macrodesk.families.state_space import evenly_spaced
from macrodesk.forecasting import results
from macrodesk.forecasting.model_data import ModelData, ObservedNames
from macrodesk.series.prepared import Prepared
from macrodesk.series.trends import TrendChoices
from macrodesk.var.draws import VarDraws

_MOST_POINTS = 500
DYNARE_COUNT = (
    "As in Dynare 5.3, the first lags count among the periods. So this marginal likelihood is not "
    "quite a density of the data, and compares only with others made the same way."
)
_RECURSIVE = (
    "The DSGE model's shocks do not move every observable on impact, so they cannot identify the "
    "VAR's. These are identified recursively instead, in the order of 'varobs'."
)


class DsgeVarData:
    """The VAR's side of a DSGE-VAR. `point` shows whether the DSGE model identifies its shocks."""

    def __init__(self, problem: DsgeProblem, point: Floats) -> None:
        assert isinstance(problem.posterior, DsgeVarPosterior)
        self._problem, self.posterior, model = problem, problem.posterior, problem.model
        self.sample, self.data, self.is_dated = problem.sample, problem.data, problem.is_dated
        self.to_filter, self.from_filter = problem.to_filter, problem.from_filter
        system, names = self.posterior.system(point), model.observables
        self.is_identified = structural_rotation(system) is not None
        variances = [*system.shock_covariance.diagonal(), *system.error_covariance.diagonal()]
        self._active = np.flatnonzero(variances)
        labels = {name: model.label(name) for name in (*names, *model.shocks)}
        labels |= {f"error_{name}": f"{labels[name]}: measurement error" for name in names}
        errors = [f"error_{name}" for name in names]
        shocks = tuple([*model.shocks, *errors][j] for j in self._active)
        groups = {**model.shock_groups, "Measurement errors": errors}
        outputs = problem.recipe.outputs
        if not self.is_identified:
            shocks, groups = tuple(f"e_{name}" for name in names), {}
            labels |= {f"e_{name}": labels[name] for name in names}
            own = {n: {"shock": f"e_{each.observable}"} for n, each in outputs.items()}
            outputs = {n: each.model_copy(update=own[n]) for n, each in outputs.items()}
        groups = {title: [s for s in group if s in shocks] for title, group in groups.items()}
        self.model = ObservedNames(names, shocks, labels, {t: g for t, g in groups.items() if g})
        display = problem.recipe.display.model_copy(update={"variables": ()})
        self.recipe = problem.recipe.model_copy(update={"display": display, "outputs": outputs})

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        return self._problem.prepared(horizon, trends)

    def draw(self, points: Floats, count: int, random: np.random.Generator) -> VarDraws:
        """`count` draws of the VAR, shared out evenly over the DSGE model's `points`."""
        posterior, coefficients, impacts = self.posterior, [], []
        shares = np.bincount(np.arange(count) * len(points) // count, minlength=len(points))
        for point, share in zip(points[shares > 0], shares[shares > 0], strict=True):
            system = posterior.system(point)
            drawn, roots = posterior.prior.draw(system, posterior.weight(point), share, random)
            if self.is_identified:
                if (rotation := structural_rotation(system)) is None:
                    raise EstimationError("At some draws, the DSGE model identifies no shocks.")
                roots = roots @ rotation[:, self._active]
            coefficients.append(drawn)
            impacts.append(roots)
        return VarDraws(np.concatenate(coefficients), np.concatenate(impacts))


@dataclass(frozen=True)
class DsgeVarEstimation(VarResults, DsgeEstimation):
    """Its parameters are the DSGE model's, and its other results the VAR's."""

    @cached_property
    def dsge(self) -> DsgeEstimation:
        return DsgeEstimation(self.problem, self.summary, self.chains)

    @property
    def subject(self) -> ModelData:
        return self._var_side

    def var_draws(self, count: int) -> VarDraws:
        # Seeded by the chains' own draws, so that the results depend on nothing else.
        random = np.random.default_rng(self.draws[-1].view(np.uint64))
        return self._var_side.draw(
            evenly_spaced(self.draws, min(count, _MOST_POINTS)), count, random
        )

    def on(self, problem: DsgeProblem) -> VarForecaster:
        return VarForecaster(DsgeVarData(problem, self.draws[0]), self.var_draws)

    def described(self, trials: Sequence[results.WeightTrial] = ()) -> "DsgeVarEstimation":
        """With what is particular to a DSGE-VAR in its summary."""
        var_side = self._var_side
        details, warnings = describe(
            var_side, self.analysed, "dsge_var", facts_of(var_side, trials)
        )
        weights = [
            var_side.posterior.weight(point) for point in evenly_spaced(self.draws, _MOST_POINTS)
        ]
        weight = {"weight": float(np.median(weights))} if math.isfinite(weights[0]) else {}
        details = details.model_copy(update={"weights": list(trials), "hyperparameters": weight})
        warnings = [*self.summary.warnings, *warnings, *warnings_of(var_side, trials)]
        update = {"autoregression": details, "warnings": warnings}
        return replace(self, summary=self.summary.model_copy(update=update))

    @cached_property
    def _var_side(self) -> DsgeVarData:
        return DsgeVarData(self.problem, self.draws[0])


def facts_of(var_side: DsgeVarData, trials: Sequence[results.WeightTrial] = ()) -> list[str]:
    posterior = var_side.posterior
    weight = "estimated" if posterior.fixed_weight is None else f"{posterior.fixed_weight:g}"
    weight = weight.replace("inf", "infinite") + ", the best of the grid" * bool(trials)
    return [
        f"The weight of the DSGE prior is {weight}. Its bound is "
        f"{posterior.prior.least_weight:.3f}.",
        *["Shocks are identified from the DSGE model's impact responses."] * var_side.is_identified,
    ]


def warnings_of(var_side: DsgeVarData, trials: Sequence[results.WeightTrial] = ()) -> list[str]:
    warnings = [DYNARE_COUNT] * var_side.posterior.is_dynare + [_RECURSIVE] * (
        not var_side.is_identified
    )
    if any(trial.log_marginal_likelihood is None for trial in trials):
        warnings.append("Some weights of the grid have no Laplace estimate, and were passed over.")
    return warnings
