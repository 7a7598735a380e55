"""The three classes that a family brings: its model, its problem and its fitted model.

A method that is not abstract has the behaviour that most families want.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.families.family import Family
from macrodesk.families.form import Form
from macrodesk.families.outline import Outline
from macrodesk.families.registry import family_of
from macrodesk.families.stages import Progress, StageJob, Stored, run_stages
from macrodesk.files import write_together
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.forecast import ConditionalForecast
from macrodesk.forecasting.model_data import Forecaster, ModelData, ModelNames
from macrodesk.forecasting.netcdf import draws_netcdf
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.nowcasting.results import Nowcast
from macrodesk.results import Result, with_gaps
from macrodesk.series.databank import Databank
from macrodesk.series.periods import labels_of
from macrodesk.series.prepared import Prepared, choose_sample
from macrodesk.series.recipe import Recipe
from macrodesk.series.trends import TrendChoices
from macrodesk.series.window import Window
from macrodesk.specification import Specification
from macrodesk.statespace.system import StateSpace

if TYPE_CHECKING:
    from macrodesk.dsge.parameters import Parameter
    from macrodesk.forecasting.sliders import Tuner
    from macrodesk.language.latex import Written
    from macrodesk.nowcasting.indicators import Observations
    from macrodesk.nowcasting.nowcaster import Reading

ProblemData: TypeAlias = pd.DataFrame | Databank | Window
# Given the number of rows in the data, it picks the default sample.
Rows = Callable[[int], slice]
OnProgress = Callable[[float], None]


class SharedSeries(NamedTuple):
    """What one model hands to another that is to be estimated on the same series."""

    recipe: Recipe | None
    labels: Mapping[str, str] = {}
    rows: Rows | None = None


class ModelText(NamedTuple):
    """`files` are those that the text may name, by their plain names."""

    name: str
    text: str
    recipe: Recipe | None = None
    files: Mapping[str, bytes] = {}


class ModelPath(NamedTuple):
    """A file or a shipped name, with macro variables and the fields of its family's form."""

    model: str | Path
    recipe: str | Path | None = None
    defines: Mapping[str, str] = {}
    settings: Mapping[str, Any] = {}


class Effort(NamedTuple):
    """For an estimate at one origin of an evaluation. With no `draws`, the mode will do."""

    thorough: bool = False
    draws: int = 0
    seed: int = 1


class OriginEstimate(NamedTuple):
    """Rows of parameters, with any value that was `chosen` on a grid."""

    points: Floats
    chosen: float | None = None
    converged: bool = True
    warnings: tuple[str, ...] = ()


class ParameterBands(NamedTuple):
    """`values[parameter]` has the estimate, and the ends of its 90% band."""

    names: list[str]
    labels: list[str]
    values: Floats


