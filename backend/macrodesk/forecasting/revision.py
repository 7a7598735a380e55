"""What changed between two forecasts.

One thing is changed at a time, from the earlier forecast to the later, so the parts add up. Each
part depends on that order, which is the order in which a forecast round goes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.conditional.results import RevisedVariable, Revision
from macrodesk.forecasting.data_news import Step, with_news
from macrodesk.forecasting.results import Forecast
from macrodesk.series.databank import Databank
from macrodesk.series.recipe import UNSTATED_UNITS
from macrodesk.series.series import Series

PARTS = {
    "data_revisions": "Data revisions",
    "new_data": "New data",
    "re_estimation": "Re-estimation",
    "assumptions": "Assumptions and judgement",
}


def revised(earlier: Databank, later: Databank) -> Databank:
    """The earlier data with its values revised, and no observation added."""

    def update(series: Series, newer: Mapping[tuple[str, str], Series]) -> Series:
        if series.key not in newer:
            return series
        values = newer[series.key].over(series.start, series.stop)
        return replace(
            series, values=np.where(np.isnan(values + series.values), series.values, values)
        )

    datasets = {}
    for name, held in earlier.datasets.items():
        newer: Mapping[tuple[str, str], Series] = {s.key: s for s in later.datasets.get(name, ())}
        datasets[name] = [update(series, newer) for series in held]
    return Databank(datasets)


def split_revision(
    before: Forecast,
    between: Mapping[str, Callable[[], Forecast]],
    now: Forecast,
    releases: Callable[[], Sequence[Step]] = tuple,
) -> Revision:
    """`between` makes the forecast as it stands after each part but the last, and `releases` the
    steps within the new data."""
    warnings, chain = [], [before]
    for part in list(PARTS)[:-1]:
        try:
            chain.append(between[part]())
        except MacrodeskError as error:
            chain.append(chain[-1])
            warnings.append(
                f"{PARTS[part]} could not be told apart, and counts under a later part. {error}"
            )
    variables, is_muddled = {}, bool(warnings)
    for name, variable in before.variables.items():
        is_stated = variable.unit.casefold() not in UNSTATED_UNITS
        if name not in now.variables or (is_stated and now.variables[name].unit != variable.unit):
            warnings.append(f"The later forecast has no '{name}' in the same unit.")
            continue
        steps = [_figures(each, name) for each in (*chain, now)]
        periods = [period for period in variable.periods if period in steps[-1]]
        figures = np.array([[step.get(period, np.nan) for period in periods] for step in steps])
        for step in range(1, len(figures)):
            figures[step] = np.where(np.isnan(figures[step]), figures[step - 1], figures[step])
        variables[name] = RevisedVariable(
            label=variable.label,
            unit=variable.unit,
            periods=periods,
            before=figures[0].tolist(),
            now=figures[-1].tolist(),
            is_outturn=[
                period not in now.variables[name].periods and not variable.is_estimate
                for period in periods
            ],
            parts=dict(zip(PARTS, np.diff(figures, axis=0).tolist(), strict=True)),
        )
    if not is_muddled and any(any(each.parts["new_data"]) for each in variables.values()):
        try:
            found = releases()
            variables |= {n: with_news(each, n, found) for n, each in variables.items() if found}
        except MacrodeskError as error:
            warnings.append(f"The new data could not be split by series. {error}")
    return Revision(variables=variables, labels=PARTS, warnings=warnings)


def _figures(forecast: Forecast, name: str) -> dict[str, float]:
    """The data, and after it the baseline's median."""
    if name not in forecast.variables:
        return {}
    variable, medians = forecast.variables[name], forecast.scenarios["baseline"].bands[name].median
    pairs = zip(
        variable.history_periods + variable.periods, [*variable.history, *medians], strict=True
    )
    return {period: value for period, value in pairs if value is not None}
