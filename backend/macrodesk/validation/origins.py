"""The samples of a recursive exercise, and the vintage that stood after each."""

import datetime
from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd

from macrodesk.dsge.estimation import fault_at_start
from macrodesk.errors import DataError, EstimationError, MacrodeskError
from macrodesk.forecasting.linked import DsgeModel
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.system_problem import SystemProblem, system_recipe, system_sample
from macrodesk.forecasting.var_problem import VarModel, VarProblem, sample_of
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.periods import frequency_name, ordinal_of, parse_period
from macrodesk.series.recipe import Recipe
from macrodesk.series.window import Window
from macrodesk.validation.settings import MOST_ORIGINS, Recursion

AnyModel = DsgeModel | VarModel | SystemModel
AnyProblem = DsgeProblem | VarProblem | SystemProblem
Vintage = TypeVar("Vintage")

_SHORTEST_SAMPLE = 8
_TRIED = 100


def recipe_of(model: AnyModel, data: Databank) -> Recipe:
    if isinstance(model, SystemModel):
        return system_recipe(model.forecasting_only(), model.completed(data))
    if isinstance(model, VarModel):
        return model.recipe_for([series.name for series in data.dataset(OWN)])
    return model.recipe


def whole_sample(
    model: AnyModel, data: Databank, start: str | None, end: str | None
) -> pd.PeriodIndex:
    if isinstance(model, SystemModel):
        return system_sample(model, model.completed(data), start, end)
    return sample_of(model.rows, recipe_of(model, data), data, start, end)


def problem_on(model: AnyModel, window: Window) -> AnyProblem:
    if isinstance(model, SystemModel):
        return SystemProblem(model.forecasting_only(), window)
    if isinstance(model, VarModel):
        return VarProblem(model, window)
    return DsgeProblem(model, window)


def rehearse(problem: AnyProblem) -> None:
    """Raises what would stop any estimation of it."""
    if isinstance(problem, SystemProblem):
        problem.fit(with_tests=False)
    elif isinstance(problem, VarProblem):
        problem.fit(2, 0)
    elif fault := fault_at_start(posterior := problem.posterior):
        random = np.random.default_rng(0)
        others = posterior.draw_within_bounds(_TRIED, random) if posterior.has_priors else ()
        if not any(np.isfinite(posterior.log_density(point)) for point in others):
            raise EstimationError(fault)


def samples_of(whole: pd.PeriodIndex, settings: Recursion) -> list[pd.PeriodIndex]:
    """The last always ends with the data."""
    shortest = settings.window or _SHORTEST_SAMPLE
    if len(whole) < shortest:
        raise DataError(
            f"The sample is too short: it has {len(whole)} periods, from {whole[0]} to "
            f"{whole[-1]}, and the first estimate needs {shortest}. Use more data"
            + (", or a shorter window." if settings.window else ".")
        )
    first = max(shortest, 2 * len(whole) // 3)
    if settings.first_origin:
        origin = parse_period(settings.first_origin)
        if origin not in list(whole[shortest - 1 :]):
            raise DataError(
                f"The first origin cannot be {origin}. It needs {shortest} periods of data, so "
                f"choose one from {whole[shortest - 1]} to {whole[-1]}."
            )
        first = whole.get_loc(origin) + 1
    stops = [*range(first, len(whole), settings.step), len(whole)]
    if len(stops) > MOST_ORIGINS:
        raise DataError(
            f"That gives {len(stops)} origins, and the limit is {MOST_ORIGINS}. Start later, or "
            "raise the step."
        )
    return [whole[stop - (settings.window or stop) : stop] for stop in stops]


def vintages_by_period(
    dated: Iterable[tuple[datetime.date, Vintage]], whole: pd.PeriodIndex
) -> Mapping[str, Vintage]:
    """For each period, the last vintage dated in the one after it. `dated` is in order."""
    labels = {period.ordinal: str(period) for period in whole}
    before = ((ordinal_of(day, frequency_name(whole)) - 1, vintage) for day, vintage in dated)
    return {labels[ordinal]: vintage for ordinal, vintage in before if ordinal in labels}


def reason_of(error: Exception) -> str:
    """Whatever stops one origin must not cost the others."""
    return str(error) if isinstance(error, MacrodeskError) else f"{type(error).__name__}: {error}"
