"""The statements of a model file, as written."""

from dataclasses import dataclass

from macrodesk.language.expressions import Expression, Name
from macrodesk.language.matlab.lines import MatlabStatement

# An option's value as written; empty for a bare flag.
Options = dict[str, str]


@dataclass(frozen=True)
class Declaration:
    """`kind` is the keyword. `trend` is an option such as `deflator`, with its expression."""

    kind: str
    name: Name
    label: str | None
    trend: tuple[str, Expression] | None = None


@dataclass(frozen=True)
class Assignment:
    name: Name
    value: Expression


@dataclass(frozen=True)
class Equation:
    left: Expression
    right: Expression
    tags: Options
    position: int


@dataclass(frozen=True)
class ModelBlock:
    """An assignment among the entries is a `#` local."""

    linear: bool
    entries: tuple[Equation | Assignment, ...]
    position: int


@dataclass(frozen=True)
class AssignmentBlock:
    """`kind` is initval, endval, histval, steady_state_model or observation_trends."""

    kind: str
    assignments: tuple[Assignment, ...]
    position: int


@dataclass(frozen=True)
class ShockEntry:
    """`kind` is stderr, var (a variance or, with two names, a covariance) or corr."""

    kind: str
    names: tuple[Name, ...]
    value: Expression


@dataclass(frozen=True)
class PathEntry:
    """A value for each range of periods."""

    name: Name
    periods: tuple[range, ...]
    values: tuple[Expression, ...]


@dataclass(frozen=True)
class ShocksBlock:
    overwrite: bool
    entries: tuple[ShockEntry | PathEntry, ...]
    position: int


@dataclass(frozen=True)
class ConditionsBlock:
    entries: tuple[PathEntry, ...]
    position: int


@dataclass(frozen=True)
class EstimatedEntry:
    """`kind` is parameter, stderr or corr. `before` and `after` surround the prior's shape."""

    kind: str
    names: tuple[Name, ...]
    before: tuple[Expression | None, ...]
    shape: str | None
    after: tuple[Expression | None, ...]


@dataclass(frozen=True)
class EstimatedBlock:
    """`kind` is estimated_params, estimated_params_init or estimated_params_bounds."""

    kind: str
    use_calibration: bool
    entries: tuple[EstimatedEntry, ...]
    position: int


@dataclass(frozen=True)
class ShockGroups:
    name: str
    groups: tuple[tuple[str, tuple[Name, ...]], ...]


@dataclass(frozen=True)
class Command:
    name: str
    options: Options
    variables: tuple[Name, ...]
    position: int


@dataclass(frozen=True)
class Skipped:
    """A statement that is not carried out. `matters` if later results depend on it."""

    keyword: str
    matters: bool
    position: int


Statement = (
    Declaration
    | Assignment
    | ModelBlock
    | AssignmentBlock
    | ShocksBlock
    | ConditionsBlock
    | EstimatedBlock
    | ShockGroups
    | Command
    | Skipped
    | MatlabStatement
)
