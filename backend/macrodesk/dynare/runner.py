"""Carries out a file's commands in order. One that fails leaves the others' results standing."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from macrodesk.bayes.metropolis import QUICK_DRAWS
from macrodesk.charts.document import Section
from macrodesk.dynare import (
    estimation,
    forecasts,
    identification,
    simulation,
    smoothing,
    solution,
)
from macrodesk.dynare.context import Context
from macrodesk.dynare.options import unfollowed
from macrodesk.errors import MacrodeskError
from macrodesk.language.model import Task

_COMMANDS: dict[str, Callable[[Task, Context, Section], None]] = {
    "steady": solution.steady,
    "resid": solution.resid,
    "check": solution.check,
    "stoch_simul": simulation.stoch_simul,
    "estimation": estimation.estimation,
    "calib_smoother": smoothing.calib_smoother,
    "shock_decomposition": smoothing.shock_decomposition,
    "forecast": forecasts.forecast,
    "conditional_forecast": forecasts.conditional_forecast,
    "identification": identification.identification,
}
_READ_DATA = ("estimation", "calib_smoother", "shock_decomposition")


def carry_out(context: Context) -> Iterator[Section]:
    model = context.linked.model
    for task in (*model.tasks, *_implied(context)):
        is_written = task.position < len(model.source.text)
        place = model.source.place(task.position) if is_written else "not in the file"
        section = Section(task.name, place, warnings=unfollowed(task))
        context.on_progress(task.name, 0.0)
        try:
            context.begin(task)
            with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
                _COMMANDS[task.name](task, context, section)
        except MacrodeskError as error:
            section.failure = str(error)
            if task.sets_parameters and context.setter is not task:
                context.setter, context.in_force = task, None
        section.warnings = list(dict.fromkeys(section.warnings))
        yield section
    if model.unread:
        yield Section("The rest of the file", "not read", failure=str(model.unread))


def _implied(context: Context) -> list[Task]:
    """What a user means by running a file with no command, or with data that no command reads."""
    model = context.linked.model
    if context.choices.data and not any(task.name in _READ_DATA for task in model.tasks):
        base = model.estimation
        if not base.estimated:
            return [replace(base, name="calib_smoother")]
        # The options of an earlier `stoch_simul` are not meant for these.
        kept = {key: value for key, value in base.options.items() if key != "relative_irf"}
        options = {"mh_replic": str(QUICK_DRAWS // 2), "mh_drop": "0.2", "bayesian_irf": ""} | kept
        estimated = frozenset(row.name for row in base.estimated)
        return [
            replace(base, options=options),
            replace(base, name="shock_decomposition", from_estimation=estimated),
        ]
    return [] if model.tasks else [model.simulation]
