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
    group = next(i for i, shocks in enumerate(legend.shock_groups.values()) if shock in shocks)
    panels = {}
    for name in variables:
        bands = responses.bands[shock][name]
        panels[name] = band_traces(range(len(bands.median)), bands, colour(group), legend.scale)
    figure = _grid(
        panels,
        legend,
        f"Responses to a shock of one standard deviation: {legend.shocks[shock]}",
        f"{legend.unit}, by {_PERIOD_NAMES[legend.frequency]} since the shock; "
        "median with 30%, 60% and 90% posterior bands",
        note,
    )
    return figure.update_yaxes(rangemode="tozero")


def observables_chart(observables: Observables, legend: Legend, note: str = "") -> go.Figure:
    panels = {
        name: [
            go.Scatter(
                x=observables.periods,
                y=[None if value is None else legend.scale * value for value in values],
                name=plain(legend.variables[name]),
                mode="lines",
                line={"color": INK, "width": 1.5},
            )
        ]
        for name, values in observables.values.items()
    }
    figure = _grid(panels, legend, "The data as the model sees it", legend.unit, note)
    return figure.update_xaxes(period_axis(observables.periods, most_ticks=3))


def _grid(
    panels: dict[str, list[go.Scatter]], legend: Legend, title: str, subtitle: str, note: str
) -> go.Figure:
    columns = min(_COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = make_subplots(
        rows,
        columns,
        subplot_titles=[plain(legend.variables[name]) for name in panels],
        horizontal_spacing=0.055,
        vertical_spacing=0.36 / rows,
    )
    for index, traces in enumerate(panels.values()):
        figure.add_traces(traces, rows=index // columns + 1, cols=index % columns + 1)
    style(figure, title, subtitle, 120 + _ROW_HEIGHT * rows, note)
    figure.update_annotations(font_size=12)
    figure.update_xaxes(tickfont_size=11)
    figure.update_yaxes(tickfont_size=11, hoverformat=".3f", nticks=6, exponentformat="e")
    return figure.update_layout(showlegend=False, margin_t=figure.layout.margin.t + 26)
