"""What the shared results need to know of a model and its data, whatever its kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.forecasting.results import Forecast, Preview
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import Recipe
from macrodesk.series.trends import TrendChoices


class ModelNames(Protocol):
    """`variables` are the first of a state space's, and `shocks` all of its shocks."""

    @property
    def variables(self) -> tuple[str, ...]: ...
    @property
    def shocks(self) -> tuple[str, ...]: ...
    @property
    def observables(self) -> tuple[str, ...]: ...
    @property
    def shock_groups(self) -> Mapping[str, Sequence[str]]: ...
    def label(self, name: str) -> str: ...


@dataclass(frozen=True)
class ObservedNames:
    """The `ModelNames` of a model whose variables are all observed, such as a VAR."""

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    labels: Mapping[str, str]
    shock_groups: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def observables(self) -> tuple[str, ...]:
        return self.variables

    def label(self, name: str) -> str:
        return self.labels.get(name, name)


class ModelData(Protocol):
    """`data` is periods by observables, as the filter sees it."""

    @property
    def model(self) -> ModelNames: ...
    @property
    def recipe(self) -> Recipe: ...
    @property
    def sample(self) -> pd.Index: ...
    @property
    def data(self) -> Floats: ...
    @property
    def is_dated(self) -> bool: ...
    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared: ...
    def to_filter(self, observed: Floats) -> Floats: ...
    def from_filter(self, observed: Floats) -> Floats: ...


class Forecaster(Protocol):
    """Estimates of any kind, together with the data that they forecast from."""

    def forecast(
        self, settings: ForecastSettings | None = ..., on_progress: Callable[[float], None] = ...
    ) -> Forecast: ...
    def preview(self, settings: ForecastSettings | None = ...) -> Preview: ...
