"""`forecast` and `conditional_forecast`, and the forecast that follows an estimation."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from macrodesk.arrays import Floats
from macrodesk.charts.curves import Path, paths_chart
from macrodesk.charts.document import Section
from macrodesk.dsge.calibrated import MAX_PERIODS, Calibrated, calibrate
from macrodesk.dsge.starts import filled, foreseen_impulses, last_period, starting_deviations
from macrodesk.dynare.context import Context, chosen
from macrodesk.dynare.options import coverage, names_in
from macrodesk.dynare.smoothing import fixed_system
from macrodesk.dynare.tables import charted, matrix_table
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.language.model import Model, Task
from macrodesk.statespace.conditioning import draw_future
from macrodesk.statespace.projection import Control, Projection, project
from macrodesk.statespace.smoother import draw_history, smooth
from macrodesk.statespace.system import StateSpace

_PATHS_A_DRAW = 8
_UNUSUAL_SHOCK = 4.0
_WIDER = "The band is exact. From period 2 on, that of Dynare 5.3 omits a term and differs."


class _Start(NamedTuple):
    """`elapsed` counts the periods of data before the forecast."""

    system: StateSpace
    deviations: Floats
    elapsed: int
    periods: list[str]
    words: str

    def outlook(self, projection: Projection, share: float) -> Floats:
        """The mean, and the lower and upper ends of the band."""
        mean = self.system.levels(projection.means, self.elapsed)
        reach = special.ndtri((1 + share) / 2) * projection.deviations
        return np.array([mean, mean - reach, mean + reach])


def forecast(task: Task, context: Context, section: Section) -> None:
    model = context.inherited(task, section)
    share = coverage(model, 0.9)
    calibrated, horizon = calibrate(model), _horizon(model, 5)
    start = _without_data(model, calibrated, horizon, section)
    section.facts.append(_WIDER)
    if task.foreseen:
        section.facts.append("Everyone knows the paths of 'varexo_det' from the first period.")
    if model.trend_formulas:
        section.warnings.append("This forecast leaves out 'observation_trends'.")
    projection = project(
        start.system, start.deviations, foreseen_impulses(model, calibrated, horizon)
    )
    outlooks = {"forecast": start.outlook(projection, share)}
    _add(model, outlooks, start.periods, _detail(start, share), section)


def conditional_forecast(task: Task, context: Context, section: Section) -> None:
    model = context.at_parameter_set(task, section)
    horizon, share = _horizon(model, 40), coverage(model, 0.8)
    shocks = [
        context.require(n, model.shocks, "a shock", task)
        for n in names_in(task, "controlled_varexo")
    ]
    if (
        not task.conditions
        or len(set(shocks)) != len(task.conditions)
        or len(set(shocks)) < len(shocks)
    ):
        raise model.source.error(
            "'controlled_varexo' needs one shock for each variable in an earlier "
            f"'conditional_forecast_paths' block, which has {len(task.conditions)}.",
            task.position,
        )
    if last_period(task.conditions) > horizon:
        raise model.source.error(f"the conditions run past period {horizon}.", task.position)
    if task.options.get("parameter_set", "calibration") == "calibration":
        start = _without_data(model, calibrate(model), horizon, section)
    else:
        problem = context.fixed_problem(model, section)
        start = _after_data(problem, fixed_system(problem), horizon)
    if task.foreseen:
        section.warnings.append("As in Dynare, this leaves out the paths of 'varexo_det'.")

    nothing = np.zeros((horizon, len(start.deviations)))
    centre = start.system.levels(nothing, start.elapsed)
    controls = [
        Control(slot, shock, filled(task.conditions, name, horizon, np.nan) - centre[:, slot])
        for name, shock in zip(task.conditions, shocks, strict=True)
        for slot in [model.slot(name)]
    ]
    released = [control._replace(path=np.full(horizon, np.nan)) for control in controls]
    held, free = (project(start.system, start.deviations, nothing, c) for c in (controls, released))
    outlooks = {
        "conditional": start.outlook(held, share),
        "unconditional": start.outlook(free, share),
    }
    _add(model, outlooks, start.periods, _detail(start, share), section)
    _add_controls(model, start, held.shocks, shocks, section)


def add_after_estimation(
    problem: DsgeProblem, systems: Sequence[StateSpace], context: Context, section: Section
) -> None:
    """At one point it is exact. Over draws, it also holds their spread and that of the state."""
    model, data = problem.model, problem.posterior.data
    horizon = model.integer_option(model.estimation, "forecast", 0, 1000)
    if not horizon:
        return
    share, start = coverage(model, 0.9), _after_data(problem, systems[0], horizon)
    detail = _detail(start, share)
    if model.estimation.foreseen:
        section.warnings.append("This forecast leaves out the paths of 'varexo_det'.")
    if len(systems) == 1:
        section.facts.append(_WIDER)
        nothing = np.zeros((horizon, len(start.deviations)))
        outlook = start.outlook(project(systems[0], start.deviations, nothing), share)
    else:
        random, paths = context.random(model), []
        for system in systems:
            last = draw_history(system, data, random).variables[-1]
            futures = [draw_future(system, last, horizon, random) for _ in range(_PATHS_A_DRAW)]
            paths += [system.levels(future.variables, len(data)) for future in futures]
        ends = np.quantile(paths, [(1 - share) / 2, (1 + share) / 2], axis=0)
        outlook = np.array([np.mean(paths, axis=0), *ends])
        detail += ", the parameters and the state"
    _add(model, {"forecast": outlook}, start.periods, detail, section)


def _after_data(problem: DsgeProblem, system: StateSpace, horizon: int) -> _Start:
    data = problem.posterior.data
    last = smooth(system, data).variables[-1]
    return _Start(system, last, len(data), problem.future_labels(horizon), "the end of the data")


def _horizon(model: Model, default: int) -> int:
    return model.integer_option(model.simulation, "periods", default, MAX_PERIODS) or default


def _without_data(model: Model, calibrated: Calibrated, horizon: int, section: Section) -> _Start:
    deviations, remarks = starting_deviations(model, calibrated)
    section.warnings += [*calibrated.warnings, *remarks]
    words = "the steady state" if model.simulation.history is None else "'histval'"
    return _Start(calibrated.system, deviations, 0, [str(t + 1) for t in range(horizon)], words)


def _detail(start: _Start, share: float) -> str:
    return f"From {start.words}; the mean, with a {share:.0%} band for future shocks"


def _add(
    model: Model, outlooks: Mapping[str, Floats], periods: list[str], detail: str, section: Section
) -> None:
    names, slots = chosen(model)
    labels = [(name, period) for name in names for period in periods]
    for kind, outlook in outlooks.items():
        stem = kind if kind == "forecast" else f"{kind}_forecast"
        header, rows = ["variable", "period", "mean", "lower", "upper"], outlook[..., slots].T
        section.tables.append(
            matrix_table(stem, "", header, labels, np.vstack(list(rows)), shown=False)
        )
    first = [*model.simulation.conditions, *names] if len(outlooks) > 1 else names
    panels = []
    for name in charted(list(dict.fromkeys(first)), section):
        mine = {kind.capitalize(): each[..., model.slot(name)] for kind, each in outlooks.items()}
        panels.append((model.label(name), [Path(k, m[0], (m[1], m[2])) for k, m in mine.items()]))
    title = "Forecast" if len(outlooks) == 1 else "Conditional forecast"
    section.charts.append(paths_chart(panels, periods, title, detail, section.caveat))


def _add_controls(
    model: Model, start: _Start, values: Floats, shocks: list[int], section: Section
) -> None:
    names, count = [model.shocks[j] for j in shocks], last_period(model.simulation.conditions)
    section.tables.append(
        matrix_table(
            "controlled_shocks",
            "The shocks that deliver the conditions, on average",
            ["period", *names],
            start.periods[:count],
            values[:count, shocks],
            "They come as surprises. As in Dynare, they are zero in every other period, and add "
            "nothing to either band.",
        )
    )
    sizes = np.sqrt(start.system.shock_covariance.diagonal()[shocks])
    ratios = np.abs(values[:, shocks]).max(axis=0) / np.where(sizes > 0, sizes, np.inf)
    if ratios.max() >= _UNUSUAL_SHOCK:
        section.warnings.append(
            f"The conditions take a shock ({names[int(ratios.argmax())]}) of {ratios.max():.1f} "
            "standard deviations. Paths are levels, not deviations from the steady state."
        )
