from datetime import datetime

from pydantic import BaseModel, Field

from macrodesk.language.source import MAX_CHARACTERS
from macrodesk.series.recipe import Sample
from macrodesk.service.lookup import FromRow, Name
from macrodesk.specification import Specification


class NewVersion(Specification):
    """`text` is a Dynare model file, and `recipe` a TOML recipe."""

    name: Name
    text: str = Field(max_length=MAX_CHARACTERS)
    recipe: str | None = Field(default=None, max_length=MAX_CHARACTERS)


class Outline(BaseModel):
    """`conditionable` gives, for each output that has a default shock, its label and unit."""

    variables: int
    shocks: int
    estimated: int
    observables: list[str]
    series_needed: list[str]
    conditionable: dict[str, str]
    samples: dict[str, Sample]
    warnings: list[str]


class VersionBrief(FromRow):
    id: int
    model_id: int
    name: str
    title: str
    number: int
    created_at: datetime
    outline: Outline


class VersionDetail(VersionBrief):
    text: str
    recipe: str | None


class ModelDetail(FromRow):
    id: int
    name: str
    title: str
    versions: list[VersionBrief]
