"""The results that follow from a state space for each draw, written once for every model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from macrodesk.forecasting import results
from macrodesk.forecasting.decomposition import decomposition_of
from macrodesk.forecasting.dynamics import dynamics_of, variances_of
from macrodesk.forecasting.legend import legend_of
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.results import Bands, with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.statespace.responses import orthogonal_shocks, responses_to
from macrodesk.statespace.system import StateSpace

ANALYSED_DRAWS = 500


class Analysis(ABC):
    summary: results.Summary

    @property
    @abstractmethod
    def subject(self) -> ModelData: ...

    @property
    @abstractmethod
    def systems(self) -> Sequence[StateSpace]: ...

    @abstractmethod
    def forecast(
        self,
        settings: ForecastSettings | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> results.Forecast: ...

    @abstractmethod
    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        """Each scenario's path at the mean of the parameters, with no random shocks."""

    def responses(self, periods: int = 20) -> results.Responses:
        model, bands = self.subject.model, {}
        impulses = [orthogonal_shocks(system) for system in self.systems]
        active, count = np.flatnonzero(impulses[0].any(axis=1)), len(model.variables)
        paths = np.array(
            [
                responses_to(system, impulse[active], periods)[..., :count]
                for system, impulse in zip(self.systems, impulses, strict=True)
            ]
        )
        for place, j in enumerate(active):
            bands[model.shocks[j]] = {
                name: Bands.of(paths[:, :, place, i]) for i, name in enumerate(model.variables)
            }
        return results.Responses(bands=bands)

    def decomposition(self) -> results.Decomposition:
        return decomposition_of(self.subject, self.systems)

    def variances(self, periods: int = 20) -> results.Variances:
        """The forecast-error variance decomposition."""
        return variances_of(self.subject.model, self.systems, periods)

    def dynamics(self) -> results.Dynamics:
        """Each variable's volatility, and its time to settle after each shock."""
        return dynamics_of(self.subject.model, self.systems)

    def observables(self) -> results.Observables:
        subject = self.subject
        columns = zip(subject.model.observables, subject.data.T, strict=True)
        return results.Observables(
            periods=labels_of(subject.sample),
            values={name: with_gaps(column) for name, column in columns},
        )

    def legend(self) -> results.Legend:
        return legend_of(self.subject, self.systems[0], self.subject.model.shock_groups)
