"""Reads a model file from top to bottom, as Dynare does, into a `Model`."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.equations import lower_equations, lower_steady_state
from macrodesk.language.estimated import Key, read_estimated
from macrodesk.language.expressions import Name
from macrodesk.language.model import Calibration, Estimated, Model, ShockMoment, Task
from macrodesk.language.parser import parse
from macrodesk.language.source import Source
from macrodesk.language.symbols import Symbols


def read_model_file(path: Path) -> Model:
    steady_state_file = path.with_name(f"{path.stem}_steadystate.m")
    if steady_state_file.exists():
        raise ModelError(
            f"Dynare would take the steady state from {steady_state_file.name}, and MATLAB code "
            "is not run here. Move its formulas to a 'steady_state_model' block."
        )
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror}.") from error
    return read_model(content, path.name)


def read_model(content: str | bytes, name: str = "model") -> Model:
    reader = _Reader(Source.of(content, name))
    for statement in parse(reader.source):
        reader.read(statement)
        if reader.has_stopped:
            break
    return reader.finish()


@dataclass(frozen=True)
class _Snapshot:
    options: syntax.Options
    values: dict[str, float]
    moments: tuple[ShockMoment, ...]
    position: int


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.symbols = Symbols(source)
        self.model_blocks: list[syntax.ModelBlock] = []
        self.steady_state: list[syntax.Assignment] = []
        self.predetermined: set[str] = set()
        self.observables: dict[str, None] = {}
        self.moments: list[ShockMoment] = []
        self.with_errors: list[Name] = []
        self.estimated: dict[Key, Estimated] = {}
        self.use_calibration = False
        self.shock_groups: dict[str, tuple[str, ...]] = {}
        self.commands: dict[str, _Snapshot] = {}
        self.estimation_obstacle: ModelError | None = None
        self.warnings: list[str] = []
        self.has_stopped = False

    def read(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.Declaration():
                self._declare(statement)
            case syntax.Assignment():
                self._assign(statement)
            case syntax.ModelBlock():
                self.model_blocks.append(statement)
            case syntax.AssignmentBlock("initval", assignments):
                self._initial_values(assignments)
            case syntax.AssignmentBlock(_, assignments):
                self.steady_state += assignments
            case syntax.ShocksBlock():
                self._shocks(statement)
            case syntax.EstimatedBlock() if "estimation" not in self.commands:
                self.use_calibration |= statement.use_calibration
                read_estimated(statement, self.symbols, self.estimated)
            case syntax.ShockGroups() if not self.shock_groups:
                self._shock_groups(statement)
            case syntax.Command():
                self._command(statement)
            case syntax.Skipped(text, position):
                self.warnings.append(self.source.remark(f"'{text}' is skipped.", position))
            case syntax.Unreadable():
                self._stop_at(statement)

    def finish(self) -> Model:
        symbols = self.symbols
        equations = lower_equations(self.model_blocks, symbols, self.predetermined)
        slots = symbols.slots()
        read = equations.tape.reads()
        formulas = None
        if self.steady_state:
            formulas = lower_steady_state(self.steady_state, symbols)
            read -= {slots.get(assignment.name.text) for assignment in self.steady_state}
            read |= formulas.reads()
        self._check_measurement_errors()
        self._warn_of_unused_assignments()
        parameters = symbols.of_kind("parameters")
        return Model(
            source=self.source,
            variables=symbols.of_kind("var"),
            shocks=symbols.of_kind("varexo"),
            parameters=parameters,
            labels=symbols.labels,
            equations=equations,
            steady_state_formulas=formulas,
            needed_parameters=tuple(name for name in parameters if slots[name] in read),
            observables=tuple(self.observables),
            estimated=tuple(self.estimated.values()),
            use_calibration=self.use_calibration,
            shock_groups=self.shock_groups,
            simulation=self._task("stoch_simul"),
            estimation=self._task("estimation"),
            estimation_obstacle=self.estimation_obstacle,
            warnings=tuple(self.warnings),
        )

    def _declare(self, declaration: syntax.Declaration) -> None:
        name = declaration.name
        if declaration.kind == "predetermined_variables":
            self.symbols.require(name, "var")
            self.predetermined.add(name.text)
        elif declaration.kind == "varobs":
            self.symbols.require(name, "var")
            if name.text in self.observables:
                raise self.source.error(f"'{name.text}' is observed twice.", name.position)
            self.observables[name.text] = None
        else:
            # A helper value of the same name does not carry over in Dynare either.
            if name.text not in self.symbols.kinds:
                self.symbols.values.pop(name.text, None)
            self.symbols.declare(declaration)

    def _assign(self, assignment: syntax.Assignment) -> None:
        name = assignment.name
        try:
            if name.text in self.symbols.kinds:
                self.symbols.require(name, "parameters")
            self.symbols.assign(assignment)
        except ModelError as error:
            self._stop_at(syntax.Unreadable(error, name.position))

    def _command(self, command: syntax.Command) -> None:
        if command.name in ("stoch_simul", "estimation"):
            self.commands.setdefault(
                command.name, self._snapshot(command.options, command.position)
            )
        # Each of them computes the steady state.
        computed = {assignment.name.text for assignment in self.steady_state}
        self.symbols.outdated |= {
            *self.symbols.of_kind("var"),
            *(computed & self.symbols.kinds.keys()),
        }

    def _initial_values(self, assignments: tuple[syntax.Assignment, ...]) -> None:
        for assignment in assignments:
            self.symbols.require(assignment.name, "var", "varexo")
            self.symbols.assign(assignment)

    def _shocks(self, block: syntax.ShocksBlock) -> None:
        if block.overwrite:
            self.moments.clear()
        # Dynare sets a block's variances before its covariances, and its correlations last.
        for entry in sorted(block.entries, key=lambda e: (len(e.names), e.kind == "corr")):
            kinds = {self.symbols.require(name, "varexo", "var") for name in entry.names}
            names = tuple(name.text for name in entry.names)
            value = self.symbols.evaluate(entry.value)
            problem = None
            if len(kinds) > 1:
                problem = "a shock cannot be correlated with a measurement error."
            elif not math.isfinite(value):
                problem = f"the value is {value}. Is a parameter not set yet?"
            elif entry.kind == "var" and len(names) == 1 and value < 0:
                problem = f"a variance cannot be negative, and this is {value:g}."
            elif entry.kind == "corr" and abs(value) > 1:
                problem = f"a correlation lies between -1 and 1, and this is {value:g}."
            if problem:
                raise self.source.error(problem, entry.names[0].position)
            if kinds == {"var"}:
                self.with_errors += entry.names
            self.moments.append(ShockMoment(entry.kind, names, value))

    def _shock_groups(self, block: syntax.ShockGroups) -> None:
        grouped: set[str] = set()
        for label, names in block.groups:
            for name in names:
                self.symbols.require(name, "varexo")
                if name.text in grouped:
                    raise self.source.error(f"'{name.text}' is already in a group.", name.position)
                grouped.add(name.text)
            earlier = self.shock_groups.get(label, ())
            self.shock_groups[label] = (*earlier, *(name.text for name in names))

    def _stop_at(self, statement: syntax.Unreadable) -> None:
        """Unreadable code matters only to the commands that come after it."""
        error, self.has_stopped = statement.error, True
        rest = self.source.text[statement.position :]
        simulation_follows = re.search(r"(?im)^\s*stoch_simul\b", rest)
        if not self.commands or (simulation_follows and "stoch_simul" not in self.commands):
            raise error
        if "estimation" not in self.commands:
            self.estimation_obstacle = error
        self.warnings.append(f"{str(error).splitlines()[0]} The file is read up to this line.")

    def _check_measurement_errors(self) -> None:
        estimated = [
            Name(name, row.position)
            for row in self.estimated.values()
            for name in row.names
            if self.symbols.kinds[name] == "var"
        ]
        for name in self.with_errors + estimated:
            if name.text not in self.observables and not self.estimation_obstacle:
                raise self.source.error(
                    f"'{name.text}' is given a measurement error, but is not in 'varobs'.",
                    name.position,
                )

    def _warn_of_unused_assignments(self) -> None:
        """A mistyped parameter would otherwise pass as a helper value."""
        for name in sorted(self.symbols.values.keys() - self.symbols.kinds.keys()):
            places = [m.start() for m in re.finditer(rf"\b{name}\b", self.source.text)]
            if len(places) == 1:
                message = f"'{name}' is set, but is neither declared nor used."
                self.warnings.append(self.source.remark(message, places[0]))

    def _snapshot(self, options: syntax.Options, position: int) -> _Snapshot:
        values = {name: self.symbols.value(name) for name in self.symbols.kinds}
        return _Snapshot(options, values, tuple(self.moments), position)

    def _task(self, command: str) -> Task:
        snapshot = self.commands.get(command) or self._snapshot({}, len(self.source.text))
        values = np.array([snapshot.values.get(name, math.nan) for name in self.symbols.slots()])
        values.flags.writeable = False
        return Task(snapshot.options, Calibration(values, snapshot.moments), snapshot.position)
