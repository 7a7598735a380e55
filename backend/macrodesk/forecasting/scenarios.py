"""Scenarios in natural units, and their translation into conditions on the model."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError, suggestion
from macrodesk.forecasting.subject import Subject
from macrodesk.series.periods import parse_period
from macrodesk.series.prepared import Prepared
from macrodesk.specification import Specification
from macrodesk.statespace.conditioning import Conditions

MAX_HORIZON = 60
MAX_SCENARIOS = 12


class Condition(Specification):
    """A path for one of the recipe's outputs.

    It begins in `start`, by default the first forecast period. None leaves a period free, and
    `hold` keeps the last value to the end of the horizon. `shocks` deliver it, as surprises; by
    default that is the shock that the recipe names.
    """

    variable: str
    values: tuple[float | None, ...] = Field(min_length=1, max_length=MAX_HORIZON)
    start: str | None = None
    hold: bool = False
    shocks: tuple[str, ...] = ()


class Scenario(Specification):
    name: str = Field(pattern=r"^[a-z][a-z0-9_]{0,63}$")
    title: str = Field(default="", max_length=200)
    conditions: tuple[Condition, ...] = Field(default=(), max_length=20)


BASELINE = Scenario(name="baseline", title="Baseline")


class ForecastSettings(Specification):
    """The baseline is always made. `trends` sets an observable's trend growth past the sample."""

    horizon: int = Field(default=8, ge=1, le=MAX_HORIZON)
    scenarios: tuple[Scenario, ...] = Field(default=(), max_length=MAX_SCENARIOS)
    trends: dict[str, float] = Field(default_factory=dict)
    draws: int = Field(default=2000, ge=100, le=20_000)
    seed: int = Field(default=1, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        names = [BASELINE.name, *(scenario.name for scenario in self.scenarios)]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"the scenario name '{name}' is taken")
        return self


def translate(scenario: Scenario, problem: Subject, prepared: Prepared) -> Conditions:
    model, horizon = problem.model, len(prepared.future)
    targets = np.full((horizon, len(model.observables)), np.nan)
    adjustable = np.zeros((horizon, len(model.shocks)), dtype=bool)
    for condition in scenario.conditions:
        try:
            observable, shocks = _instruments(condition, problem)
            wanted = wanted_path(condition, prepared)
            given = ~np.isnan(wanted)
            history = np.full(len(prepared.sample), np.nan)
            with np.errstate(divide="ignore", invalid="ignore"):
                whole = prepared.series[observable].to_model(np.concatenate([history, wanted]))
                path = problem.to_filter(whole[len(history) :])
            if not np.isfinite(path[given]).all():
                raise ScenarioError("its values must be positive.")
            column = targets[:, model.observables.index(observable)]
            if (clash := given & ~np.isnan(column)).any():
                raise ScenarioError(f"{prepared.future[np.argmax(clash)]} is conditioned twice.")
        except ScenarioError as error:
            raise ScenarioError(
                f"Scenario '{scenario.name}', condition on '{condition.variable}': {error}"
            ) from None
        column[given] = path[given]
        adjustable |= np.outer(given, np.isin(model.shocks, shocks))
    periods, observables = np.nonzero(~np.isnan(targets))
    return Conditions(periods, observables, targets[periods, observables], adjustable)


def _instruments(condition: Condition, problem: Subject) -> tuple[str, tuple[str, ...]]:
    """The observable to hold, and the shocks that hold it."""
    outputs, known_shocks = problem.recipe.outputs, problem.model.shocks
    levels = [
        name
        for name, output in outputs.items()
        if output.measure == "level"
        and not problem.recipe.observables[output.observable].is_differenced
    ]
    if condition.variable not in levels:
        raise ScenarioError(f"a path can be set for {', '.join(levels) or 'no variable'} only.")
    output = outputs[condition.variable]
    shocks = condition.shocks or ((output.shock,) if output.shock else ())
    if not shocks:
        raise ScenarioError(f"name the 'shocks' that deliver it, from {', '.join(known_shocks)}.")
    for shock in shocks:
        if shock not in known_shocks:
            raise ScenarioError(f"'{shock}' is not a shock.{suggestion(shock, known_shocks)}")
    return output.observable, shocks


def wanted_path(condition: Condition, prepared: Prepared) -> Floats:
    future = prepared.future
    start = parse_period(condition.start) if condition.start else future[0]
    if start not in list(future) or start + len(condition.values) - 1 > future[-1]:
        raise ScenarioError(
            f"it runs from {start} to {start + len(condition.values) - 1}, outside the forecast "
            f"horizon of {future[0]} to {future[-1]}."
        )
    path = np.full(len(future), np.nan)
    first = future.get_loc(start)
    stop = first + len(condition.values)
    path[first:stop] = [np.nan if value is None else value for value in condition.values]
    if condition.hold:
        path[stop:] = path[stop - 1]
    return path
