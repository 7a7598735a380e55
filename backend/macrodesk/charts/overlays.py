"""Several estimations in one chart: their impulse responses, and their forecasts."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from macrodesk.charts.curves import band, line
from macrodesk.charts.panels import FROM_ZERO, columns_for, grid, period_name, shock_colour
from macrodesk.charts.style import INK, MUTED, colour, period_axis
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.results import Forecast, Legend, Responses
from macrodesk.series.periods import labels_of, parse_period

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_HISTORY_SHOWN, _MOST_PANELS = 12, 12


class Responding(NamedTuple):
    title: str
    legend: Legend
    responses: Responses
    shock: str

    def unit_of(self, variable: str) -> str:
        if not self.legend.is_system:
            return self.legend.unit
        return "%" if self.responses.units.get(variable) == "%" else "in the data's unit"


def counterpart(name: str, label: str, labels: Mapping[str, str]) -> str | None:
    """What another model calls the same thing: by its name, or else by its label."""
    same = (other for other, text in labels.items() if text.casefold() == label.casefold())
    return name if name in labels else next(same, None)


def responses_overlay(
    models: Sequence[Responding], variables: Sequence[str], with_bands: bool, note: str = ""
) -> go.Figure:
    """`variables` are the first model's. By default, its main ones that another has too."""
    first = models[0]
    if len({each.legend.frequency for each in models}) > 1:
        raise MacrodeskError("These runs differ in frequency, so their responses share no axis.")
    panels, units = [], dict[str, set[str]]()
    for name in variables or first.legend.main_variables:
        label, traces, found = first.legend.variables[name], list[go.Scatter](), 0
        labels = {label: None}
        for index, model in enumerate(models):
            responses, legend = model.responses.bands[model.shock], model.legend
            if own := counterpart(name, label, {n: legend.variables[n] for n in responses}):
                low, median, high = (
                    [legend.scale * value for value in getattr(responses[own], edge)]
                    for edge in ("p05", "median", "p95")
                )
                labels[legend.variables[own]] = None
                x, found = range(len(median)), found + 1
                traces += band(x, low, high, model.title, colour(index)) if with_bands else []
                traces.append(line(x, median, model.title, colour(index), 2, _dash(index)))
                units.setdefault(model.unit_of(own), set()).add(model.title)
        if variables or found > 1 or len(models) == 1:
            # One name need not mean one thing, so each model's own label is shown.
            panels.append((found, " / ".join(labels), traces))
    if not panels:
        raise MacrodeskError("These runs have no main variable of the same name or label.")
    unit = next(iter(units)) if len(units) == 1 else "Each model's own units"
    if len(units) > 1:
        listed = "; ".join(f"{', '.join(sorted(who))} in {what}" for what, who in units.items())
        note = f"{note} The units differ: {listed}.".strip()
    shocks = " / ".join(dict.fromkeys(each.legend.shocks[each.shock] for each in models))
    subtitle = (
        f"{unit}, by {period_name(first.legend)} since the shock; median"
        + " and 90% band" * with_bands
        + ". Each model's shock has its own size"
    )
    # The key is made from the first panel.
    shown = [(label, traces) for _, label, traces in sorted(panels, key=lambda each: -each[0])]
    return grid(
        shown,
        f"Responses compared: {shocks}",
        subtitle,
        note,
        keyed=True,
        most_columns=columns_for(len(shown)),
        y_axis=FROM_ZERO,
    )


def forecasts_overlay(forecasts: Mapping[str, Forecast], note: str = "") -> go.Figure:
    """The baselines of the outputs that all have, in the same unit. The data is the first's."""
    first, periods = next(iter(forecasts.values())), set[str]()
    panels: list[tuple[str, list[go.Scatter]]] = []
    for name, shown in first.variables.items():
        owns = [each.variables.get(name) for each in forecasts.values()]
        if not all(own and own.unit == shown.unit for own in owns) or len(panels) == _MOST_PANELS:
            continue
        before = shown.history_periods[-_HISTORY_SHOWN:]
        traces = [line(before, shown.history[-_HISTORY_SHOWN:], "Data", INK, 2)]
        for index, (title, each) in enumerate(forecasts.items()):
            own, bands = each.variables[name], each.scenarios["baseline"].bands[name]
            x, start = own.history_periods[-1:] + own.periods, own.history[-1:]
            traces += band(x, [*start, *bands.p05], [*start, *bands.p95], title, colour(index))
            traces.append(line(x, [*start, *bands.median], title, colour(index), 2, _dash(index)))
            periods |= {*before, *x}
        panels.append((f"{shown.label}, {shown.unit}", traces))
    if not panels:
        raise MacrodeskError("These runs forecast no variable of the same name and unit.")
    if len({len(period) for period in periods}) > 1:
        raise MacrodeskError("These runs differ in frequency, so their forecasts share no axis.")
    every = labels_of(pd.period_range(parse_period(min(periods)), parse_period(max(periods))))
    return grid(
        panels,
        "Baselines compared",
        "Median and 90% band, after the data of the first run",
        note,
        keyed=True,
        most_columns=2,
        x_axis=period_axis(every, 5),
    )


def trial_chart(
    legend: Legend,
    shock: str,
    calibrated: Mapping[str, Sequence[float]],
    tried: Mapping[str, Sequence[float]],
) -> go.Figure:
    """A model's responses at other values, over those at the file's own."""
    panels = []
    for name in tried:
        before, now = ([legend.scale * y for y in each[name]] for each in (calibrated, tried))
        traces = [
            line(range(len(before)), before, "The file's values", MUTED, 1.4, "dot"),
            line(range(len(now)), now, "The sliders' values", shock_colour(legend, shock), 2.2),
        ]
        panels.append((legend.variables[name], traces))
    return grid(
        panels,
        f"Responses to a shock of one standard deviation: {legend.shocks[shock]}",
        f"{legend.unit}, by {period_name(legend)} since the shock; not estimated",
        "",
        keyed=True,
        most_columns=3 if len(panels) > 4 else 2,
        y_axis=FROM_ZERO,
    )


def _dash(index: int) -> str:
    return _DASHES[index % len(_DASHES)]
