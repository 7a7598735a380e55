"""The series behind the part "new data" of a revision.

New values are put in one after another, and each gets the change in the central path that it
brings. Until its turn, a linear model holds a value at what it expected, so no order matters.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting.conditional.results import DataNews, RevisedVariable
from macrodesk.forecasting.model_data import ModelData
from macrodesk.forecasting.results import Preview
from macrodesk.forecasting.state_space_forecast import natural_draws
from macrodesk.series.databank import Databank
from macrodesk.series.periods import labels_of
from macrodesk.series.recipe import Recipe

TRENDS, OTHER = "Shift in trends and seasons", "Assumptions and simulation"
# Each series costs a forecast, so any beyond so many go together.
_MOST_SERIES = 8

# By output and period.
Figures = Mapping[str, Mapping[str, float]]


@runtime_checkable
class Linear(Protocol):
    @property
    def subject(self) -> ModelData: ...
    def expected(self, data: Floats, horizon: int) -> Floats:
        """The observables' mean over the sample and the horizon, given this data."""


class Step(NamedTuple):
    """`figures` are as they stand after it. `output` is that which reports the series, if any."""

    label: str
    figures: Figures
    period: str = ""
    output: str | None = None


def linear_steps(earlier: Linear, later: Linear, horizon: int) -> list[Step]:
    """The first is the start. Both have the same parameters, and samples that begin together."""
    subject, old = later.subject, earlier.subject.data
    is_new = np.isfinite(subject.data)
    is_new[: len(old)] &= np.isnan(old)
    known = np.where(is_new, np.nan, subject.data)
    data = np.where(is_new, later.expected(known, horizon)[: len(known)], known)
    further = horizon + len(data) - len(old)
    steps = [
        Step("", _figures(earlier, old, further)),
        Step(TRENDS, _figures(later, data, horizon)),
    ]
    for t, i in np.argwhere(is_new).tolist():
        data[t, i], name = subject.data[t, i], subject.model.observables[i]
        outputs = (n for n, each in subject.recipe.outputs.items() if each.observable == name)
        label = subject.recipe.observables[name].label or subject.model.label(name)
        figures = _figures(later, data, horizon)
        steps.append(Step(label, figures, str(subject.sample[t]), next(outputs, None)))
    return steps


def stepwise(
    earlier: Databank, later: Databank, recipe: Recipe, preview: Callable[[Databank], Preview]
) -> list[Step]:
    """For any other model: one stored series at a time, with those behind the outputs first."""
    behind = {
        source: name
        for name, output in reversed(recipe.outputs.items())
        for source in recipe.sources([("", recipe.observables[output.observable])])
    }
    used = [*reversed(behind), *recipe.sources(), *recipe.sources([*recipe.series.items()])]
    held = {name: {each.key: each for each in own} for name, own in earlier.datasets.items()}
    groups: dict[str, list[tuple[str, int]]] = {}
    for dataset, name in dict.fromkeys(used):
        for place, series in enumerate(later.datasets.get(dataset, ())):
            before = held.get(dataset, {}).get(series.key)
            if series.name == name and (not before or len(series.known()) > len(before.known())):
                key = name if name in groups or len(groups) < _MOST_SERIES else "Other series"
                groups.setdefault(key, []).append((dataset, place))
    steps = [Step("", _central(preview(earlier)))]
    for label, places in groups.items():
        for dataset, place in places:
            series = later.datasets[dataset][place]
            held.setdefault(dataset, {})[series.key] = series
        found = preview(replace(earlier, datasets={n: [*own.values()] for n, own in held.items()}))
        output = next((n for source, n in behind.items() if source.name == label), None)
        periods = found.variables[output].history_periods if output in found.variables else [""]
        is_outturn = output and periods[-1] in steps[-1].figures.get(output, {})
        steps.append(Step(label, _central(found), periods[-1], output if is_outturn else None))
    return steps


def with_news(variable: RevisedVariable, name: str, steps: Sequence[Step]) -> RevisedVariable:
    """Whatever the central paths leave of the part is `OTHER`."""
    table = np.array(
        [[s.figures.get(name, {}).get(p, np.nan) for p in variable.periods] for s in steps]
    )
    for row in range(1, len(table)):
        table[row] = np.where(np.isnan(table[row]), table[row - 1], table[row])
    effects, news = np.nan_to_num(np.diff(table, axis=0)), []
    for before, step, effect in zip(steps, steps[1:], effects, strict=False):
        found = DataNews(series=step.label, period=step.period, effect=effect.tolist())
        outturn, expected = (
            s.figures.get(step.output or "", {}).get(step.period) for s in (step, before)
        )
        if outturn is not None and expected is not None and abs(outturn - expected) > 1e-9:
            weight = (effect / (outturn - expected)).tolist()
            found = found.model_copy(
                update={"outturn": outturn, "expected": expected, "weight": weight}
            )
        news.append(found)
    rest = np.array(variable.parts["new_data"]) - effects.sum(axis=0)
    news.append(DataNews(series=OTHER, effect=rest.tolist()))
    kept = [each for each in news if np.abs(each.effect).max(initial=0.0) > 1e-9]
    return variable.model_copy(update={"news": kept})


def _figures(model: Linear, data: Floats, horizon: int) -> Figures:
    subject, paths = model.subject, model.expected(data, horizon)[None]
    prepared = subject.prepared(horizon)
    periods = labels_of(prepared.sample.append(prepared.future))
    values = {n: natural_draws(subject, prepared, n, paths)[0] for n in subject.recipe.outputs}
    return {
        name: {p: float(v) for p, v in zip(periods, own, strict=True) if np.isfinite(v)}
        for name, own in values.items()
    }


def _central(preview: Preview) -> Figures:
    found = {}
    for name, each in preview.variables.items():
        values = [*each.history, *preview.scenarios["baseline"].paths[name]]
        pairs = zip(each.history_periods + each.periods, values, strict=True)
        found[name] = {period: value for period, value in pairs if value is not None}
    return found
