"""The historical decomposition as stacked bars under the data."""

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.style import INK, colour, period_axis, plain, style
from macrodesk.forecasting.results import Decomposition, Legend


def decomposition_chart(
    decomposition: Decomposition,
    legend: Legend,
    variable: str,
    note: str = "",
    detail: str = "posterior mean of each contribution",
) -> go.Figure:
    parts, periods = decomposition.variables[variable], decomposition.periods
    bars = [
        (label, np.sum([parts.shocks[shock] for shock in shocks], axis=0), colour(index))
        for index, (label, shocks) in enumerate(legend.shock_groups.items())
    ]
    bars += [
        ("Initial conditions", np.array(parts.initial_conditions), "#7d8896"),
        ("Measurement error", np.array(parts.measurement_error), "#cdd3db"),
        ("Steady state", np.full(len(periods), parts.steady_state), "#e8e2d0"),
        ("Trend", np.array(parts.trend or [0.0]), "#d6c9a3"),
    ]
    figure = go.Figure()
    for label, values, hue in bars:
        if np.abs(values).max() > 1e-12:
            y = (legend.scale * values).tolist()
            figure.add_bar(x=periods, y=y, name=plain(label), marker_color=hue)
    figure.add_scatter(
        x=periods,
        y=[legend.scale * value for value in parts.total],
        name=plain(legend.variables[variable]),
        mode="lines",
        line={"color": INK, "width": 2.2},
    )
    figure.update_layout(barmode="relative", bargap=0.15)
    figure.update_xaxes(period_axis(periods, most_ticks=12))
    figure.update_yaxes(hoverformat=".2f")
    title = f"Historical decomposition: {legend.variables[variable]}"
    return style(figure, title, f"{legend.unit}; {detail}", 500, note)
