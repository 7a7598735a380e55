"""What it takes to repeat a paper's exercises, and the paper's own figures to compare with."""

from pathlib import Path
from typing import TypeVar

from pydantic import Field

from macrodesk.bayes.metropolis import QUICK_DRAWS, Sampling
from macrodesk.equations.settings import RegressionSettings
from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
from macrodesk.errors import ModelError
from macrodesk.families.any_form import AnyForm
from macrodesk.families.dsge_var.settings import DsgeVar
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.resources import SEED_DATA
from macrodesk.series.diagnostics import Transform
from macrodesk.series.recipe import Sample
from macrodesk.specification import Specification
from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings

Kind = TypeVar("Kind", bound="Paper")


class PublishedEstimate(Specification):
    mode: float | None = None
    mean: float | None = None
    p05: float | None = None
    p95: float | None = None


class ModelVariant(Specification):
    model: str
    defines: dict[str, str] = Field(default_factory=dict)


class PublishedForecast(Specification):
    scenario: str
    variable: str
    period: str
    value: float


class Paper(Specification):
    title: str
    paper: str
    simulated_data: str
    remarks: tuple[str, ...]
    findings: dict[str, str] = Field(default_factory=dict)

    @property
    def simulated_path(self) -> Path:
        return SEED_DATA / "data" / self.simulated_data


class Replication(Paper):
    """`variants` are estimated to be compared, and the first is the main model.

    `published_responses[shock][variable]` are impacts, as figures or as words, and
    `published_accuracy[output][model]` relative RMSFEs by horizon. `findings` give in short what
    the paper shows only as charts. `unadjusted_recipe` is for exercises that must not look ahead.
    """

    sample: Sample
    sampling: Sampling
    quick_draws: int = QUICK_DRAWS
    form: DsgeVar | None = None
    variants: dict[str, ModelVariant] = Field(default_factory=dict)
    forecast: ForecastSettings = ForecastSettings()
    shocks_shown: tuple[str, ...]
    variables_decomposed: tuple[str, ...]
    series_diagnosed: dict[str, Transform] = Field(default_factory=dict)
    unadjusted_recipe: str | None = None
    stability: StabilitySettings | None = None
    parameters_followed: tuple[str, ...] = ()
    moments: MomentSettings | None = None
    evaluation: EvaluationSettings | None = None
    rivals: dict[str, AnyForm] = Field(default_factory=dict)
    published_estimates: dict[str, PublishedEstimate]
    published_forecasts: tuple[PublishedForecast, ...] = ()
    published_responses: dict[str, dict[str, float | str]]
    published_settling: dict[str, dict[str, str]] = Field(default_factory=dict)
    published_accuracy: dict[str, dict[str, tuple[float, ...]]] = Field(default_factory=dict)


class PublishedResponse(Specification):
    """A variable's deviation from the baseline, in the `quarter`th from the shock."""

    shock: str
    variable: str
    quarter: int
    value: float
    words: str


class Interpolation(Specification):
    variable: str
    indicators: tuple[str, ...]


class SystemReplication(Paper):
    """`general` has the formula that each equation's reduction starts from, and
    `published_tests` each one's statistics by test."""

    end: str
    interpolated: tuple[Interpolation, ...]
    general: dict[str, str]
    reduction: RegressionSettings
    convergence: ConvergenceSettings
    outlook: SimulationSettings
    history: SimulationSettings
    evaluation: EvaluationSettings
    published_tests: dict[str, dict[str, float]]
    published_responses: tuple[PublishedResponse, ...]
    published_multiplier: float
    published_accuracy: dict[str, tuple[float, ...]]


def replications() -> dict[str, Replication]:
    """By the name of the shipped model."""
    return _read(Replication, SEED_DATA / "replications")


def system_replications() -> dict[str, SystemReplication]:
    return _read(SystemReplication, SEED_DATA / "replications/systems")


def _read(kind: type[Kind], folder: Path) -> dict[str, Kind]:
    return {
        path.stem: kind.from_toml(path.read_text(encoding="utf-8"), path.name)
        for path in sorted(folder.glob("*.toml"))
    }


def replication_of(model: str) -> Replication:
    known = replications()
    if model not in known:
        raise ModelError(
            f"There is no paper to replicate for '{model}'. Choose "
            f"{', '.join([*known, *system_replications()])}."
        )
    return known[model]
