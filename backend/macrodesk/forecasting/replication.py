"""What it takes to repeat a paper's exercises, and the paper's own figures to compare with."""

from pathlib import Path

from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import ModelError
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.resources import SEED_DATA
from macrodesk.series.recipe import Sample
from macrodesk.specification import Specification


class PublishedEstimate(Specification):
    mode: float
    p05: float
    p95: float


class PublishedForecast(Specification):
    scenario: str
    variable: str
    period: str
    value: float


class Replication(Specification):
    title: str
    paper: str
    simulated_data: str
    sample: Sample
    sampling: Sampling
    forecast: ForecastSettings
    shocks_shown: tuple[str, ...]
    variables_decomposed: tuple[str, ...]
    remarks: tuple[str, ...]
    published_estimates: dict[str, PublishedEstimate]
    published_forecasts: tuple[PublishedForecast, ...]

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
