"""A scenario made ready for a model: its own assumptions, and those it keeps of the baseline's."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError, SolutionError
from macrodesk.forecasting.outlook.dating import placed, slots_from
from macrodesk.forecasting.outlook.demands import Demand, demand_of
from macrodesk.forecasting.outlook.gauges import Gauge
from macrodesk.forecasting.scenarios import ForecastSettings, Judgement, Scenario
from macrodesk.series.prepared import Prepared


@dataclass(frozen=True)
class Judged:
    """`path` has a value for each forecast period, and zero where the judgement says nothing."""

    judgement: Judgement
    path: Floats
    is_inherited: bool = False


@dataclass(frozen=True)
class Script:
    scenario: Scenario
    demands: list[Demand]
    judged: list[Judged]


@dataclass(frozen=True)
class Scripts:
    baseline: Script
    others: list[Script]
    swept: list[Script]

    def __iter__(self) -> Iterator[Script]:
        return iter([self.baseline, *self.others, *self.swept])


def scripts_of(
    settings: ForecastSettings, prepared: Prepared, gauge_of: Callable[[str], Gauge]
) -> Scripts:
    first, *others = settings.all_scenarios()
    baseline = _script(first, prepared, gauge_of)
    swept = settings.sweep.scenarios() if settings.sweep else []
    scripts = [
        _on(baseline, _script(each, prepared, gauge_of), gauge_of) for each in (*others, *swept)
    ]
    return Scripts(baseline, scripts[: len(others)], scripts[len(others) :])


def stream_of(columns: Sequence[str]) -> bytes:
    """Part of a seed. Scenarios that are soft on the same series then share their noise."""
    return ",".join(sorted(set(columns))).encode() + b"."


@contextmanager
def naming(scenario: Scenario, part: str = "") -> Iterator[None]:
    """Puts the scenario, and the part of it, before an error."""
    try:
        yield
    except (ScenarioError, SolutionError) as error:
        place = f"Scenario '{scenario.name}'" + f", {part}" * bool(part)
        raise ScenarioError(f"{place}: {error}") from None


def _script(scenario: Scenario, prepared: Prepared, gauge_of: Callable[[str], Gauge]) -> Script:
    demands, judged = list[Demand](), []
    for condition in scenario.conditions:
        with naming(scenario, f"condition on '{condition.variable}'"):
            demand = demand_of(condition, gauge_of(condition.variable), prepared)
            for other in (each for each in demands if _is_alike(each, demand)):
                for label in demand.labels[np.isin(demand.places, other.places)][:1]:
                    raise ScenarioError(f"{label} is conditioned twice.")
        demands += [demand] * bool(len(demand.places))
    for each in scenario.judgement:
        with naming(scenario, f"judgement on '{each.subject}'"):
            slots = slots_from(prepared, len(prepared.sample), False)
            path = placed(each.values, each.start, each.hold, slots)
        judged.append(Judged(each, np.nan_to_num(path)))
    return Script(scenario, demands, judged)


def _is_alike(one: Demand, other: Demand) -> bool:
    first, second = ((d.gauge.column, d.gauge.is_growth, d.condition.annual) for d in (one, other))
    return first == second


def _on(baseline: Script, script: Script, gauge_of: Callable[[str], Gauge]) -> Script:
    """The baseline's conditions give way where the scenario sets the same series itself."""
    own = [(each.gauge.column, each.covers.any(axis=0)) for each in script.demands]
    for each in (each for each in script.judged if each.judgement.variable):
        with naming(script.scenario, f"judgement on '{each.judgement.subject}'"):
            own.append((gauge_of(each.judgement.subject).column, each.path != 0))
    kept = []
    for demand in baseline.demands:
        taken = np.zeros(demand.covers.shape[1], bool)
        for column, periods in own:
            taken |= periods & (column == demand.gauge.column)
        is_broken = demand.covers @ taken
        parts = [demand.only(~is_broken), demand.only(is_broken).by_period(~taken)]
        kept += [part.inherited() for part in parts if len(part.places)]
    judged = [replace(each, is_inherited=True) for each in baseline.judged]
    return Script(script.scenario, [*kept, *script.demands], [*judged, *script.judged])
