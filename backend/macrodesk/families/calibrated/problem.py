"""A state space with nothing to estimate."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import EstimationError
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.independent_draws import summary_of_draws
from macrodesk.families.interface import Effort, OnProgress, OriginEstimate
from macrodesk.families.stages import Progress, Stored
from macrodesk.families.state_space import ParameterDraws, StateSpaceProblem
from macrodesk.forecasting import results
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.language.model import Model
from macrodesk.statespace.system import StateSpace

_NO_PARAMETERS = np.zeros((1, 0))


class CalibratedProblem(StateSpaceProblem):
    @property
    @abstractmethod
    def calibration(self) -> Mapping[str, tuple[str, float]]:
        """Each parameter's label and value."""

    @property
    @abstractmethod
    def remarks(self) -> list[str]: ...

    @abstractmethod
    def equations(self) -> tuple[Model, Floats]:
        """With all of the model's values."""

    def usual_point(self) -> Floats:
        return np.zeros(0)

    def fitted(self, sampling: Sampling, stored: Stored) -> "CalibratedModel":
        return CalibratedModel(self)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return CalibratedModel(self).preview

    def estimate_at_origin(self, effort: Effort, on_progress: OnProgress) -> OriginEstimate:
        return OriginEstimate(_NO_PARAMETERS)

    def require_parameters(self) -> None:
        raise EstimationError("A calibrated model estimates no parameters.")


@dataclass(frozen=True)
class CalibratedModel(ParameterDraws):
    problem: CalibratedProblem
    draws: Floats = field(default_factory=_NO_PARAMETERS.copy)

    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast:
        said = (
            "The bands hold uncertainty about the current state and future shocks. The parameters "
            "are calibrated, and taken as known."
        )
        settings = settings or ForecastSettings()
        forecaster = self.problem.forecaster(settings)
        found = forecaster.run(np.zeros((settings.draws, 0)), on_progress)
        explanation = forecaster.explanation(*self.problem.equations())
        return found.model_copy(
            update={"uncertainty": said, "explanation": explanation, "nowcast": self.nowcast}
        )

    @cached_property
    def summary(self) -> results.Summary:
        problem = self.problem
        values = np.tile([value for _, value in problem.calibration.values()], (2, 1))
        summary = summary_of_draws(problem.sample, list(problem.calibration), values, "calibrated")
        parameters = [
            row.model_copy(update={"label": problem.calibration[row.name][0]})
            for row in summary.parameters
        ]
        verdict = "The model is calibrated, so there is nothing to sample."
        changes = {"verdict": verdict, "parameters": parameters, "warnings": problem.remarks}
        return summary.model_copy(update=changes | {"method": "calibration", "draws": 0})


class CalibratedDsge(CalibratedProblem, DsgeProblem):  # type: ignore[misc]
    @cached_property
    def _point(self) -> Floats:
        values = np.array([each.calibrated for each in self.posterior.parameters])
        return np.where(np.isnan(values), self.posterior.initial, values)

    @cached_property
    def _solved(self) -> StateSpace:
        return self.posterior.system(self._point)

    @property
    def calibration(self) -> Mapping[str, tuple[str, float]]:
        model, values = self.equations()
        found = {
            name: (model.label(name), float(values[model.slot(name)])) for name in model.parameters
        }
        return {name: each for name, each in found.items() if np.isfinite(each[1])}

    @property
    def remarks(self) -> list[str]:
        checks = self.checks_before_sampling().warnings if not self.posterior.parameters else []
        return [*self.model.warnings, *checks, *self.posterior.state_space.caveats(self._point)]

    def equations(self) -> tuple[Model, Floats]:
        return self.model, self.posterior.state_space.at(self._point)[1]

    def system(self, point: Floats) -> StateSpace:
        return self._solved

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        return super().anticipation(self._point, system)

    def restored(  # type: ignore[override]
        self, sampling: Sampling, stored: Stored, summary: Callable[[], results.Summary]
    ) -> CalibratedModel:
        return CalibratedModel(self)

    def estimate(  # type: ignore[override]
        self,
        sampling: Sampling,
        on_progress: Progress = lambda *_: None,
        given: Stored | None = None,
        in_parallel: bool = True,
    ) -> CalibratedModel:
        self.require_estimable()
        return CalibratedModel(self)

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        self.posterior.require_likelihood(self._point)
