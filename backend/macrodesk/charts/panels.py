"""Grids with a small chart for each variable: impulse responses and observables."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from macrodesk.charts.style import INK, band_traces, colour, period_axis, plain, style
from macrodesk.forecasting.results import Legend, Observables, Responses

_COLUMNS = 4
_ROW_HEIGHT = 190
_PERIOD_NAMES = {"annual": "years", "quarterly": "quarters", "monthly": "months"}


def response_chart(
    responses: Responses, legend: Legend, shock: str, variables: Sequence[str], note: str = ""
) -> go.Figure:
    groups = (
        [[name] for name in legend.shocks] if legend.is_system else legend.shock_groups.values()
    )
    group = next(i for i, shocks in enumerate(groups) if shock in shocks)
    panels = {}
    for name in variables:
        bands = responses.bands[shock][name]
        panels[name] = band_traces(range(len(bands.median)), bands, colour(group), legend.scale)
    title, unit = (
        f"Responses to a shock of one standard deviation: {legend.shocks[shock]}",
        legend.unit,
    )
    if legend.is_system:
        title, unit = legend.shocks[shock], "Difference from the baseline"
    marks = {name: ", %" * (responses.units.get(name) == "%") for name in panels}
    figure = grid(
        [(legend.variables[name] + marks[name], traces) for name, traces in panels.items()],
        title,
        f"{unit}, by {period_name(legend)} since the shock; median with 30%, 60% and 90% bands",
        note,
        most_columns=columns_for(len(panels)) if legend.is_system else _COLUMNS,
    )
    return figure.update_yaxes(rangemode="tozero")


def columns_for(panels: int) -> int:
    """So that the last row is as full as it can be."""
    return 3 if panels in (5, 6, 9) else _COLUMNS


def period_name(legend: Legend) -> str:
    return _PERIOD_NAMES.get(legend.frequency, "periods")


def observables_chart(observables: Observables, legend: Legend, note: str = "") -> go.Figure:
    labels = legend.variables | legend.given
    panels = {
        name: [
            go.Scatter(
                x=observables.periods,
                y=[None if value is None else legend.scale * value for value in values],
                name=plain(labels[name]),
                mode="lines",
                line={"color": INK, "width": 1.5},
            )
        ]
        for name, values in observables.values.items()
    }
    labelled = [(labels[name], traces) for name, traces in panels.items()]
    figure = grid(labelled, "The data as the model sees it", legend.unit, note)
    return figure.update_xaxes(period_axis(observables.periods, most_ticks=3))


def grid(
    panels: Sequence[tuple[str, list[go.Scatter]]],
    title: str,
    subtitle: str,
    note: str,
    keyed: bool = False,
    most_columns: int = _COLUMNS,
) -> go.Figure:
    """With `keyed`, a key names the first panel's lines, which every panel shares."""
    columns = min(most_columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = make_subplots(
        rows,
        columns,
        subplot_titles=[plain(label) or " " for label, _ in panels],
        horizontal_spacing=0.055,
        vertical_spacing=0.36 / rows,
    )
    placed = [(index, trace) for index, (_, traces) in enumerate(panels) for trace in traces]
    for index, trace in placed:
        trace.showlegend = keyed and index == 0 and bool(trace.name)
    figure.add_traces(
        [trace for _, trace in placed],
        rows=[index // columns + 1 for index, _ in placed],
        cols=[index % columns + 1 for index, _ in placed],
    )
    style(figure, title, subtitle, 120 + _ROW_HEIGHT * rows + 30 * keyed, note)
    figure.update_annotations(font_size=12)
    figure.update_xaxes(tickfont_size=11)
    figure.update_yaxes(
        tickfont_size=11, hoverformat=".4~g", nticks=6, exponentformat="e", minexponent=5
    )
    # Above a tall grid, the key is seen before the panels.
    top = figure.layout.margin.t
    figure.update_layout(legend={"y": 1 - (top - 8) / figure.layout.height, "yanchor": "top"})
    return figure.update_layout(showlegend=keyed, margin_t=top + 26 + 30 * keyed)
