from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from macrodesk.families.form import Shown
from macrodesk.families.time_series.settings import CountryForm
from macrodesk.families.trend_bvar.settings import TrendBvar
from macrodesk.language.source import MAX_CHARACTERS
from macrodesk.specification import Specification

BUILT_IN = ("trend_bvar", "trend_inflation", "arima")


class Member(Specification):
    """`name` is a kind of model, to be estimated on the pool's recipe. With a `text` it is only a
    name, for that model file or those settings, on a `recipe` of its own or else the pool's."""

    name: str = Field(min_length=1, max_length=120, pattern=r"^[^\x00-\x1f]*$")
    weight: float = Field(default=1.0, gt=0, le=1e6)
    text: str = Field(default="", max_length=MAX_CHARACTERS)
    recipe: str = Field(default="", max_length=MAX_CHARACTERS)
    draws: int | None = Field(default=None, ge=1_000, le=1_000_000)


class Pool(CountryForm):
    """Each output's percentiles are the weighted means of those of the members that forecast it."""

    kind: Literal["pool"] = "pool"
    members: Annotated[tuple[Member, ...], Shown("Members", models=True)] = Field(
        default=tuple(Member(name=name) for name in BUILT_IN), min_length=1, max_length=12
    )

    roles = TrendBvar.roles
    needs = TrendBvar.needs

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [member.name for member in self.members]
        for name in names:
            if names.count(name) > 1 or name == self.kind:
                raise ValueError(
                    f"'{name}' cannot be a member of the pool" + " twice" * (name != self.kind)
                )
        return self
