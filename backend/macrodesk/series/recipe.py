"""A recipe: the steps from stored series to a model's observables, and what to report."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from macrodesk.series.steps import ORDER, Divide, Step
from macrodesk.specification import Specification


class Observable(Specification):
    """`label` names the series in natural units, whose trend the analyst may set."""

    series: str
    label: str = ""
    steps: tuple[Step, ...] = ()

    @model_validator(mode="after")
    def _steps_in_order(self) -> Self:
        places = [ORDER.index(step.step) for step in self.steps]
        if places != sorted(set(places)):
            raise ValueError(f"steps come once each, in the order {', '.join(ORDER)}")
        return self

    def needs(self) -> list[str]:
        return [self.series, *(step.by for step in self.steps if isinstance(step, Divide))]

    def has(self, step: str) -> bool:
        return any(mine.step == step for mine in self.steps)


class Output(Specification):
    """A forecast variable in natural units. `shock` delivers a condition on it by default."""

    label: str
    unit: str
    observable: str
    measure: Literal["level", "year_on_year"] = "level"
    shock: str | None = None


class Sample(Specification):
    start: str
    end: str


class Display(Specification):
    """How to show the model's own variables, and which of them come first."""

    scale: float = Field(default=1.0, gt=0)
    unit: str = "Model units"
    variables: tuple[str, ...] = ()


class Recipe(Specification):
    frequency: Literal["annual", "quarterly", "monthly"] | None = None
    observables: dict[str, Observable]
    outputs: dict[str, Output]
    samples: dict[str, Sample] = Field(default_factory=dict)
    display: Display = Display()

    @model_validator(mode="after")
    def _outputs_are_observed(self) -> Self:
        for name, output in self.outputs.items():
            if output.observable not in self.observables:
                raise ValueError(f"output '{name}' uses '{output.observable}', not an observable")
        return self

    @classmethod
    def direct(cls, observables: Sequence[str], labels: Sequence[str]) -> Self:
        """For data that already holds the observables, under their own names."""
        return cls(
            observables={name: Observable(series=name) for name in observables},
            outputs={
                name: Output(label=label, unit="Model units", observable=name)
                for name, label in zip(observables, labels, strict=True)
            },
        )

    def needs(self) -> list[str]:
        names = (name for observable in self.observables.values() for name in observable.needs())
        return list(dict.fromkeys(names))
