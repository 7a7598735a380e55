"""All that a file has set so far, from which each command takes its snapshot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.estimated import Key, read_estimated
from macrodesk.language.expressions import Expression, Name
from macrodesk.language.model import Calibration, Estimated, Paths, ShockMoment, Task
from macrodesk.language.options import LastingOptions
from macrodesk.language.symbols import Symbols
from macrodesk.language.values import Values


@dataclass(frozen=True)
class Snapshot:
    """A task that still lacks its vector of values, since more names may yet be declared."""

    task: Task
    values: dict[str, float | ModelError]

    def finish(self, symbols: Symbols, values: Values, needed: set[str]) -> Task:
        task, vector = self.task, []
        if task.name == "estimation":
            started = (r for r in task.estimated if not math.isnan(r.initial) or r.shape)
            needed = needed - {r.name for r in started if not task.use_calibration}
        unknown = []
        for name in symbols.slots():
            value = self.values.get(name, values.default(name))
            if isinstance(value, ModelError) and name in needed:
                unknown.append(value)
            vector.append(values.default(name) if isinstance(value, ModelError) else value)
        array = np.array(vector)
        array.flags.writeable = False
        return replace(
            task,
            calibration=replace(task.calibration, values=array),
            obstacle=task.obstacle or min(unknown, key=lambda e: e.line or 0, default=None),
        )


class Setting:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols, self.source = symbols, symbols.source
        self.values = Values(symbols)
        self.options = LastingOptions()
        self.with_errors: list[Name] = []
        self.estimated: dict[Key, Estimated] = {}
        self.trends: tuple[syntax.Assignment, ...] = ()
        self._moments: list[ShockMoment] = []
        self._use_calibration = False
        # What the last estimation set, and nothing has set since.
        self._from_estimation: set[Key] = set()
        self._history: dict[tuple[str, int], float] | None = None
        self._foreseen: Paths = {}
        self._conditions: Paths = {}

    def snapshot(self, command: syntax.Command, obstacle: ModelError | None) -> Snapshot:
        task = Task(
            name=command.name,
            options=self.options.of(command.name, command.options),
            variables=tuple(name.text for name in command.variables),
            calibration=Calibration(np.empty(0), tuple(self._moments)),
            position=command.position,
            obstacle=obstacle,
            estimated=tuple(self.estimated.values()),
            use_calibration=self._use_calibration,
            from_estimation=frozenset(self.estimated[key].name for key in self._from_estimation),
            history=self._history,
            foreseen=self._foreseen,
            conditions=self._conditions,
        )
        return Snapshot(task, dict(self.values.declared))

    def note_estimation(self) -> None:
        self._from_estimation = set(self.estimated)
        self.values.outdated |= {r.name for r in self.estimated.values() if r.kind == "parameter"}

    def set_parameter(
        self, name: Name, value: Expression, unsure_since: int | None, in_matlab: bool = False
    ) -> None:
        self.symbols.require(name, "parameters")
        doubt = None
        if unsure_since is not None:
            doubt = self.source.error(
                f"MATLAB code decides '{name.text}' here, in the loop or condition of line "
                f"{self.source.line_of(unsure_since)}, and it is not run.",
                name.position,
            )
        self.values.assign(name, doubt or value, in_matlab)
        self._from_estimation.discard(("parameter", frozenset([name.text])))

    def add_moment(self, moment: ShockMoment) -> None:
        self._moments.append(moment)
        kind = "stderr" if len(moment.names) == 1 else "corr"
        self._from_estimation.discard((kind, frozenset(moment.names)))

    def read(
        self,
        block: syntax.AssignmentBlock
        | syntax.ShocksBlock
        | syntax.ConditionsBlock
        | syntax.EstimatedBlock,
    ) -> None:
        match block:
            case syntax.AssignmentBlock("observation_trends"):
                self.trends += block.assignments
            case syntax.AssignmentBlock("histval"):
                self._history = dict(map(self._past_value, block.assignments))
            case syntax.AssignmentBlock():
                for assignment in block.assignments:
                    self.symbols.require(assignment.name, "var", "varexo")
                    self.values.assign(assignment.name, assignment.value)
            case syntax.ShocksBlock():
                self._shocks(block)
            case syntax.ConditionsBlock():
                self._conditions = self._paths(block.entries, "var")
            case syntax.EstimatedBlock():
                if block.kind == "estimated_params" and self._from_estimation:
                    raise self.source.error(
                        "a new 'estimated_params' block after an estimation is not supported.",
                        block.position,
                    )
                self._use_calibration |= block.use_calibration
                read_estimated(block, self.symbols, self.values, self.estimated)

    def _past_value(self, assignment: syntax.Assignment) -> tuple[tuple[str, int], float]:
        name = assignment.name
        self.symbols.require(name, "var", "varexo")
        if name.shift > 0:
            raise self.source.error("'histval' sets period 0 and earlier.", name.position)
        return (name.text, name.shift), self._finite(assignment.value, name)

    def _paths(self, entries: Sequence[syntax.PathEntry], kind: str) -> Paths:
        paths = {}
        for entry in entries:
            self.symbols.require(entry.name, kind)
            values = [self._finite(value, entry.name) for value in entry.values]
            paths[entry.name.text] = tuple(zip(entry.periods, values, strict=True))
        return paths

    def _finite(self, expression: Expression, name: Name) -> float:
        value = self.values.number(expression, name.position)
        if not math.isfinite(value):
            raise self.source.error(
                f"the value is {value}. Is a parameter not set yet?", name.position
            )
        return value

    def _shocks(self, block: syntax.ShocksBlock) -> None:
        if block.overwrite:
            self._moments.clear()
            self._foreseen = {}
            self._from_estimation = {key for key in self._from_estimation if key[0] == "parameter"}
        # The paths of other shocks are for perfect foresight alone.
        paths = [entry for entry in block.entries if isinstance(entry, syntax.PathEntry)]
        known = [entry for entry in paths if entry.name.text in self.symbols.deterministic]
        for name, path in self._paths(known, "varexo").items():
            self._foreseen = {**self._foreseen, name: self._foreseen.get(name, ()) + path}
        # Dynare sets a block's variances before its covariances, and its correlations last.
        entries = [entry for entry in block.entries if isinstance(entry, syntax.ShockEntry)]
        for entry in sorted(entries, key=lambda e: (len(e.names), e.kind == "corr")):
            kinds = {self.symbols.require(name, "varexo", "var") for name in entry.names}
            names = tuple(name.text for name in entry.names)
            value = self._finite(entry.value, entry.names[0])
            problem = None
            if len(kinds) > 1:
                problem = "a shock cannot be correlated with a measurement error."
            elif self.symbols.deterministic.intersection(names):
                problem = "a 'varexo_det' has a path, not a variance."
            elif entry.kind == "var" and len(names) == 1 and value < 0:
                problem = f"a variance cannot be negative, and this is {value:g}."
            elif entry.kind == "corr" and abs(value) > 1:
                problem = f"a correlation lies between -1 and 1, and this is {value:g}."
            elif abs(value) > 1e100:
                problem = f"the value {value:g} is too large to compute with."
            if problem:
                raise self.source.error(problem, entry.names[0].position)
            if kinds == {"var"}:
                self.with_errors += entry.names
            self.add_moment(ShockMoment(entry.kind, names, value))
