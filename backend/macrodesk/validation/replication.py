"""What it takes to repeat a paper's exercises, and the paper's own figures to compare with."""

from pathlib import Path

from pydantic import Field

from macrodesk.bayes.metropolis import QUICK_DRAWS, Sampling
from macrodesk.errors import ModelError
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.resources import SEED_DATA
from macrodesk.series.diagnostics import Transform
from macrodesk.series.recipe import Sample
from macrodesk.specification import Specification
from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings
from macrodesk.var.forms import DsgeVar, Form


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


class Replication(Specification):
    """`variants` are estimated to be compared, and the first is the main model.

    `published_responses[shock][variable]` are impacts, as figures or as words, and
    `published_accuracy[output][model]` relative RMSFEs by horizon. `findings` give in short what
    the paper shows only as charts. `unadjusted_recipe` is for exercises that must not look ahead.
    """

    title: str
    paper: str
    simulated_data: str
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
    rivals: dict[str, Form] = Field(default_factory=dict)
    remarks: tuple[str, ...]
    findings: dict[str, str] = Field(default_factory=dict)
    published_estimates: dict[str, PublishedEstimate]
    published_forecasts: tuple[PublishedForecast, ...] = ()
    published_responses: dict[str, dict[str, float | str]]
    published_settling: dict[str, dict[str, str]] = Field(default_factory=dict)
    published_accuracy: dict[str, dict[str, tuple[float, ...]]] = Field(default_factory=dict)

    @property
    def simulated_path(self) -> Path:
        return SEED_DATA / "data" / self.simulated_data


def replications() -> dict[str, Replication]:
    """By the name of the shipped model."""
    return {
        path.stem: Replication.from_toml(path.read_text(encoding="utf-8"), path.name)
        for path in sorted((SEED_DATA / "replications").glob("*.toml"))
    }


def replication_of(model: str) -> Replication:
    known = replications()
    if model not in known:
        raise ModelError(
            f"There is no paper to replicate for '{model}'. Choose {', '.join(known)}."
        )
    return known[model]
