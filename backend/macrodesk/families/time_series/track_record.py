"""How a model would have done on the country's own past, against "no change"."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import counted
from macrodesk.families.time_series.block import Sampler
from macrodesk.families.time_series.panel import Panel
from macrodesk.forecasting.results import PastAccuracy, PastScore
from macrodesk.statistical.system import differences, paired_places

if TYPE_CHECKING:
    from macrodesk.families.time_series.problem import TimeSeriesProblem

HORIZONS = (1, 2, 4, 8)
SCORED = ("real_gdp", "real_non_oil_gdp", "cpi")
_MOST_ORIGINS, _MOST_QUARTERS_BACK, _SHORTEST_SAMPLE = 12, 32, 20
_DRAWS, _PATHS = 60, 240


def steps_back(panel: Panel) -> list[int]:
    """How many quarters before the sample's end each origin lies."""
    lengths = (np.isfinite(panel.quarters[role]).sum() for role in SCORED if role in panel.quarters)
    most = min(int(min(lengths)) - _SHORTEST_SAMPLE, _MOST_QUARTERS_BACK)
    return (
        np.unique(np.linspace(1, most, _MOST_ORIGINS).round().astype(int)).tolist()
        if most > 0
        else []
    )


def past_forecasts(
    problems: "Sequence[TimeSeriesProblem]",
    seed: int,
    on_progress: Callable[[float], None],
    whole: Panel,
) -> list[dict[str, Floats]]:
    """For each problem, by role, `[origin, horizon, (5%, 50%, 95%)]` of growth on a year earlier.

    The panel `whole` sets the origins. All are estimated anew at each, on what was known then.
    """
    steps = steps_back(whole)
    found = [
        {
            r: np.full((len(steps), len(HORIZONS), 3), np.nan)
            for r in SCORED
            if r in each.panel.quarters
        }
        for each in problems
    ]
    for place, back in enumerate(steps):
        on_progress(place / len(steps))
        sampler, random = Sampler(_DRAWS, seed), np.random.default_rng([seed, back])
        for problem, mine in zip(problems, found, strict=True):
            panel = problem.panel.earlier(back)
            stop = panel.past + max(HORIZONS)
            levels = (
                problem.systems(panel, sampler).simulate(stop, paired_places(_PATHS), random).levels
            )
            for role, bands in mine.items():
                due = _last(problem.panel, role) - back + np.array(HORIZONS)
                growth = _growth(levels[role][:, due] - levels[role][:, due - 4])
                bands[place] = np.percentile(growth, [5, 50, 95], axis=0).T
    return [mine | {"steps": np.array(steps, float)} for mine in found]


def accuracy_of(problem: "TimeSeriesProblem", record: Mapping[str, Floats]) -> PastAccuracy:
    steps, scores = record["steps"].astype(int), {}
    if not len(steps):
        return PastAccuracy(description="The sample is too short for a track record.", scores={})
    for name, output in problem.recipe.outputs.items():
        if output.measure == "year_on_year" and (role := output.observable) in record:
            last = _last(problem.panel, role)
            outturns = _growth(differences(problem.panel.quarters[role][: last + 1], 4))
            outturns = np.pad(outturns, (0, max(HORIZONS)), constant_values=np.nan)
            by_horizon = (
                _score(
                    ahead,
                    record[role][:, i],
                    outturns[last - steps + ahead],
                    outturns[last - steps],
                )
                for i, ahead in enumerate(HORIZONS)
            )
            scores[name] = [each for each in by_horizon if each]
    first, latest = (problem.sample[-1] - int(each) for each in (steps.max(), steps.min()))
    return PastAccuracy(
        description=f"Forecasts from {counted(len(steps), 'origin')} between {first} and "
        f"{latest}, each estimated anew on the data up to then. That data is today's, with its "
        "later revisions, and so few forecasts leave much to chance.",
        scores=scores,
    )


def _score(horizon: int, bands: Floats, outturns: Floats, unchanged: Floats) -> PastScore | None:
    known = np.isfinite(outturns + unchanged + bands[:, 1])
    if not known.any():
        return None
    (low, median, high), outturns = bands[known].T, outturns[known]
    return PastScore(
        horizon=horizon,
        count=int(known.sum()),
        rmsfe=np.sqrt(np.mean((outturns - median) ** 2)),
        no_change_rmsfe=np.sqrt(np.mean((outturns - unchanged[known]) ** 2)),
        coverage_90=np.mean((low <= outturns) & (outturns <= high)),
    )


def _last(panel: Panel, role: str) -> int:
    return min(len(panel.quarters[role]), panel.past) - 1


def _growth(changes: Floats) -> Floats:
    return 100 * np.expm1(changes / 100)
