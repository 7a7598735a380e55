"""A model file once its names are resolved and its equations differentiated."""

from collections.abc import Mapping
from dataclasses import dataclass

from macrodesk.arrays import Floats
from macrodesk.errors import ModelError
from macrodesk.language.graph import Leaf
from macrodesk.language.source import Source
from macrodesk.language.tape import Tape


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
class Task:
    """A `stoch_simul` or `estimation` command, with the values in force there."""

    options: Mapping[str, str]
    calibration: Calibration
    position: int


@dataclass(frozen=True)
class Estimated:
    """A row of `estimated_params`. `kind` is parameter, stderr or corr; NaN is an empty field."""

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
        return names if self.kind == "parameter" else f"{self.kind} {names}"


@dataclass(frozen=True)
class Equations:
    """`tape` gives each residual, then the derivative of each (equation, input) in `entries`."""

    tags: tuple[str | None, ...]
    positions: tuple[int, ...]
    entries: tuple[tuple[int, Leaf], ...]
    tape: Tape
    linear: bool


@dataclass(frozen=True)
class Model:
    source: Source
    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    parameters: tuple[str, ...]
    labels: Mapping[str, str]
    equations: Equations
    # The `steady_state_model` block, which may also set parameters.
    steady_state_formulas: Tape | None
    needed_parameters: tuple[str, ...]
    observables: tuple[str, ...]
    estimated: tuple[Estimated, ...]
    use_calibration: bool
    shock_groups: Mapping[str, tuple[str, ...]]
    # The first command of each kind or, without one, the values at the end of the file.
    simulation: Task
    estimation: Task
    # Set where unreadable code comes before the estimation, whose inputs it might change.
    estimation_obstacle: ModelError | None
    warnings: tuple[str, ...]

    def label(self, name: str) -> str:
        return self.labels.get(name, name)

    def slot(self, name: str) -> int:
        return (*self.variables, *self.shocks, *self.parameters).index(name)

    def describe_equation(self, index: int) -> str:
        tag = self.equations.tags[index]
        line = self.source.line_of(self.equations.positions[index])
        return f"equation {index + 1} (" + (f"'{tag}', " if tag else "") + f"line {line})"

    def integer_option(self, task: Task, name: str, default: int) -> int:
        text = task.options.get(name, str(default))
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise self.source.error(
                f"'{name}' must be a whole number, not '{text}'.", task.position
            )
        return int(text)
