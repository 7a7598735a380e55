"""The kinds of autoregression that a user can ask for, and their settings."""

import math
import tomllib
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from macrodesk.errors import DataError
from macrodesk.specification import Specification

MOST_LAGS = 24
MOST_VARIABLES = 40

Lags = Annotated[int, Field(ge=1, le=MOST_LAGS)]
Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
Criterion = Literal["aic", "bic", "hq"]
Weight = Annotated[float, Field(gt=0, le=1e6)] | Literal["inf"]


class _Joint(Specification):
    """`variables` are observables of the recipe, by default all, in their recursive order.

    Those in `exogenous` come first, and never respond to the others.
    """

    variables: tuple[str, ...] = Field(default=(), max_length=MOST_VARIABLES)
    exogenous: tuple[str, ...] = Field(default=(), max_length=MOST_VARIABLES)

    @field_validator("variables", "exogenous")
    @classmethod
    def _named_once(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"'{name}' is named twice")
        return names


class Var(_Joint):
    """Least squares. A criterion in `lags` chooses up to `max_lags`, by default a year's."""

    kind: Literal["var"] = "var"
    lags: Lags | Criterion = "bic"
    max_lags: Lags | None = None


class Bvar(_Joint):
    """The Minnesota prior. Smaller is tighter, and `auto` maximises the marginal likelihood.

    `persistence` is the prior mean of a variable's own first lag. By default it is 0 where the
    recipe takes a difference or removes a trend, and 1 elsewhere. `lags` defaults to a year's.
    """

    kind: Literal["bvar"] = "bvar"
    lags: Lags | None = None
    tightness: Positive | Literal["auto"] = "auto"
    decay: float = Field(default=1.0, ge=0, le=4)
    sum_of_coefficients: Positive | Literal["auto", "off"] = "auto"
    initial_observation: Positive | Literal["auto", "off"] = "auto"
    persistence: dict[str, Annotated[float, Field(ge=-1, le=1)]] = Field(default_factory=dict)


class RandomWalk(Specification):
    """Each of the recipe's outputs, as it is reported, stays at its last value."""

    kind: Literal["random_walk"] = "random_walk"
    drift: bool = False


class BestAr(Specification):
    """For each of the recipe's outputs, the autoregression whose lags the criterion prefers."""

    kind: Literal["best_ar"] = "best_ar"
    lags: Lags | Criterion = "bic"
    max_lags: Lags | None = None


class DsgeVar(Specification):
    """`weight` is the number of the DSGE model's artificial periods for each real one.

    `grid` chooses it by marginal likelihood, from the weights in `grid` or a default spread.
    """

    kind: Literal["dsge_var"] = "dsge_var"
    lags: Lags = 4
    weight: Weight | Literal["estimate", "grid"] = "estimate"
    grid: tuple[Weight, ...] = Field(default=(), max_length=20)

    @model_validator(mode="before")
    @classmethod
    def _loosely_given(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        fields = {"weight": "grid"} | fields if fields.get("grid") else dict(fields)
        if fields.get("weight") == math.inf:
            fields["weight"] = "inf"
        if isinstance(fields.get("grid"), list | tuple):
            fields["grid"] = ["inf" if each == math.inf else each for each in fields["grid"]]
        return fields

    @model_validator(mode="after")
    def _has_one_way_to_its_weight(self) -> Self:
        if self.grid and self.weight != "grid":
            raise ValueError("give either 'weight' or 'grid'")
        return self


VarForm = Var | Bvar | RandomWalk | BestAr
Form = Annotated[VarForm | DsgeVar, Field(discriminator="kind")]

KINDS: dict[str, type[VarForm | DsgeVar]] = {
    "dsge_var": DsgeVar, "var": Var, "bvar": Bvar, "random_walk": RandomWalk, "best_ar": BestAr,
}  # fmt: skip
TITLES = {
    "dsge_var": "DSGE-VAR", "var": "VAR", "bvar": "BVAR", "random_walk": "Random walk",
    "best_ar": "Best AR",
}  # fmt: skip


def read_form(text: str, name: str) -> VarForm | DsgeVar:
    try:
        fields = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{name}: {error}") from None
    kind = fields.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        raise DataError(f"{name}: set 'kind' to one of {', '.join(KINDS)}.")
    return KINDS[kind].checked(name, **fields)
