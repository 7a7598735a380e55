"""Reading a variable in natural units off a model's paths."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.country.roles import ROLES
from macrodesk.errors import ScenarioError, listed, suggestion
from macrodesk.forecasting.model_data import ModelData, ModelNames
from macrodesk.series.formula import Formula
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import Reported, data_unit

GROWTH_UNIT = "% on a year earlier"
# A column with this after a hidden variable's name has its level, and not its deviation.
LEVEL = ", level"


@dataclass(frozen=True)
class ReportedVariable:
    """`to_natural` turns the model's `column` into levels, over the sample and the horizon.

    `history` has the data's levels. `shock` delivers a condition by default. With several `inputs`,
    `to_natural` takes `[..., period, input]`. If it `is_estimate`, its history is no data.
    """

    label: str
    unit: str
    column: str
    to_natural: Callable[[Floats], Floats]
    history: Floats
    year: int
    is_growth: bool = False
    is_logged: bool = False
    shock: str | None = None
    inputs: tuple[str, ...] = ()
    is_estimate: bool = False
    level_unit: str = ""

    def place_in(self, columns: Sequence[str]) -> int | list[int]:
        return [columns.index(n) for n in self.inputs] or columns.index(self.column)

    def levels(self, paths: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.to_natural(paths)

    def read(self, levels: Floats, places: Indices, annual: bool = False) -> Floats:
        """An `annual` figure is that of the year that ends in a place. Its growth is that of the
        year's average on the year before's."""

        def average(ends: Indices) -> Floats:
            if not annual:
                return np.where(ends >= 0, levels[..., ends.clip(0)], np.nan)
            covered = ends[:, None] - np.arange(self.year)
            return np.where(covered[:, -1] >= 0, levels[..., covered.clip(0)].mean(-1), np.nan)

        with np.errstate(all="ignore"):
            now = average(places)
            return 100 * (now / average(places - self.year) - 1) if self.is_growth else now

    def link(self, values: Floats) -> Floats:
        """To the scale on which the model is linear. What a log cannot reach is minus infinity."""
        if not self.is_logged:
            return values
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(1 + values / 100 if self.is_growth else values, 0.0))

    def link_slope(self, values: Floats) -> Floats:
        if not self.is_logged:
            return np.ones_like(values)
        return 1 / (100 + values if self.is_growth else values)

    def measuring(self, measure: str | None) -> "ReportedVariable":
        if measure is None or self.is_growth == (measure == "year_on_year"):
            return self
        if self.is_growth:
            unit = self.level_unit or data_unit(self.column)
            return replace(self, label=f"{self.label}, as a level", unit=unit, is_growth=False)
        if not (self.history > 0).any() or (self.history <= 0).any():
            raise ScenarioError("it has no growth in per cent, as its data is not all positive.")
        return replace(self, label=f"{self.label}, growth", unit=GROWTH_UNIT, is_growth=True)


def reported_outputs(subject: ModelData, prepared: Prepared) -> dict[str, ReportedVariable]:
    return {
        name: replace(
            reported_observable(subject, prepared, output.observable),
            label=output.label,
            unit=output.unit,
            is_growth=output.measure == "year_on_year",
            shock=output.shock,
        )
        for name, output in subject.recipe.outputs.items()
    }


def reported_observable(subject: ModelData, prepared: Prepared, name: str) -> ReportedVariable:
    made, series = subject.recipe.observables[name], prepared.series[name]
    steps = {step.step for step in made.steps[made.natural_after :]}
    outputs = (each for each in subject.recipe.outputs.values() if each.observable == name)
    levels = (each.unit for each in outputs if each.measure == "level")
    unit = made.unit or next(levels, data_unit(made.series or name))
    takes_logs = subject.to_filter(np.ones(1))[0] == 0
    return ReportedVariable(
        made.label or subject.model.label(name),
        unit,
        name,
        lambda paths: series.to_natural(subject.from_filter(paths)),
        series.natural,
        periods_a_year(prepared.sample),
        is_logged=bool(steps & {"log", "growth"} or (takes_logs and not steps)),
        level_unit=unit,
    )


def level_column(name: str, model: ModelNames) -> str:
    return name + LEVEL * (name not in model.observables)


def reported_formula(
    reported: Reported, formula: Formula, model: ModelNames, prepared: Prepared
) -> ReportedVariable:
    """It has no history yet."""
    names = formula.names
    columns = tuple(level_column(name, model) for name in names)

    def to_natural(paths: Floats) -> Floats:
        each = np.moveaxis(paths, -1, 0) if len(names) > 1 else [paths]
        return formula.on(dict(zip(names, each, strict=True)))

    return ReportedVariable(
        reported.label,
        reported.unit,
        columns[0],
        to_natural,
        np.full(len(prepared.sample) + len(prepared.future), np.nan),
        periods_a_year(prepared.sample),
        is_growth=reported.measure == "year_on_year",
        shock=reported.shock,
        inputs=columns * (len(names) > 1),
        is_estimate=True,
    )


def reported_variable(subject: ModelData, prepared: Prepared, name: str) -> ReportedVariable:
    """An output, an observable or, in the units of the charts, any other variable."""
    recipe, model = subject.recipe, subject.model
    if name in recipe.outputs:
        return reported_outputs(subject, prepared)[name]
    if name in model.observables:
        own = f"e_{name}" if model.shocks == tuple(f"e_{n}" for n in model.observables) else None
        shocks = (each.shock for each in recipe.outputs.values() if each.observable == name)
        reported = reported_observable(subject, prepared, name)
        return replace(reported, shock=next(filter(None, shocks), own))
    if name not in model.variables:
        known = list(dict.fromkeys([*recipe.outputs, *model.variables]))
        hint = suggestion(name, known) or f" It has {listed(known, 12)}."
        elsewhere = (
            " The projection model, oil_exporter_qpm, has it, given a series in that role."
        ) * (name in ROLES)
        raise ScenarioError(f"the model has no such variable.{hint}{elsewhere}")
    unknown = np.full(len(prepared.sample) + len(prepared.future), np.nan)
    return ReportedVariable(
        model.label(name),
        recipe.display.unit,
        name,
        lambda paths: recipe.display.scale * paths,
        unknown,
        periods_a_year(prepared.sample),
    )
