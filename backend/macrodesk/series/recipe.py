"""A recipe: the steps from stored series to a model's observables, and what to report."""

from collections.abc import Sequence, Set
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from macrodesk.errors import listed
from macrodesk.series import source_steps, trends
from macrodesk.series.databank import OWN
from macrodesk.series.formula import Formula
from macrodesk.series.periods import Frequency
from macrodesk.series.source_steps import SourceStep
from macrodesk.series.steps import Difference, Log, Scale, SeasonalAdjustment
from macrodesk.specification import Specification

Step = Annotated[
    source_steps.Aggregate
    | source_steps.YearToDate
    | source_steps.Divide
    | source_steps.Splice
    | source_steps.Chain
    | source_steps.Extend
    | source_steps.Link
    | source_steps.Rebase
    | source_steps.ChowLin
    | source_steps.Denton
    | SeasonalAdjustment
    | Log
    | Difference
    | Scale
    | trends.HodrickPrescottGap
    | trends.HamiltonGap
    | trends.LinearGap
    | trends.Demean,
    Field(discriminator="step"),
]
_REVERSIBLE = (SeasonalAdjustment, Log, Difference, Scale, trends.Detrending)
_MOST_DEFINITIONS = 500
_LONGEST_CHAIN = 40
# Stored runs and scenarios may have these for what `data_unit` gives.
UNSTATED_UNITS = ("natural units", "own units")


def data_unit(series: str) -> str:
    """For a series whose unit nobody has stated."""
    return f"As '{series}' in the data"


class Source(NamedTuple):
    dataset: str
    name: str


class Definition(Specification):
    """A series made from another, or from a `formula`, by `steps`.

    A name means a series of the recipe's or else of `dataset`, by default the one that it is run
    on. `from_frequency` picks among the frequencies at which `series` is stored.
    """

    series: str = ""
    formula: str = Field(default="", max_length=2000)
    dataset: str = OWN
    from_frequency: Frequency | None = None
    label: str = ""
    steps: tuple[Step, ...] = Field(default=(), max_length=30)

    @field_validator("formula")
    @classmethod
    def _parses(cls, formula: str) -> str:
        if formula:
            Formula(formula)
        return formula

    @model_validator(mode="after")
    def _has_one_start(self) -> Self:
        if bool(self.series) == bool(self.formula):
            raise ValueError("give either 'series' or 'formula'")
        return self

    def needs(self) -> list[str]:
        first = Formula(self.formula).names if self.formula else [self.series]
        later = (
            name for step in self.steps if isinstance(step, SourceStep) for name in step.needs()
        )
        return list(dict.fromkeys([*first, *later]))

    def twins(self) -> list[str]:
        """The series that it uses where they are there, and does not need."""
        return [step.other for step in self.steps if isinstance(step, source_steps.Extend)]

    def has(self, step: str) -> bool:
        return any(mine.step == step for mine in self.steps)


class Observable(Definition):
    """It is in natural units after its last step that has no way back. `label` and `unit` name it
    there.

    An `optional` one is left out for a model that does not observe it, or by an equation system
    whose data lacks it. There a `stand_in` gives way to a series of the observable's own name.
    """

    unit: str = ""
    optional: bool = False
    stand_in: bool = False

    @model_validator(mode="after")
    def _steps_in_order(self) -> Self:
        places = [
            next(place for place, kind in enumerate(_REVERSIBLE) if isinstance(step, kind))
            for step in self.steps[self.natural_after :]
        ]
        is_early = any(
            not isinstance(step, SourceStep | SeasonalAdjustment | Scale)
            for step in self.steps[: self.natural_after]
        )
        if places != sorted(set(places)) or is_early or (self.has("log") and self.has("growth")):
            raise ValueError(
                "the last steps come once each, in the order x11 or seats, log, difference or "
                "growth (without log), scale, and a trend. For any other order, use [series]"
            )
        return self

    @property
    def natural_after(self) -> int:
        return max(
            (i for i, step in enumerate(self.steps, 1) if isinstance(step, SourceStep)), default=0
        )

    @property
    def is_differenced(self) -> bool:
        return self.has("difference") or self.has("growth")

    @property
    def is_detrended(self) -> bool:
        return any(isinstance(step, trends.Detrending) for step in self.steps)


class Output(Specification):
    """A forecast variable in natural units. `shock` delivers a condition on it by default."""

    label: str
    unit: str
    observable: str
    measure: Literal["level", "year_on_year"] = "level"
    shock: str | None = None


