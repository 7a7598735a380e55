"""The scene without changes: history, and each exogenous variable carried past its data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations import calendar
from macrodesk.equations.systems.engine import Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.errors import ScenarioError, suggestion
from macrodesk.series.periods import periods_a_year


def growth_rates(fitted: Fitted, chosen: Mapping[str, float]) -> dict[str, float]:
    """In per cent a year, for the exogenous variables that have one."""
    system, rates = fitted.system, {}
    for name, rate in chosen.items():
        if name not in fitted.written.exogenous:
            raise ScenarioError(
                f"'{name}' is not exogenous, so it takes no growth."
                + suggestion(name, system.exogenous)
            )
        if rate <= -100:
            raise ScenarioError(f"'{name}' cannot fall by 100% a year or more.")
    for name in system.exogenous:
        if (growth := chosen.get(name, system.describe(name).growth)) is not None:
            rates[name] = _mean_growth(fitted, name) if growth == "mean" else float(growth)
    return rates


def baseline_scene(
    fitted: Fitted,
    start: int,
    stop: int,
    growth: Mapping[str, float],
    keeps_residuals: bool = False,
    is_static: bool = False,
) -> Scene:
    """At a ragged edge, a forecast holds each variable that already has data."""
    system, slots, past = fitted.system, fitted.system.algebra.slots, len(fitted.periods)
    periods = pd.period_range(fitted.periods[0], periods=stop)
    values = np.pad(fitted.values, ((0, 0), (0, max(stop - past, 0))), constant_values=np.nan)
    values = values[:, :stop]
    dummies = filter(calendar.kind_of, system.algebra.names[: len(values)])
    for name in dict.fromkeys([*system.inputs, *dummies]):
        row = values[slots[name]]
        if calendar.kind_of(name):
            row[:] = calendar.column(name, periods)
        elif name in system.residuals:
            row[:] = np.nan_to_num(row) if keeps_residuals else 0.0
        else:
            row[:] = given_path(fitted, name, stop)
            carry_on(row, growth.get(name), periods)
    swaps = {
        place: tuple(
            (each.variable, each.residual)
            for each in system.of_kind("equation")
            if np.isfinite(fitted.row(each.variable)[place])
        )
        for place in range(max(start, fitted.edge), min(past, stop))
    }
    return Scene(periods, values, start, swaps, is_static)


def given_path(fitted: Fitted, name: str, stop: int) -> Floats:
    ahead = fitted.ahead[name].to_numpy() if name in fitted.ahead else []
    return np.concatenate([fitted.row(name), ahead, np.full(stop, np.nan)])[:stop]


def carry_on(row: Floats, growth: float | None, periods: pd.PeriodIndex, first: int = -1) -> None:
    """Fills in each gap from the place `first`, by default that after the last value."""
    known = np.flatnonzero(np.isfinite(row))
    if growth is None or not len(known):
        return
    factor = (1 + growth / 100) ** (1 / periods_a_year(periods))
    places = np.arange(len(row))
    latest = np.maximum.accumulate(np.where(np.isfinite(row), places, 0))
    with np.errstate(over="ignore", invalid="ignore"):
        carried = row[latest] * factor ** (places - latest)
    first = int(known[-1]) if first < 0 else first
    row[first:] = carried[first:]


def require_paths(fitted: Fitted, scene: Scene) -> None:
    """Names the first exogenous value that an equation needs and the scene lacks."""
    system, lacking = fitted.system, []
    for equation in system.equations.values():
        for name, shift in system.algebra.uses(equation.node):
            if name not in system.exogenous:
                continue
            row = scene.values[system.algebra.slots[name]]
            places = np.arange(max(scene.start + shift, 0), len(row) + shift)
            for place in places[np.isnan(row[places])][:1].tolist():
                is_solved_for = name in dict(scene.swaps.get(place, ())).values()
                if np.isnan(row[place:]).all() and not is_solved_for:
                    lacking.append((place - shift, place, name, equation.title))
    for needed, place, name, title in sorted(lacking)[:1]:
        raise ScenarioError(
            f"{title} cannot be solved in {scene.periods[needed]}: the path of '{name}' ends in "
            f"{scene.periods[0] + place - 1}. Give it later values, or a growth in per cent a "
            f"year, as in 'variable {name} with growth=0;'."
        )


def _mean_growth(fitted: Fitted, name: str) -> float:
    row = fitted.row(name)
    first, last = np.flatnonzero(np.isfinite(row))[[0, -1]]
    if first == last or row[first] * row[last] <= 0:
        raise ScenarioError(
            f"'{name}' has no mean growth: it is {row[first]:g} in {fitted.periods[first]} and "
            f"{row[last]:g} in {fitted.periods[last]}. Give it a number."
        )
    years = (last - first) / periods_a_year(fitted.periods)
    return float(100 * ((row[last] / row[first]) ** (1 / years) - 1))