class ForecastModel(ABC):
    """A model with its settings, and the recipe that links it to data. It is immutable."""

    if TYPE_CHECKING:

        @property
        def form(self) -> Form | None: ...
        @property
        def own_recipe(self) -> Recipe | None: ...

    # Its data is one table where that will do, so that empty first rows count as in Dynare.
    takes_table: ClassVar[bool] = False
    has_macros: ClassVar[bool] = False

    @property
    def kind(self) -> str:
        assert self.form is not None
        return self.form.kind

    @property
    def family(self) -> Family:
        return family_of(self.kind)

    # Making one

    @classmethod
    @abstractmethod
    def based_on(cls, base: "ForecastModel", form: Form) -> "ForecastModel": ...

    @classmethod
    def from_settings(cls, form: Form, recipe: Recipe | None) -> "ForecastModel":
        """For a family that needs no model file."""
        raise NotImplementedError

    @classmethod
    def recognises(cls, text: str) -> bool:
        """This and the next two are for a family with a `suffix`."""
        return False

    @classmethod
    def from_text(cls, source: ModelText) -> "ForecastModel":
        raise NotImplementedError

    @classmethod
    def from_path(cls, source: ModelPath) -> "ForecastModel":
        raise NotImplementedError

    def using(self, form: Form) -> "ForecastModel":
        """With other settings, or a model of another family on the same series."""
        return family_of(form.kind).model.based_on(self, form)

    # Taking data

    @abstractmethod
    def shared_series(self, named: Sequence[str]) -> SharedSeries:
        """For another model, whose settings name these series."""

    @abstractmethod
    def joins(self) -> list[str]:
        """The other datasets that its recipe names."""

    @abstractmethod
    def recipe_on(self, data: Databank) -> Recipe:
        """The recipe in force, which may depend on the series that the data has."""

    def sample_of(self, data: Databank, start: str | None, end: str | None) -> pd.PeriodIndex:
        sample = choose_sample(self.recipe_on(data), data, start, end)
        rows = self.default_rows()
        return sample[rows(len(sample))] if rows and not (start or end) else sample

    def default_rows(self) -> Rows | None:
        """As a model file's `first_obs` and `nobs` choose them."""
        return None

    def completed(self, data: Databank) -> Databank:
        """With any series that the model itself derives from the data."""
        return data

    def problem(
        self, data: ProblemData, start: str | None = None, end: str | None = None
    ) -> "Problem":
        """It names whatever is missing or mismatched, before any estimation."""
        return self.family.problem(self, data, start, end)

    # Describing itself

    @abstractmethod
    def outline(self) -> Outline: ...

    @property
    def title(self) -> str:
        """That which its own text gives it, if any."""
        return ""

    @property
    def warnings(self) -> Sequence[str]:
        """Of reading its text."""
        return ()

    def written_equations(self) -> "list[Written]":
        return []

    def priors(self) -> "list[Parameter]":
        return []

    def shock_labels(self) -> dict[str, str]:
        return {}

    def tuner(self) -> "Tuner":
        self.family.require("sliders")
        raise NotImplementedError

    # In an evaluation

    def forecasting_only(self) -> "ForecastModel":
        """Without the outputs that it takes as given, which are not its to be scored on."""
        return self

    def evaluation_warnings(self, name: str, looks_ahead: bool) -> list[str]:
        """What would flatter its scores. `name` is its own in the evaluation."""
        return []

    def origin_warnings(self, draws: int) -> list[str]:
        """How its forecast from an origin falls short of that of a whole estimation."""
        return []


class Problem(ABC):
    """A model and a sample of data, checked against each other. It is a `ModelData`."""

    form: Form | None
    model: ModelNames
    recipe: Recipe
    sample: pd.Index
    data: Floats
    is_dated: bool = True
    # It uses whatever is known past its sample, such as the months of the next quarter.
    reads_on: bool = False

    @property
    def family(self) -> Family:
        assert self.form is not None
        return family_of(self.form.kind)

    @abstractmethod
    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        """The recipe run on the sample, with the way back to natural units over the horizon."""

    def to_filter(self, observed: Floats) -> Floats:
        """From the recipe's observables to `data`."""
        return observed

    def from_filter(self, observed: Floats) -> Floats:
        return observed

    @property
    def nowcasts(self) -> "Mapping[str, Reading]":
        """By output, for a family that nowcasts. They take no sampling."""
        return {}

    def observations(self, data: Databank) -> "Mapping[str, Observations]":
        """By output, what its nowcasts would read of other data."""
        return {}

    # Estimating, and restoring what was stored

    @property
    def grid_size(self) -> int:
        """How many values of a setting are tried before the estimation proper."""
        return 0

    def run_stage(self, job: StageJob) -> Stored:
        """One job of one of the family's `stages`. It gives what is to be stored."""
        raise NotImplementedError

    @abstractmethod
    def fitted(self, sampling: Sampling, stored: Stored) -> "FittedModel":
        """From what the stages left. The same arguments must always give the same numbers."""

    def restored(
        self, sampling: Sampling, stored: Stored, summary: Callable[[], results.Summary]
    ) -> "FittedModel":
        """As `fitted`, for a finished run, whose stored `summary` may save some work."""
        return self.fitted(sampling, stored)

    def estimate(
        self,
        sampling: Sampling,
        on_progress: Progress = lambda *_: None,
        given: Stored | None = None,
        in_parallel: bool = True,
    ) -> "FittedModel":
        """All the stages, outside the service. They give the numbers that it would."""
        sampling = self.family.settled(sampling)
        stages = self.family.stages(sampling, self.grid_size)
        stored = run_stages(self.run_stage, stages, sampling, on_progress, given, in_parallel)
        return self.fitted(sampling, stored)

    # Refusing early, and cheaply, what would fail later

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        """With this `sampling` or, with none, at an origin of an evaluation."""
        return

    def check_names(self, settings: ForecastSettings) -> None:
        """Refuses variables, shocks, dates and units that no estimate could make right."""
        ConditionalForecast(self, settings, self.family.looks_forward)

    @abstractmethod
    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        """A function that raises what a forecast with those settings would, on parameters like
        those that the estimation will give."""

    def check_analysis(self, name: str, settings: Specification) -> None:
        """Raises what `FittedModel.analyse` would."""
        self.family.require(name)

    def checks_before_sampling(self) -> results.Checks:
        self.family.require("checks")
        raise NotImplementedError

    def require_parameters(self) -> None:
        """Refuses a model that estimates nothing, and so has no stability to check."""
        return

    # At one origin of an evaluation, or of a check of stability

    def estimate_at_origin(self, effort: Effort, on_progress: OnProgress) -> OriginEstimate | None:
        """For a family that is slow to estimate, so that later origins may use it again."""
        return None

    @abstractmethod
    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        """About `count` draws of `[draw, period, observable]`, over the sample and the horizon and
        in the units of `data`, with the estimate's warnings."""

    def parameter_bands(self, effort: Effort, on_progress: OnProgress) -> ParameterBands:
        fitted = self.estimate(Sampling(draws=2_000, seed=effort.seed), in_parallel=False)
        return bands_of(fitted.summary.parameters)


