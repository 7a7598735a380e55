"""What a user can ask of each kind of validation."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from macrodesk.specification import Specification
from macrodesk.var.regression import Lags

MOST_ORIGINS = 400
MOST_MODELS = 12
POOL = "pool"
# An evaluation's own combination has that name, so there the family of pools goes by this one.
MODEL_POOL = "model_pool"

Seed = Annotated[int, Field(ge=0, lt=2**32)]
Horizon = Annotated[int, Field(ge=1, le=40)]


class Recursion(Specification):
    """Samples that end ever later. Each starts with the data, or has the length of `window`.

    An origin is a sample's last period. They run from `first_origin`, by default two thirds into
    the data, to its end. A DSGE model's mode is one climb, or four with `thorough`.
    """

    first_origin: str | None = None
    step: int = Field(default=1, ge=1, le=120)
    window: int | None = Field(default=None, ge=8, le=10_000)
    thorough: bool = False
    seed: Seed = 1


class StabilitySettings(Recursion):
    step: int = Field(default=4, ge=1, le=120)


class EvaluationSettings(Recursion):
    """By default each forecast uses only what was known at its origin.

    `filtering="full_sample"` adjusts and detrends once, as many papers do, which looks ahead. Only
    then can `units` be the model's. A DSGE model forecasts from its mode or, with `draws`, from
    that many posterior draws, and is estimated anew at every `reestimate_every` origins.
    `benchmark` and `pooled` name models; the random walk is added if none has its name.

    With `months_after`, each forecast is made so many months after its origin, from what had been
    released by then: in a real vintage, or else by each series' usual delay in months. `delays`
    sets those by name.
    """

    horizons: tuple[Horizon, ...] = Field(default=(1, 2, 4, 6), min_length=1, max_length=40)
    variables: tuple[str, ...] = Field(default=(), max_length=60)
    filtering: Literal["real_time", "full_sample"] = "real_time"
    units: Literal["natural", "model"] = "natural"
    use_vintages: bool = True
    outturns: Literal["latest", "first"] = "latest"
    benchmark: str = "random_walk"
    pool: Literal["equal", "inverse_mse", "log_score", "none"] = "equal"
    pooled: tuple[str, ...] = Field(default=(), max_length=MOST_MODELS)
    draws: int = Field(default=0, ge=0, le=1_000_000)
    reestimate_every: int = Field(default=1, ge=1, le=MOST_ORIGINS)
    paths: int = Field(default=2_000, ge=200, le=20_000)
    months_after: int | None = Field(default=None, ge=0, le=4)
    delays: dict[str, Annotated[int, Field(ge=0, le=12)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.units == "model" and not self.looks_ahead:
            raise ValueError(
                "a gap has an outturn only under one trend, so units 'model' need filtering "
                "'full_sample'"
            )
        if self.outturns == "first" and (self.looks_ahead or not self.use_vintages):
            raise ValueError("outturns 'first' need vintages, and filtering 'real_time'")
        if self.months_after is not None and self.looks_ahead:
            raise ValueError("'months_after' needs filtering 'real_time'")
        if 0 < self.draws < 1_000:
            raise ValueError("'draws' is 0 for the mode, or at least 1,000")
        return self

    @property
    def looks_ahead(self) -> bool:
        return self.filtering == "full_sample"


class MomentSettings(Specification):
    """`variables` are observables, by default all. Correlations are with `reference`, by default
    the first. `lags` defaults to BIC's choice on the data."""

    variables: tuple[str, ...] = Field(default=(), max_length=40)
    reference: str | None = None
    lags: Lags | None = None
    replications: int = Field(default=1_000, ge=100, le=10_000)
    seed: Seed = 1
