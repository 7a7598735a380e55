"""Grids with a small chart for each variable: impulse responses and observables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from macrodesk.charts.style import (
    INK,
    X_AXIS,
    Y_AXIS,
    band_traces,
    colour,
    layout_of,
    period_axis,
    plain,
)
from macrodesk.forecasting.results import Legend, Observables, Responses

_COLUMNS = 4
_ROW_HEIGHT = 190
_PERIOD_NAMES = {"annual": "years", "quarterly": "quarters", "monthly": "months"}
_TICKS = {"tickfont": {"size": 11}}
_NUMBERS = {"hoverformat": ".4~g", "nticks": 6, "exponentformat": "e", "minexponent": 5}
_PANEL_TITLE = {
    "showarrow": False,
    "font": {"size": 12},
    "xref": "paper",
    "yref": "paper",
    "xanchor": "center",
    "yanchor": "bottom",
}
FROM_ZERO = {"rangemode": "tozero"}


def response_chart(
    responses: Responses, legend: Legend, shock: str, variables: Sequence[str], note: str = ""
) -> go.Figure:
    panels, hue = {}, shock_colour(legend, shock)
    for name in variables:
        bands = responses.bands[shock][name]
        panels[name] = band_traces(range(len(bands.median)), bands, hue, legend.scale)
    title, unit = (
        f"Responses to a shock of one standard deviation: {legend.shocks[shock]}",
        legend.unit,
    )
    if legend.is_system:
        title, unit = legend.shocks[shock], "Difference from the baseline"
    marks = {name: ", %" * (responses.units.get(name) == "%") for name in panels}
    return grid(
        [(legend.variables[name] + marks[name], traces) for name, traces in panels.items()],
        title,
        f"{unit}, by {period_name(legend)} since the shock; median with 30%, 60% and 90% bands",
        note,
        most_columns=columns_for(len(panels)) if legend.is_system else _COLUMNS,
        y_axis=FROM_ZERO,
    )


def shock_colour(legend: Legend, shock: str) -> str:
    """That of its group, as in the decompositions."""
    groups = (
        [[name] for name in legend.shocks] if legend.is_system else legend.shock_groups.values()
    )
    return colour(next(i for i, shocks in enumerate(groups) if shock in shocks))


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
                name=plain(labels.get(name, name)),
                mode="lines",
                line={"color": INK, "width": 1.5},
            )
        ]
        for name, values in observables.values.items()
    }
    labelled = [(labels.get(name, name), traces) for name, traces in panels.items()]
    axis = period_axis(observables.periods, most_ticks=3)
    return grid(labelled, "The data as the model sees it", legend.unit, note, x_axis=axis)


def grid(
    panels: Sequence[tuple[str, Sequence[go.Scatter]]],
    title: str,
    subtitle: str,
    note: str,
    keyed: bool = False,
    most_columns: int = _COLUMNS,
    x_axis: Mapping[str, Any] | None = None,
    y_axis: Mapping[str, Any] | None = None,
) -> go.Figure:
    """With `keyed`, a key names the first panel's lines, which every panel shares.

    The layout is made in one piece, since each later update of a figure is slow.
    """
    columns = min(most_columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    layout = layout_of(title, subtitle, 120 + _ROW_HEIGHT * rows + 30 * keyed, note)
    # Above a tall grid, the key is seen before the panels.
    layout["legend"] |= {"y": 1 - (layout["margin"]["t"] - 8) / layout["height"], "yanchor": "top"}
    layout["legend"]["traceorder"] = "normal"
    layout["margin"]["t"] += 26 + 30 * keyed
    layout |= {"showlegend": keyed, "annotations": []}
    data = []
    for index, (label, traces) in enumerate(panels):
        number = str(index + 1) * bool(index)
        across = _span(index % columns, columns, 0.055 if columns > 2 else 0.08)
        up = _span(rows - 1 - index // columns, rows, 0.36 / rows)
        layout[f"xaxis{number}"] = {
            **X_AXIS,
            **_TICKS,
            "domain": across,
            "anchor": f"y{number}",
            **(x_axis or {}),
        }
        layout[f"yaxis{number}"] = {
            **Y_AXIS,
            **_TICKS,
            **_NUMBERS,
            "domain": up,
            "anchor": f"x{number}",
            **(y_axis or {}),
        }
        layout["annotations"].append(
            {**_PANEL_TITLE, "text": plain(label) or " ", "x": sum(across) / 2, "y": up[1]}
        )
        placing = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        data += [
            trace.to_plotly_json()
            | placing
            | {"showlegend": keyed and index == 0 and _is_keyed(trace)}
            for trace in traces
        ]
    return go.Figure(data, layout)


def _is_keyed(trace: go.Scatter) -> bool:
    return bool(trace.name) and trace.showlegend is not False


def _span(place: int, count: int, gap: float) -> list[float]:
    size = (1 - gap * (count - 1)) / count
    return [round(place * (size + gap), 6), round(place * (size + gap) + size, 6)]
