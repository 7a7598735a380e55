"""A DSGE-VAR's settings."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from macrodesk.families.form import Form, Shown
from macrodesk.var.regression import Lags

Weight = Annotated[float, Field(gt=0, le=1e6)] | Literal["inf"]


class DsgeVar(Form):
    """`weight` is the number of the DSGE model's artificial periods for each real one.

    `grid` chooses it by marginal likelihood, from the weights in `grid` or a default spread.
    """

    kind: Literal["dsge_var"] = "dsge_var"
    lags: Annotated[Lags, Shown("Lags")] = 4
    weight: Annotated[
        Weight | Literal["estimate", "grid"],
        Shown("Weight of the DSGE prior", hint="A number, estimate, grid or inf"),
    ] = "estimate"
    grid: Annotated[
        tuple[Weight, ...],
        Shown("Weights to try", "a usual spread", "Such as 0.5 1 2 inf", when={"weight": ["grid"]}),
    ] = Field(default=(), max_length=20)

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