class Reported(Specification):
    """A forecast variable that is a `formula` of the model's own, in their levels. It needs no
    data, and its past is the model's estimate. `shock` delivers a condition on it."""

    label: str
    unit: str
    formula: str = Field(max_length=2000)
    measure: Literal["level", "year_on_year"] = "level"
    shock: str | None = None

    @field_validator("formula")
    @classmethod
    def _parses(cls, formula: str) -> str:
        Formula(formula)
        return formula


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
    series: dict[str, Definition] = Field(default_factory=dict, max_length=_MOST_DEFINITIONS)
    observables: dict[str, Observable] = Field(default_factory=dict)
    outputs: dict[str, Output] = Field(default_factory=dict)
    samples: dict[str, Sample] = Field(default_factory=dict)
    display: Display = Display()
    reported: dict[str, Reported] = Field(default_factory=dict, max_length=100)

    @model_validator(mode="after")
    def _outputs_are_observed(self) -> Self:
        for name, output in self.outputs.items():
            if output.observable not in self.observables:
                raise ValueError(f"output '{name}' uses '{output.observable}', not an observable")
            if name in self.reported:
                raise ValueError(f"'{name}' is under both [outputs] and [reported]")
        return self

    @model_validator(mode="after")
    def _has_no_circle(self) -> Self:
        if not (self.series or self.observables):
            raise ValueError("it needs [series] or [observables]")
        waiting = {name: set(self.made_for(each, name)) for name, each in self.series.items()}
        for _ in range(_LONGEST_CHAIN):
            waiting = {name: needs for name, needs in waiting.items() if needs & waiting.keys()}
        if waiting:
            raise ValueError(f"these series are made from each other: {listed(list(waiting))}")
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

    def only(self, names: Sequence[str]) -> Self:
        """With these observables, in this order, and the outputs that rest on them."""
        outputs = {name: each for name, each in self.outputs.items() if each.observable in names}
        observables = {name: self.observables[name] for name in names}
        return self.model_copy(update={"observables": observables, "outputs": outputs})

    def suited_to(self, stored: Set[str]) -> Self:
        """Without the optional observables that these series cannot give."""

        def can_be_made(each: Observable) -> bool:
            return all(s.name in stored for s in self.sources([("", each)]) if s.dataset == OWN)

        return self.only(
            [n for n, each in self.observables.items() if not each.optional or can_be_made(each)]
        )

    def in_natural_units(self) -> Self:
        """Only what the outputs rest on, and without the steps towards a model's units."""
        wanted = {output.observable for output in self.outputs.values()}
        observables = {
            name: each.model_copy(update={"steps": each.steps[: each.natural_after]})
            for name, each in self.observables.items()
            if name in wanted
        }
        return self.model_copy(update={"observables": observables})

    def as_in_papers(self) -> Self:
        """Each trend keeps its last slope or level, and no series is carried on by its twin."""

        def plain(definition: Definition) -> Definition:
            steps = tuple(
                step.with_last_slope() if isinstance(step, trends.Detrending) else step
                for step in definition.steps
                if not isinstance(step, source_steps.Extend)
            )
            return definition.model_copy(update={"steps": steps})

        series = {name: plain(each) for name, each in self.series.items()}
        observables = {name: plain(each) for name, each in self.observables.items()}
        return self.model_copy(update={"series": series, "observables": observables})

    def made_for(self, definition: Definition, own_name: str = "") -> list[str]:
        """Those of its names that mean the recipe's series. Its own means the stored one."""
        stored = {own_name, definition.series if definition.dataset else own_name}
        return [
            name
            for name in (*definition.needs(), *definition.twins())
            if name in self.series and name not in stored
        ]

    def sources(self, definitions: Sequence[tuple[str, Definition]] | None = None) -> list[Source]:
        """The stored series behind these definitions; by default, behind the observables if any."""
        if definitions is None:
            definitions = [("", each) for each in self.observables.values()] or [
                *self.series.items()
            ]
        waiting, seen = list(definitions), set()
        found: dict[Source, None] = {}
        for own_name, definition in waiting:
            made = self.made_for(definition, own_name)
            found |= {
                Source(definition.dataset, n): None for n in definition.needs() if n not in made
            }
            waiting += [(name, self.series[name]) for name in made if name not in seen]
            seen.update(made)
        return list(found)

    def needs(self) -> list[str]:
        """The series of the dataset that it is run on."""
        return [source.name for source in self.sources() if source.dataset == OWN]

    def twins(self) -> list[str]:
        definitions = (*self.series.values(), *self.observables.values())
        return [name for each in definitions if not each.dataset for name in each.twins()]

    def joins(self) -> list[str]:
        definitions = (*self.series.values(), *self.observables.values())
        return list(dict.fromkeys(each.dataset for each in definitions if each.dataset))
