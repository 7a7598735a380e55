"""What an editor shows of a model that is still being written. Nothing is stored."""

import re
from functools import lru_cache
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from macrodesk.charts.overlays import trial_chart
from macrodesk.charts.priors import priors_chart
from macrodesk.dsge.parameters import Parameter
from macrodesk.errors import MacrodeskError
from macrodesk.families.interface import (
    ForecastModel,
)
from macrodesk.families.outline import Outline
from macrodesk.forecasting.scenarios import Number
from macrodesk.forecasting.sliders import Slider, Tuner
from macrodesk.results import finite_or_none
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import link, recipe_of
from macrodesk.service.web import Figure

_MOST_PANELS = 9
_TOML_PLACE = re.compile(r"\(at line (\d+), column (\d+)\)")
_TABLE = re.compile(r": ((?:series|observables|outputs|samples)\.[^.:]+|display)[.:]")


class Mark(BaseModel):
    """`line` is None where the fault has no one place, or lies in an included file."""

    severity: Literal["error", "warning"]
    part: Literal["text", "recipe"]
    message: str
    line: int | None = None
    column: int | None = None


class WrittenEquation(BaseModel):
    label: str
    line: int | None
    latex: str


class PriorRow(BaseModel):
    """None is infinite or, without a prior, not defined. The bounds cut the percentiles."""

    name: str
    label: str
    shape: str | None
    mean: float | None = None
    deviation: float | None = None
    p05: float | None = None
    p95: float | None = None
    lower: float | None
    upper: float | None
    initial: float


class Inspection(BaseModel):
    """With an error among its `marks`, it has nothing else."""

    marks: list[Mark]
    outline: Outline | None = None
    equations: list[WrittenEquation] = []
    priors: list[PriorRow] = []
    shocks: dict[str, str] = {}


class Tuning(NewVersion):
    """By default the first shock, and the main variables."""

    values: dict[str, Number] = Field(default_factory=dict)
    shock: str | None = None
    variables: tuple[str, ...] = Field(default=(), max_length=24)
    periods: int = Field(default=20, ge=2, le=200)


class Tuned(BaseModel):
    sliders: list[Slider]
    shocks: dict[str, str]
    variables: dict[str, str]
    shock: str
    responses: dict[str, list[float]]
    warnings: list[str]
    chart: Figure


class Labels(BaseModel):
    observables: dict[str, str]
    outputs: dict[str, str]


def labels_of(version: ModelVersion) -> Labels:
    recipe = recipe_of(version.name, version.recipe)
    own = {name: name for name in version.outline["observables"]}
    if recipe is None:
        return Labels(observables=own, outputs=own)
    return Labels(
        observables={name: each.label or name for name, each in recipe.observables.items()},
        outputs={name: each.label for name, each in recipe.outputs.items()},
    )


def inspect(draft: NewVersion) -> Inspection:
    try:
        recipe_of(draft.name, draft.recipe)
    except MacrodeskError as error:
        return Inspection(marks=[recipe_mark(str(error), draft.recipe or "")])
    try:
        outline = (linked := _linked(_key(draft))).outline()
    except MacrodeskError as error:
        if str(error).startswith(("The recipe", "A model's recipe")):
            return Inspection(marks=[recipe_mark(str(error), draft.recipe or "")])
        return Inspection(marks=[_text_mark("error", str(error), draft.name)])
    marks = [_text_mark("warning", text, draft.name) for text in outline.warnings]
    return Inspection(
        marks=marks,
        outline=outline,
        equations=[WrittenEquation(**each._asdict()) for each in linked.written_equations()],
        priors=[_prior_row(each) for each in linked.priors()],
        shocks=linked.shock_labels(),
    )


def chart_priors(draft: NewVersion) -> Figure:
    (linked := _linked(_key(draft))).family.require("priors")
    return Figure.of(priors_chart(linked.priors()), _source(draft))


def tune(asked: Tuning) -> Tuned:
    tuner = _tuner(_key(asked))
    legend = tuner.legend
    shock = asked.shock or next(iter(legend.shocks))
    names = asked.variables or legend.main_variables[:_MOST_PANELS]
    before, _ = tuner.responses({}, shock, names, asked.periods)
    now, warnings = tuner.responses(asked.values, shock, names, asked.periods)
    changes = ", ".join(f"{name} = {value:g}" for name, value in asked.values.items())
    source = _source(asked) + f", with {changes}" * bool(changes)
    return Tuned(
        sliders=tuner.sliders,
        shocks=legend.shocks,
        variables=legend.variables,
        shock=shock,
        responses=now,
        warnings=[*tuner.warnings, *warnings],
        chart=Figure.of(trial_chart(legend, shock, before, now), source),
    )


def recipe_mark(message: str, text: str) -> Mark:
    """At the place that TOML names, or at the heading of the table that is wrong."""
    mark = Mark(severity="error", part="recipe", message=message)
    if place := _TOML_PLACE.search(message):
        mark.line, mark.column = map(int, place.groups())
    elif table := _TABLE.search(message):
        lines = [line.strip() for line in text.split("\n")]
        mark.line = lines.index(f"[{table[1]}]") + 1 if f"[{table[1]}]" in lines else None
    return mark


def _text_mark(severity: Literal["error", "warning"], message: str, name: str) -> Mark:
    mark = Mark(severity=severity, part="text", message=message)
    own = rf"(?:^|: ){re.escape(name)}, line (\d+)(?:, column (\d+))?"
    if place := re.search(own, message) or _TOML_PLACE.search(message):
        mark.line, mark.column = int(place[1]), int(place[2]) if place[2] else None
    return mark


def _prior_row(each: Parameter) -> PriorRow:
    row = PriorRow(
        name=each.name,
        label=each.label,
        shape=each.prior.family if each.prior else None,
        lower=finite_or_none(each.lower),
        upper=finite_or_none(each.upper),
        initial=each.initial,
    )
    if each.prior:
        row.mean, row.deviation = each.prior.mean, finite_or_none(each.prior.deviation)
        row.p05, row.p95 = map(finite_or_none, each.prior_quantiles(np.array([0.05, 0.95])))
    return row


def _source(draft: NewVersion) -> str:
    return f"{draft.name}, as it stands in the editor"


def _key(draft: NewVersion) -> str:
    return draft.model_dump_json(include=set(NewVersion.model_fields))


@lru_cache(maxsize=4)
def _linked(key: str) -> ForecastModel:
    """Kept, so that a slider does not read the text again."""
    draft = NewVersion.model_validate_json(key)
    return link(draft.name, draft.text, draft.recipe, draft.files)


@lru_cache(maxsize=4)
def _tuner(key: str) -> Tuner:
    return _linked(key).tuner()
