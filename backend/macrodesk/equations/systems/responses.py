"""Responses to shocks, as deviations from a baseline."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.algebra import shifted
from macrodesk.equations.systems.baseline import baseline_scene, growth_rates, require_paths
from macrodesk.equations.systems.draws import Draws, survivors
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.equations.systems.simulation import deviation
from macrodesk.equations.systems.system import Shock
from macrodesk.errors import ScenarioError, SolutionError

_MOST_UNASKED = 24


@dataclass(frozen=True)
class Deviations:
    """`paths[shock]` is `[variable, period, lane]`, impact first, for the endogenous variables."""

    paths: dict[str, Floats]
    in_percent: dict[str, bool]
    first_period: str
    warnings: list[str]


def shocks_of(fitted: Fitted) -> Mapping[str, Shock]:
    """The text's own or, if it has none, one for each exogenous variable and each equation."""
    system, algebra = fitted.system, fitted.system.algebra
    if system.shocks:
        return system.shocks
    shocks = {}
    for name in system.exogenous:
        sign, size, words = ("*", 1.1, "10%") if fitted.in_percent(name) else ("+", 1.0, "1")
        node = algebra.apply(sign, algebra.variable(name), algebra.constant(size))
        shocks[name] = Shock(f"{system.label(name)} up by {words} for good", {name: node})
    for name, sigma in fitted.sigmas.items():
        node = algebra.apply("+", algebra.variable(name), algebra.constant(sigma))
        shocks[name] = Shock(f"{system.label(name)} of one standard deviation", {name: node}, 1)
    return dict(list(shocks.items())[:_MOST_UNASKED])


def deviations(fitted: Fitted, periods: int, draws: int = 0, seed: int = 1) -> Deviations:
    """At the estimates or, with `draws`, under the doubt about the coefficients."""
    system, (base, first, warnings) = fitted.system, _baseline(fitted, periods)
    engine, names = Engine(system, fitted.coefficients), list(system.equations)
    solved = engine.solve(base)
    vary = Draws(fitted, Uncertainty(shocks="none", coefficients=bool(draws), seed=seed))
    runs = [engine.replicate(base, draws or 1, vary, names)]
    for name, shock in (shocks := shocks_of(fitted)).items():
        scene = _shocked(fitted, base, solved, shock, first)
        runs.append(engine.replicate(scene, draws or 1, vary, names))
        if not draws and runs[-1].first_failure:
            raise SolutionError(f"After the shock '{name}': {runs[-1].first_failure}")
    (baseline, *outcomes), lost = survivors(*runs)
    if not system.shocks and len(shocks) < len(system.exogenous) + len(fitted.sigmas):
        lost.append(
            f"These are the first {len(shocks)} shocks. Name others with 'shock' statements."
        )
    in_percent = {
        name: fitted.in_percent(name) and bool((baseline[i] > 0).all())
        for i, name in enumerate(names)
    }
    paths = {
        shock: np.array(
            [deviation(each[i], baseline[i], in_percent[n]) for i, n in enumerate(names)]
        )
        for shock, each in zip(shocks, outcomes, strict=True)
    }
    return Deviations(
        {shock: each[:, first - base.start :] for shock, each in paths.items()},
        in_percent,
        str(base.periods[first]),
        warnings + lost,
    )


def _baseline(fitted: Fitted, periods: int) -> tuple[Scene, int, list[str]]:
    """The forecast or, if some exogenous variable has no path, the end of the history."""
    past = len(fitted.periods)
    scene = baseline_scene(fitted, fitted.edge, past + periods, growth_rates(fitted, {}))
    try:
        require_paths(fitted, scene)
    except ScenarioError as error:
        first, stop = max(fitted.tracked[0], fitted.tracked[1] - periods), fitted.tracked[1]
        scene = baseline_scene(fitted, first, stop, {}, keeps_residuals=True)
        remark = f"The responses are from the history, {scene.span[0]} to {scene.span[-1]}. {error}"
        return scene, first, [remark]
    return scene, past, []


def _shocked(fitted: Fitted, base: Scene, solved: Floats, shock: Shock, first: int) -> Scene:
    algebra, scene = fitted.system.algebra, base.copy()
    span = slice(first, first + shock.periods if shock.periods else None)
    for name, node in shock.paths.items():
        found = algebra.evaluate(
            node, lambda leaf: shifted(solved[leaf.slot], leaf.shift or 0), len(scene.periods)
        )
        scene.values[algebra.slots[name], span] = found.values[span]
    return scene
