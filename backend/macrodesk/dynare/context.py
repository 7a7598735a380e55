"""What one command leaves for the next, and where each finds its parameters and data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrodesk.arrays import Indices
from macrodesk.charts.document import Section
from macrodesk.charts.style import caveat
from macrodesk.dsge.calibrated import left_behind, with_estimates
from macrodesk.dsge.parameters import prior_point
from macrodesk.errors import suggestion
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.forecasting.joins import read_joined
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.language.model import Model, Task
from macrodesk.series.data_file import SUFFIXES
from macrodesk.series.published.reader import Reading
from macrodesk.series.table import read_content

Estimates = dict[str, float]


@dataclass(frozen=True)
class Choices:
    """The command line's word, which overrides the file's."""

    data: Path | None = None
    start: str | None = None
    end: str | None = None
    draws: int | None = None
    sampler: str | None = None
    particles: int = 1_000
    seed: int | None = None
    joins: Sequence[str] = ()


@dataclass
class Context:
    linked: DsgeModel
    choices: Choices
    on_progress: Callable[[str, float], None] = lambda *_: None
    # Tells of a warning before a long wait.
    on_warning: Callable[[str], None] = lambda _: None
    # The last estimation's results, by Dynare's `parameter_set`.
    parameter_sets: dict[str, Estimates] = field(default_factory=dict)
    converged: bool = True
    simulated: bool = False
    # The last command that set the parameters, and its values if it succeeded.
    setter: Task | None = None
    in_force: Estimates | None = None

    def begin(self, task: Task) -> None:
        if task.obstacle:
            raise task.obstacle
        for name in task.variables:
            self.require(name, self.linked.model.variables, "a variable", task)

    def require(self, name: str, known: tuple[str, ...], kind: str, task: Task) -> int:
        if name not in known:
            message = f"'{name}' is not {kind}.{suggestion(name, known)}"
            raise self.linked.model.source.error(message, task.position)
        return known.index(name)

    def inherited(self, task: Task, section: Section) -> Model:
        """The model at the values in force, among them any that an earlier command left."""
        model = self.linked.model
        if not task.from_estimation or self.setter is None:
            return model.at(task)
        if self.in_force is None:
            message = f"this needs the results of '{self.setter.name}', which failed."
            raise model.source.error(message, task.position)
        if self.setter.name != "estimation":
            section.facts.append(left_behind(self.setter))
        self.mark(section)
        return model.at(with_estimates(task, self.in_force, model))

    def at_parameter_set(self, task: Task, section: Section, default: str = "calibration") -> Model:
        kind, model = task.options.get("parameter_set", default), self.inherited(task, section)
        if kind == "calibration":
            return model
        if kind in ("prior_mean", "prior_mode") and task.estimated:
            estimates = prior_point(model, kind)
        elif kind in self.parameter_sets:
            estimates = self.parameter_sets[kind]
        else:
            message = f"no earlier estimation gives the parameter set '{kind}'."
            raise model.source.error(message, task.position)
        section.facts.append(f"The parameters are at the {kind.replace('_', ' ')}.")
        if task.sets_parameters:
            self.setter, self.in_force = task, estimates
        every = replace(model.simulation, from_estimation=frozenset(estimates))
        return model.at(with_estimates(every, estimates, model))

    def mark(self, section: Section) -> None:
        section.caveat = caveat(self.simulated, self.converged)

    def problem(self, model: Model, section: Section) -> DsgeProblem:
        linked = replace(self.linked, model=model)
        name, table = self._table(linked)

        def join(names: list[str]) -> dict[str, Reading]:
            joined = read_joined(names, self.choices.joins, self.choices.data, self.simulated)
            section.facts += joined.remarks
            self.simulated |= joined.simulated
            return joined.readings

        problem = DsgeProblem.of_any(linked, table, self.choices.start, self.choices.end, join)
        first, last = problem.sample[0], problem.sample[-1]
        rows = "" if problem.is_dated else "rows "
        section.facts.append(f"Data: {name}, {rows}{first} to {last}.")
        section.warnings += problem.warnings
        self.mark(section)
        return problem

    def fixed_problem(self, model: Model, section: Section) -> DsgeProblem:
        """With nothing to estimate, so that its system is that of the values in force."""
        return self.problem(model.at(replace(model.estimation, estimated=())), section)

    def random(self, model: Model) -> np.random.Generator:
        return np.random.default_rng(self.seed(model))

    def seed(self, model: Model) -> int:
        if self.choices.seed is not None:
            return self.choices.seed
        return model.integer_option(model.simulation, "seed", 1)

    def _table(self, linked: DsgeModel) -> tuple[str, pd.DataFrame]:
        if self.choices.data:
            name, content = self.choices.data.name, read_content(self.choices.data)
        else:
            name, content = _named_file(linked.model)
        self.simulated |= is_simulated_sample(content)
        return name, linked.read_series(content, name)


def chosen(model: Model) -> tuple[list[str], Indices]:
    """The variables that the command lists, or else all, with their positions."""
    names = list(dict.fromkeys(model.simulation.variables or model.variables))
    return names, np.array([model.slot(name) for name in names], dtype=np.int64)


def _named_file(model: Model) -> tuple[str, bytes]:
    task = model.estimation
    name = task.options.get("datafile")
    if not name:
        raise model.source.error(f"'{task.name}' needs data. Give it with --data.", task.position)
    names = [name] if name.lower().endswith(SUFFIXES) else [name + end for end in SUFFIXES]
    found = {n: content for n in names if (content := model.companions.read(n)) is not None}
    if len(found) == 1:
        return found.popitem()
    problem = f"'{name}' may be {' or '.join(found)}." if found else model.companions.missing(name)
    raise model.source.error(f"{problem} Name the data with --data.", task.position)
