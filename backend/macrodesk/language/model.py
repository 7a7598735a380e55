"""A model file once its names are resolved and its equations differentiated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from macrodesk.arrays import Floats
from macrodesk.errors import ModelError
from macrodesk.language.companions import Companions
from macrodesk.language.graph import Leaf
from macrodesk.language.source import Source
from macrodesk.language.tape import Tape

WEIGHT = "dsge_prior_weight"

# For each name, values over ranges of periods that count from 1.
Paths = Mapping[str, tuple[tuple[range, float], ...]]


@dataclass(frozen=True)
class ShockMoment:
    """`kind` is stderr, var or corr. The names are shocks, or observables for their errors."""

    kind: str
    names: tuple[str, ...]
    value: float


@dataclass(frozen=True)
class Calibration:
    """The values in force at one place in the file.

    `values` holds the variables, then the shocks, then the parameters; the first two are the
    starting guess for the steady state. Every tape takes such a vector.
    """

    values: Floats
    moments: tuple[ShockMoment, ...]


@dataclass(frozen=True)
class Estimated:
    """A row of `estimated_params`. NaN is an empty field.

    `kind` is parameter, stderr, corr, or weight for that of a DSGE-VAR.
    """

    kind: str
    names: tuple[str, ...]
    initial: float
    lower: float
    upper: float
    shape: str | None
    prior_fields: tuple[float, ...]
    position: int

    @property
    def name(self) -> str:
        names = ", ".join(self.names)
        return names if self.kind in ("parameter", "weight") else f"{self.kind} {names}"


@dataclass(frozen=True)
class Task:
    """A command, with all that is in force where it stands."""

    name: str
    options: Mapping[str, str]
    variables: tuple[str, ...]
    calibration: Calibration
    position: int
    # Set where something that is not followed comes first, and might change the inputs.
    obstacle: ModelError | None
    estimated: tuple[Estimated, ...]
    use_calibration: bool
    # The names in `estimated` whose values here are those that an earlier command left.
    from_estimation: frozenset[str]
    # The `histval` block, by name and period.
    history: Mapping[tuple[str, int], float] | None
    # The paths of `varexo_det`, and those of `conditional_forecast_paths`.
    foreseen: Paths
    conditions: Paths

    @property
    def sets_parameters(self) -> bool:
        """Whether Dynare leaves the estimated parameters at the values that this command used."""
        default = "prior_mean" if self.name == "identification" else "calibration"
        chooses = self.options.get("parameter_set", default) != "calibration"
        return self.name == "estimation" or (chooses and self.name != "shock_decomposition")


@dataclass(frozen=True)
class Equations:
    """`tape` gives each residual, then the derivative of each (equation, input) in `entries`."""

    tags: tuple[str | None, ...]
    positions: tuple[int, ...]
    entries: tuple[tuple[int, Leaf], ...]
    tape: Tape
    linear: bool
    # The equations of the steady state, where `[static]` tags make them differ.
    static: "Equations | None" = None

    def describe(self, index: int, source: Source) -> str:
        tag, position = self.tags[index], self.positions[index]
        place = source.place(position).removeprefix(f"{source.name}, ")
        return f"equation {index + 1} (" + (f"'{tag}', " if tag else "") + f"{place})"


@dataclass(frozen=True)
class Model:
    source: Source
    companions: Companions
    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    # The shocks that were declared as `varexo_det`.
    deterministic: frozenset[str]
    parameters: tuple[str, ...]
    labels: Mapping[str, str]
    equations: Equations
    # The `steady_state_model` block, which may also set parameters.
    steady_state_formulas: Tape | None
    needed_parameters: tuple[str, ...]
    observables: tuple[str, ...]
    # The `observation_trends` block.
    trend_formulas: Tape | None
    # The `shock_groups` blocks, by name.
    shock_groupings: Mapping[str, Mapping[str, tuple[str, ...]]]
    # The first command of each kind or, without one, the values at the end of the file.
    simulation: Task
    estimation: Task
    tasks: tuple[Task, ...]
    # Why the file was not read to its end, if it was not.
    unread: ModelError | None
    warnings: tuple[str, ...]

    @property
    def estimated(self) -> tuple[Estimated, ...]:
        return self.estimation.estimated

    @property
    def use_calibration(self) -> bool:
        return self.estimation.use_calibration

    @property
    def estimation_obstacle(self) -> ModelError | None:
        return self.estimation.obstacle

    @property
    def shock_groups(self) -> Mapping[str, tuple[str, ...]]:
        return next(iter(self.shock_groupings.values()), {})

    def at(self, task: Task) -> "Model":
        """The model with this task as both its simulation and its estimation."""
        return replace(self, simulation=task, estimation=task)

    def label(self, name: str) -> str:
        return self.labels.get(name, name)

    def slot(self, name: str) -> int:
        return self._slots[name]

    def describe_equation(self, index: int) -> str:
        return self.equations.describe(index, self.source)

    def integer_option(self, task: Task, name: str, default: int, most: int = 10**9) -> int:
        text = task.options.get(name, str(default))
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise self.source.error(
                f"'{name}' must be a whole number, not '{text}'.", task.position
            )
        if int(text) > most:
            raise self.source.error(f"'{name}' may be at most {most:,}.", task.position)
        return int(text)

    def real_option(self, task: Task, name: str, default: float) -> float:
        text = task.options.get(name, str(default))
        try:
            if 0 <= float(text) < math.inf:
                return float(text)
        except ValueError:
            pass
        raise self.source.error(
            f"'{name}' must be a number from 0 up, not '{text}'.", task.position
        )

    @cached_property
    def _slots(self) -> dict[str, int]:
        return {name: i for i, name in enumerate((*self.variables, *self.shocks, *self.parameters))}
