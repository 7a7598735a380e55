"""What a family of models is called, what it can do, and which classes do it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import EstimationError
from macrodesk.families.form import Form
from macrodesk.families.stages import Stage

if TYPE_CHECKING:
    from macrodesk.families.interface import ForecastModel, Problem

# Each is a method or property of `FittedModel`, and is stored with an estimation.
STATE_SPACE_RESULTS = (
    "summary",
    "legend",
    "observables",
    "responses",
    "decomposition",
    "variances",
    "dynamics",
    "forecast",
)

_BEFORE_DATA = "This is for DSGE models. Others have results once they are estimated."
_REFUSALS = {
    "priors": _BEFORE_DATA,
    "sliders": _BEFORE_DATA,
    "checks": "The checks before sampling are for DSGE models.",
    "moments": "This model has no state space, so it has no moments to compare.",
    "simulation": "A simulation is for equation systems, and this is none.",
    "convergence": "A convergence is for equation systems, and this is none.",
    "draws": "This model has no draws.",
    "calibration": "This model is estimated, and not calibrated.",
}


@dataclass(frozen=True)
class Family:
    """`kind` is its name in settings, requests and stored runs, and never changes."""

    kind: str
    title: str
    description: str
    model: "type[ForecastModel]"
    # Called with the model, the data, and the sample's start and end.
    problem: "Callable[..., Problem]"
    form: type[Form] | None = None
    # Of its model files. Without one, a model is its `form` and a recipe.
    suffix: str = ""
    # The kind of model file that it must be built on, as a DSGE-VAR is on its prior.
    base: str = ""
    # Markov chains, independent draws, or point estimates.
    sampling: Literal["chains", "draws", "none"] = "draws"
    usual_draws: int = 2_000
    usual_horizon: int = 8
    # Those that come before the results, given the sampling and `Problem.grid_size`.
    stages: Callable[[Sampling, int], Sequence[Stage]] = lambda *_: ()
    results: tuple[str, ...] = STATE_SPACE_RESULTS
    # Those of `results` whose failure is a warning, and leaves the others standing.
    optional_results: tuple[str, ...] = ()
    # What it works out on request, among the keys of `_REFUSALS`.
    analyses: tuple[str, ...] = ("draws", "moments")
    # Its own words for why it lacks an analysis.
    refusals: Mapping[str, str] = field(default_factory=dict)
    # What delivers a condition: shocks, or an exogenous variable or add-factor as the instrument.
    conditioning: Literal["shocks", "instruments"] = "shocks"
    looks_forward: bool = False
    # Which it takes of a forecast's `history`, its `near_term` and a scenario's `regime`.
    supports: tuple[str, ...] = ()
    # A benchmark forecasts each of a recipe's outputs from its own past, and is not pooled.
    is_benchmark: bool = False
    # Settings that the browser starts from, in place of the defaults.
    suggested: Mapping[str, int | float | str] = field(default_factory=dict)

    def require(self, analysis: str) -> None:
        if analysis not in self.analyses:
            raise EstimationError(self.refusals.get(analysis) or _REFUSALS[analysis])

    def settled(self, asked: Sampling) -> Sampling:
        """With its own defaults, and without what has no bearing on it."""
        if self.sampling == "chains":
            return asked
        if self.sampling == "none":
            return Sampling(seed=asked.seed)
        draws = asked.draws if "draws" in asked.model_fields_set else self.usual_draws
        return Sampling(draws=draws, seed=asked.seed)
