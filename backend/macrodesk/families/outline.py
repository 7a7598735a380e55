"""What can be said of a model before it has any data."""

from pydantic import BaseModel, Field

from macrodesk.series.recipe import Sample


class Outline(BaseModel):
    """`conditionable` gives, for each output that has a default shock, its label and unit."""

    kind: str = "dsge"
    variables: int
    shocks: int
    estimated: int
    observables: list[str]
    series_needed: list[str]
    datasets_joined: list[str] = Field(default_factory=list)
    conditionable: dict[str, str]
    samples: dict[str, Sample]
    warnings: list[str]
