"""The settings that choose a family and shape its model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from macrodesk.specification import Specification


class Form(Specification):
    """A family's subclass fixes `kind` to its own, and gives every other field a default."""

    kind: str

    def series_among(self, available: Sequence[str]) -> list[str]:
        """The series that the model is of, in their order. By default, all that are available."""
        return list(available)

    def ending_early(self) -> Self:
        """For a sample that ends before the data does, and must not read what comes after."""
        return self

    def for_data_of(self, later: "Form | None") -> "Form":
        """For this model's estimates on the data of a later run, which has the form `later`."""
        return self


@dataclass(frozen=True)
class Shown:
    """How the browser shows a setting: `Annotated[int, Shown("Lags")]`.

    `usual` describes a default that is no plain value, and `labels` name the choices. With
    `series` it names some of the model's series, and with `models` it lists other models. It shows
    only `when` other settings have one of the given values, among which None is for unset.
    One that is `in_text` has no control, and is written in the model's own text.
    """

    label: str
    usual: str = ""
    hint: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    series: bool = False
    ordered: bool = False
    models: bool = False
    in_text: bool = False
    when: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
