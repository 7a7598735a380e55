"""A scenario made ready for a model: its own assumptions, and those it keeps of the baseline's."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError, SolutionError
from macrodesk.forecasting.conditional.dates import dates_from, placed
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.conditional.restrictions import Restriction, first_place, restriction_of
from macrodesk.forecasting.scenarios import Condition, ForecastSettings, Judgement, Scenario
from macrodesk.results import with_gaps
from macrodesk.series.prepared import Prepared


@dataclass(frozen=True)
class DatedJudgement:
    """`path` has a value for each forecast period, and zero where the judgement says nothing."""

    judgement: Judgement
    path: Floats
    is_inherited: bool = False
    # Its periods at the ragged edge, for which the plan has a restriction.
    earlier: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    restrictions: list[Restriction]
    judged: list[DatedJudgement]


@dataclass(frozen=True)
class Plans:
    baseline: Plan
    others: list[Plan]
    swept: list[Plan]

    def __iter__(self) -> Iterator[Plan]:
        return iter([self.baseline, *self.others, *self.swept])


def plans_of(
    settings: ForecastSettings,
    prepared: Prepared,
    variable_named: Callable[[str], ReportedVariable],
) -> Plans:
    first, *others = settings.all_scenarios()
    baseline = _plan(first, prepared, variable_named)
    swept = settings.sweep.scenarios() if settings.sweep else []
    plans = [
        _on(baseline, _plan(each, prepared, variable_named), variable_named)
        for each in (*others, *swept)
    ]
    return Plans(baseline, plans[: len(others)], plans[len(others) :])


def require_supported(settings: ForecastSettings, supported: Sequence[str]) -> None:
    for scenario in (
        each for each in settings.scenarios if each.regime and "regime" not in supported
    ):
        raise ScenarioError(
            f"Scenario '{scenario.name}' changes the exchange-rate regime, which this model does "
            "not have. The projection model, oil_exporter_qpm, does."
        )
    for name in (
        n for n in ("history", "near_term") if getattr(settings, n) and n not in supported
    ):
        raise ScenarioError(
            f"'{name}' needs a model with hidden variables, such as a DSGE model or the "
            "projection model oil_exporter_qpm. In any model, a condition can set a series from "
            "the period after its last value."
        )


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


def _plan(
    scenario: Scenario, prepared: Prepared, variable_named: Callable[[str], ReportedVariable]
) -> Plan:
    restrictions, judged = list[Restriction](), []
    for condition in scenario.conditions:
        with naming(scenario, f"condition on '{condition.variable}'"):
            restriction = restriction_of(condition, variable_named(condition.variable), prepared)
            for other in (each for each in restrictions if _is_alike(each, restriction)):
                for label in restriction.labels[np.isin(restriction.places, other.places)][:1]:
                    raise ScenarioError(f"{label} is conditioned twice.")
        restrictions += [restriction] * bool(len(restriction.places))
    for each in scenario.judgement:
        with naming(scenario, f"judgement on '{each.subject}'"):
            path, edge = _dated(each, prepared, variable_named)
        restrictions += edge
        earlier = tuple(label for one in edge for label in one.labels.tolist())
        judged.append(DatedJudgement(each, path, earlier=earlier))
    if scenario.regime and any(each.is_at_edge.any() for each in restrictions):
        raise ScenarioError(
            f"Scenario '{scenario.name}' changes the regime, and so starts from the baseline's "
            "past. Put the values at the ragged edge in the baseline."
        )
    return Plan(scenario, restrictions, judged)


def _dated(
    judgement: Judgement, prepared: Prepared, variable_named: Callable[[str], ReportedVariable]
) -> tuple[Floats, list[Restriction]]:
    """Its path over the horizon. What it adds to a variable at the ragged edge is a condition."""
    first = past = len(prepared.sample)
    if judgement.variable and judgement.start:
        with suppress(ScenarioError):
            first = first_place(judgement.start, variable_named(judgement.variable), prepared)
    dates = dates_from(prepared, first, False)
    path = placed(judgement.values, judgement.start, judgement.hold, dates)
    ahead, earlier = np.nan_to_num(path[past - first :]), path[: past - first]
    if np.isnan(earlier).all():
        return ahead, []
    name, start = judgement.subject, str(dates.periods[0])
    condition = Condition(variable=name, values=tuple(with_gaps(earlier)), start=start, how="add")
    return ahead, [restriction_of(condition, variable_named(name), prepared)]


def _is_alike(one: Restriction, other: Restriction) -> bool:
    first, second = (
        (d.reported.column, d.reported.is_growth, d.condition.annual) for d in (one, other)
    )
    return first == second


def _on(baseline: Plan, plan: Plan, variable_named: Callable[[str], ReportedVariable]) -> Plan:
    """The baseline's conditions give way where the scenario sets the same series itself."""
    own = [(each.reported.column, each.covers.any(axis=0)) for each in plan.restrictions]
    for each in (each for each in plan.judged if each.judgement.variable):
        with naming(plan.scenario, f"judgement on '{each.judgement.subject}'"):
            own.append((variable_named(each.judgement.subject).column, each.path != 0))
    kept = []
    for restriction in baseline.restrictions:
        taken = np.zeros(restriction.covers.shape[1], bool)
        for column, periods in own:
            taken |= periods & (column == restriction.reported.column)
        is_broken = restriction.covers @ taken
        for other in plan.restrictions:
            is_same = other.reported.column == restriction.reported.column
            is_broken |= is_same & np.isin(restriction.places, other.places[other.is_at_edge])
        parts = [restriction.only(~is_broken), restriction.only(is_broken).by_period(~taken)]
        kept += [part.inherited() for part in parts if len(part.places)]
    judged = [replace(each, is_inherited=True) for each in baseline.judged]
    return Plan(plan.scenario, [*kept, *plan.restrictions], [*judged, *plan.judged])
