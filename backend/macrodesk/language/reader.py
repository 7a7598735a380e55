"""Reads a model file from top to bottom, as Dynare does, into a `Model`."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from macrodesk.errors import ModelError
from macrodesk.language import syntax
from macrodesk.language.companions import MAX_BYTES, Companions, Folder, Uploads
from macrodesk.language.equations import lower_equations, lower_steady_state, lower_trends
from macrodesk.language.expressions import Name, Number
from macrodesk.language.macros.expansion import expand
from macrodesk.language.matlab.effects import Effects
from macrodesk.language.matlab.lines import MatlabStatement
from macrodesk.language.model import Model
from macrodesk.language.parser import Parser
from macrodesk.language.remarks import Remarks
from macrodesk.language.setting import Setting, Snapshot
from macrodesk.language.source import Source
from macrodesk.language.symbols import Symbols

MAX_COMMANDS = 200


def read_model_file(path: Path, defines: Mapping[str, str] | None = None) -> Model:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES)
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror}.") from error
    return read_model(content, path.name, Folder(path.parent), defines)


def read_model(
    content: str | bytes,
    name: str = "model",
    companions: Companions | None = None,
    defines: Mapping[str, str] | None = None,
) -> Model:
    """Without `companions`, the text can name no other file."""
    companions = companions or Uploads()
    steady_state_file = f"{name.removesuffix('.mod')}_steadystate.m"
    if companions.read(steady_state_file) is not None:
        raise ModelError(
            f"Dynare would take the steady state from {steady_state_file}, and MATLAB code "
            "is not run here. Move its formulas to a 'steady_state_model' block."
        )
    source = expand(Source.of(content, name), companions, defines or {})
    return _Reader(source, companions).read()


class _Reader:
    def __init__(self, source: Source, companions: Companions) -> None:
        self.source, self.companions = source, companions
        self.symbols = Symbols(source)
        self.setting = Setting(self.symbols)
        self.remarks = Remarks(source)
        self.effects = Effects(self.setting, companions, self.remarks.warn)
        self.model_blocks: list[syntax.ModelBlock] = []
        self.steady_state: list[syntax.Assignment] = []
        self.groupings: dict[str, dict[str, tuple[str, ...]]] = {}
        self.snapshots: list[Snapshot] = []
        # Something that is not followed and may change anything, so that no later command can run.
        self.obstacle: ModelError | None = None
        # The values at an obstacle that no `stoch_simul` follows.
        self.last_known: Snapshot | None = None
        self.unread: ModelError | None = None

    def read(self) -> Model:
        parser = Parser(self.source, self.companions)
        try:
            for statement in parser.statements():
                self._take(statement)
        except ModelError as error:
            if not self.snapshots:
                raise (self.obstacle or error) from None
            self.unread = error
            self._block(error, parser.position, "The file is read up to this statement.")
        try:
            model = self._finish()
        except ModelError as error:
            raise (self.obstacle or error) from None
        if model.simulation.obstacle and model.estimation.obstacle:
            raise model.simulation.obstacle
        return model

    def _take(self, statement: syntax.Statement) -> None:
        if not isinstance(statement, MatlabStatement):
            self.remarks.end_run()
        branches = self.effects.branches
        match statement:
            case syntax.Declaration():
                self.symbols.declare(statement)
            case syntax.ModelBlock():
                self.model_blocks.append(statement)
            case syntax.AssignmentBlock("steady_state_model", assignments):
                self.steady_state += assignments
            case syntax.ShockGroups():
                self._shock_groups(statement)
            case _ if self.effects.has_returned:
                pass
            case MatlabStatement():
                self._matlab(statement)
            case _ if branches.is_skipping:
                pass
            case syntax.Assignment(name, value):
                self.setting.set_parameter(name, value, branches.unsure_since)
            case syntax.Skipped(keyword, True, position):
                self._block(self.source.error(f"'{keyword}' is not supported.", position), position)
            case syntax.Skipped(keyword, False, position):
                self.remarks.warn(f"'{keyword}' is not supported, and is skipped.", position)
            case syntax.Command():
                self._command(statement)
            case _ if not isinstance(statement, syntax.Skipped):
                if unsure := self._unsure(statement.position):
                    self._block(unsure, statement.position)
                else:
                    self.setting.read(statement)

    def _matlab(self, statement: MatlabStatement) -> None:
        try:
            if not self.effects.apply(statement):
                self.remarks.skip(statement)
        except ModelError as error:
            self._block(error, statement.position)

    def _unsure(self, position: int) -> ModelError | None:
        since = self.effects.branches.unsure_since
        if since is None:
            return None
        return self.source.error(
            f"the MATLAB loop or condition of line {self.source.line_of(since)} decides whether "
            "and how often this runs, and MATLAB code is not run.",
            position,
        )

    def _block(
        self, error: ModelError, position: int, consequence: str = "No later command can run."
    ) -> None:
        if self.obstacle:
            return
        if self.snapshots and not re.search(r"(?i)\bstoch_simul\b", self.source.text[position:]):
            self.last_known = self._snapshot_at_end("stoch_simul")
        self.obstacle = error
        self.remarks.quote(f"{str(error).splitlines()[0]} {consequence}", position)

    def _command(self, command: syntax.Command) -> None:
        setting, unsure = self.setting, self._unsure(command.position)
        if command.name == "periods":
            setting.options.of(command.name, command.options)
        elif command.name == "unit_root_vars":
            setting.options.of("steady", {"diffuse_filter": "", "nocheck": ""})
        elif command.name == "load_params_and_steady_state":
            self._load_values(command, unsure)
        elif len(self.snapshots) >= MAX_COMMANDS:
            raise self.source.error(f"a file may have {MAX_COMMANDS} commands.", command.position)
        else:
            self.snapshots.append(setting.snapshot(command, self.obstacle or unsure))
            if self.snapshots[-1].task.sets_parameters:
                setting.note_estimation()
            if command.name != "resid":
                setting.values.carry_out(self.steady_state)

    def _load_values(self, command: syntax.Command, unsure: ModelError | None) -> None:
        file_name, position = command.options[command.name], command.position
        content = self.companions.read(file_name)
        if content is None or unsure:
            raise unsure or self.source.error(self.companions.missing(file_name), position)
        words = content.decode(errors="replace").split()
        try:
            pairs = list(zip(words[::2], map(float, words[1::2]), strict=True))
        except ValueError:
            message = f"{file_name} must hold a name and a number on each line."
            raise self.source.error(message, position) from None
        for name, value in pairs:
            if name in self.symbols.kinds:
                self.setting.values.assign(Name(name, position), Number(value), in_matlab=True)

    def _shock_groups(self, block: syntax.ShockGroups) -> None:
        groups: dict[str, tuple[str, ...]] = {}
        for label, names in block.groups:
            for name in names:
                self.symbols.require(name, "varexo")
                if any(name.text in members for members in groups.values()):
                    raise self.source.error(f"'{name.text}' is already in a group.", name.position)
                groups[label] = (*groups.get(label, ()), name.text)
        self.groupings.setdefault(block.name, groups)

    def _snapshot_at_end(self, name: str) -> Snapshot:
        command = syntax.Command(name, {}, (), len(self.source.text))
        return self.setting.snapshot(command, self.obstacle)

    def _finish(self) -> Model:
        symbols, setting = self.symbols, self.setting
        equations = lower_equations(self.model_blocks, symbols)
        slots = symbols.slots()
        tapes = (equations.tape, (equations.static or equations).tape)
        read = {slot for tape in tapes for slot in tape.reads() | tape.passes_on()}
        formulas = lower_steady_state(self.steady_state, symbols) if self.steady_state else None
        if formulas:
            read -= {slots.get(assignment.name.text) for assignment in self.steady_state}
            copied = {int(s) for i, s in enumerate(formulas.outputs) if s != i and s < len(slots)}
            read |= formulas.reads() | copied
        if formulas or equations.linear:
            # The guess has no bearing on the result.
            read -= set(range(len(symbols.of_kind("var"))))
        needed = {name for name, slot in slots.items() if slot in read}
        self._check_measurement_errors()
        self._warn_of_unused_values(needed)
        first = {snapshot.task.name: snapshot for snapshot in reversed(self.snapshots)}
        simulation = (
            first.get("stoch_simul") or self.last_known or self._snapshot_at_end("stoch_simul")
        )
        estimation = first.get("estimation") or self._snapshot_at_end("estimation")
        parameters = symbols.of_kind("parameters")
        tasks = [
            s.finish(symbols, setting.values, needed)
            for s in (simulation, estimation, *self.snapshots)
        ]
        return Model(
            source=self.source,
            companions=self.companions,
            variables=symbols.of_kind("var"),
            shocks=symbols.of_kind("varexo"),
            deterministic=frozenset(symbols.deterministic),
            parameters=parameters,
            labels=symbols.labels,
            equations=equations,
            steady_state_formulas=formulas,
            needed_parameters=tuple(name for name in parameters if name in needed),
            observables=tuple(symbols.observables),
            trend_formulas=lower_trends(setting.trends, symbols) if setting.trends else None,
            shock_groupings=self.groupings,
            simulation=tasks[0],
            estimation=tasks[1],
            tasks=tuple(tasks[2:]),
            unread=self.unread,
            warnings=self.remarks.all(),
        )

    def _check_measurement_errors(self) -> None:
        estimated = [
            Name(name, row.position)
            for row in self.setting.estimated.values()
            for name in row.names
            if self.symbols.kinds.get(name) == "var"
        ]
        for name in self.setting.with_errors + estimated:
            if name.text not in self.symbols.observables and not self.unread:
                raise self.source.error(
                    f"'{name.text}' is given a measurement error, but is not in 'varobs'.",
                    name.position,
                )

    def _warn_of_unused_values(self, needed: set[str]) -> None:
        values = self.setting.values
        for name, value in values.declared.items():
            if isinstance(value, ModelError) and name not in needed:
                remark = f"{str(value).splitlines()[0]} The model does not need '{name}'."
                self.remarks.quote(remark, self.symbols.declared_at[name])
        # A mistyped parameter would otherwise pass as a helper value.
        words = Counter(re.findall(r"\w+", self.source.text) if values.unread else ())
        for name, position in values.unread.items():
            if words[name] == 1:
                self.remarks.warn(f"'{name}' is set, but is neither declared nor used.", position)