class FittedModel(ABC):
    """An estimated model. It also has a method for each further one of its family's `results`."""

    if TYPE_CHECKING:

        @property
        def problem(self) -> Problem: ...
        @property
        def summary(self) -> results.Summary: ...
        @property
        def chains(self) -> Sequence[Chain]:
            """For the analysis `draws`. Their columns are the summary's parameters."""

    @abstractmethod
    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast: ...

    @abstractmethod
    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        """Each scenario's path at the mean of the parameters, with no random shocks."""

    @abstractmethod
    def on(self, problem: Any) -> Forecaster:
        """These estimates, on other data. `problem` is of the same model and form."""

    @abstractmethod
    def legend(self) -> results.Legend: ...

    @property
    def subject(self) -> ModelData:
        """The names and data that its results are of. For a DSGE-VAR they are the VAR's."""
        return self.problem

    @property
    def systems(self) -> Sequence[StateSpace]:
        """The state spaces of evenly spaced draws, for the analysis `moments`."""
        return ()

    @property
    def nowcasts(self) -> "Mapping[str, Reading]":
        return self.problem.nowcasts

    @cached_property
    def nowcast(self) -> Nowcast | None:
        if not self.nowcasts:
            return None
        from macrodesk.nowcasting.summary import summary_of

        outputs = self.problem.recipe.outputs
        return Nowcast(
            variables={
                name: summary_of(each, outputs[name].label, outputs[name].unit)
                for name, each in self.nowcasts.items()
            }
        )

    def observables(self) -> results.Observables:
        subject = self.subject
        columns = zip(subject.model.observables, subject.data.T, strict=False)
        return results.Observables(
            periods=labels_of(subject.sample),
            values={name: with_gaps(column) for name, column in columns},
        )

    def result(self, name: str) -> Any:
        """One of its family's `results`, with the usual settings."""
        found = getattr(self, name)
        return found() if callable(found) else found

    def analyse(self, name: str, settings: Specification, on_progress: OnProgress) -> Result:
        """One of the analyses that are its family's own, such as a simulation."""
        self.problem.family.require(name)
        raise NotImplementedError

    def to_netcdf(self, path: str | Path) -> None:
        """Saves the draws for `arviz.from_netcdf`."""
        self.problem.family.require("draws")
        content = draws_netcdf(self.summary, self.chains)
        write_together(Path(path).parent, {Path(path).name: content})


def bands_of(rows: Sequence[results.ParameterEstimate]) -> ParameterBands:
    values = np.array([[row.mode, row.p05, row.p95] for row in rows])
    return ParameterBands([row.name for row in rows], [row.label for row in rows], values)
