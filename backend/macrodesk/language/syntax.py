"""The statements of a model file, as written."""

from dataclasses import dataclass

from macrodesk.errors import ModelError
from macrodesk.language.expressions import Expression, Name

# An option's value as written; empty for a bare flag.
Options = dict[str, str]


@dataclass(frozen=True)
class Declaration:
    """`kind` is the keyword: var, varexo, parameters, varobs or predetermined_variables."""

    kind: str
    name: Name
    label: str | None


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
    """`kind` is initval or steady_state_model."""

    kind: str
    assignments: tuple[Assignment, ...]


@dataclass(frozen=True)
class ShockEntry:
    """`kind` is stderr, var (a variance or, with two names, a covariance) or corr."""

    kind: str
    names: tuple[Name, ...]
    value: Expression


@dataclass(frozen=True)
class ShocksBlock:
    overwrite: bool
    entries: tuple[ShockEntry, ...]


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


@dataclass(frozen=True)
class ShockGroups:
    groups: tuple[tuple[str, tuple[Name, ...]], ...]


@dataclass(frozen=True)
class Command:
    name: str
    options: Options
    position: int


@dataclass(frozen=True)
class Skipped:
    """Something that cannot change a result, and is not carried out."""

    text: str
    position: int


@dataclass(frozen=True)
class Unreadable:
    """MATLAB code or an unsupported statement. It ends the file, as it may change anything."""

    error: ModelError
    position: int


Statement = (
    Declaration
    | Assignment
    | ModelBlock
    | AssignmentBlock
    | ShocksBlock
    | EstimatedBlock
    | ShockGroups
    | Command
    | Skipped
    | Unreadable
)
