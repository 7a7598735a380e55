from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from macrodesk.bayes.metropolis import Sampling
from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
from macrodesk.families.any_form import AnyForm
from macrodesk.families.family import Family
from macrodesk.families.registry import DEFAULT_KIND, family_of
from macrodesk.forecasting.scenarios import MAX_SCENARIOS, ForecastSettings
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.families.schemas import FamilyBrief
from macrodesk.service.lookup import FromRow, Id
from macrodesk.service.models.schemas import VersionBrief
from macrodesk.specification import Specification
from macrodesk.validation.settings import (
    MOST_MODELS,
    EvaluationSettings,
    MomentSettings,
    StabilitySettings,
)

SavedNames = Annotated[
    tuple[Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,63}(@[0-9]{1,9})?$")], ...],
    Field(max_length=MAX_SCENARIOS),
]
RunKind = Literal[
    "estimation", "forecast", "evaluation", "stability", "moments", "simulation", "convergence"
]
RunStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class _Forecasting(Specification):
    forecast: ForecastSettings = ForecastSettings()
    saved: SavedNames | None = Field(default=None, description="Each as 'name' or 'name@2'.")
    revises: Id | None = Field(default=None, description="A run to split the change from.")


class _OnData(Specification):
    """The sample defaults to all the data. `joined` gives the vintage's id for a dataset that the
    recipe names; by default that is the latest."""

    model_version_id: Id
    vintage_id: Id
    joined: dict[str, Id] = Field(default_factory=dict)
    start: str | None = None
    end: str | None = None


class NewEstimation(_OnData, _Forecasting):
    """`form` asks for another family on the model's recipe, or gives a system's settings.
    With neither `saved` nor `forecast.scenarios`, it takes every saved scenario that suits."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"kind": "estimation", "model_version_id": 1, "vintage_id": 1}]
        }
    )

    kind: Literal["estimation"]
    form: AnyForm | None = None
    sampling: Sampling = Sampling()


class FromEstimation(Specification):
    """With a `vintage_id`, its parameters are used on that data, up to `end`."""

    estimation_id: Id
    vintage_id: Id | None = None
    joined: dict[str, Id] = Field(default_factory=dict)
    end: str | None = None


class NewForecast(FromEstimation, _Forecasting):
    """Other scenarios, horizon or trends, on the draws of a finished estimation.

    With a `vintage_id`, it forecasts from that data, up to `end`, with the parameters as they are.
    """

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"kind": "forecast", "estimation_id": 1, "saved": ["brent_40"]}]
        }
    )

    kind: Literal["forecast"]


class Contender(Specification):
    """By default the run's own model, under its name or that of the form."""

    name: str = Field(default="", max_length=120, pattern=r"^[^\x00-\x1f]*$")
    model_version_id: Id | None = None
    form: AnyForm | None = None


class NewEvaluation(_OnData):
    """Forecasts from past origins, their scores and a pool. The first model sets what is scored."""

    kind: Literal["evaluation"]
    models: tuple[Contender, ...] = Field(default=(), max_length=MOST_MODELS)
    evaluation: EvaluationSettings = EvaluationSettings()


class NewStability(_OnData):
    """The model's parameters on ever later samples."""

    kind: Literal["stability"]
    form: AnyForm | None = None
    stability: StabilitySettings = StabilitySettings()


class NewMoments(Specification):
    """A finished estimation's moments, beside those of a bootstrapped VAR."""

    kind: Literal["moments"]
    estimation_id: Id
    moments: MomentSettings = MomentSettings()


class NewSimulation(Specification):
    """A static, dynamic or stochastic simulation of an estimated equation system."""

    kind: Literal["simulation"]
    estimation_id: Id
    simulation: SimulationSettings = SimulationSettings()


class NewConvergence(Specification):
    """Whether an estimated equation system settles on a steady path."""

    kind: Literal["convergence"]
    estimation_id: Id
    convergence: ConvergenceSettings = ConvergenceSettings()


FollowUp = NewForecast | NewMoments | NewSimulation | NewConvergence
NewRun = Annotated[
    NewEstimation | NewEvaluation | NewStability | FollowUp, Field(discriminator="kind")
]


class RunSettings(Specification):
    """With the vintages, model version and package version, all that a run's numbers depend on.

    `vintages[period][dataset]` is the id of what an evaluation takes as known after that period,
    with "" for its own dataset. `jobs` counts the origins' jobs, or a DSGE-VAR's weights. `saved`
    has the version of each saved scenario that `forecast` holds, and `left_out` why it lacks any
    other that it would have taken.
    """

    start: str
    end: str
    sampling: Sampling
    forecast: ForecastSettings
    form: AnyForm | None = None
    model_kind: str = DEFAULT_KIND
    models: tuple[Contender, ...] = ()
    evaluation: EvaluationSettings | None = None
    vintages: dict[str, dict[str, int]] = Field(default_factory=dict)
    stability: StabilitySettings | None = None
    moments: MomentSettings | None = None
    simulation: SimulationSettings | None = None
    convergence: ConvergenceSettings | None = None
    jobs: int = 0
    saved: dict[str, int] = Field(default_factory=dict)
    revises: int | None = None
    left_out: dict[str, str] = Field(default_factory=dict)

    @property
    def family(self) -> Family:
        """Of the model that is estimated. An evaluation has several, and gives the default."""
        return family_of(self.form.kind if self.form else self.model_kind)

    def vintage_ids(self) -> set[int]:
        return {each for ids in self.vintages.values() for each in ids.values()}


class Step(BaseModel):
    stage: str = Field(default="", description="The label that it shares with those beside it.")
    label: str
    status: Literal["waiting", "queued", "running", "done", "stopped"]
    progress: float


class RunRecord(FromRow):
    id: int
    kind: RunKind
    status: RunStatus
    created_at: datetime
    finished_at: datetime | None
    model_version: VersionBrief
    vintage: VintageBrief
    joined: dict[str, VintageBrief]
    simulated: bool
    estimation_id: int | None
    started_by: str = ""
    repeat_of: int | None
    settings: RunSettings
    package_version: str
    converged: bool | None
    error: str | None


class RunDetail(RunRecord):
    """`results` names those that it has stored, such as `forecast`."""

    family: FamilyBrief
    progress: float
    steps: list[Step]
    results: list[str] = Field(default_factory=list)


class Provenance(BaseModel):
    """Goes with every result, so that no figure travels without its caveats.

    `joined` has the vintage's number for each other dataset. `form` is the kind of model, if not
    a DSGE model.
    """

    run_id: int
    model: str
    model_version: int
    dataset: str
    vintage: int
    joined: dict[str, int]
    simulated: bool
    converged: bool
    form: str | None = None
    looks_ahead: bool = False
