"""The historical decomposition as stacked bars under the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from macrodesk.arrays import Floats
from macrodesk.charts.style import INK, bar_marker, period_axis, plain, style
from macrodesk.forecasting.conditional.results import Explained
from macrodesk.forecasting.results import Decomposition, Legend

_INVISIBLE = 1e-6


def decomposition_chart(
    decomposition: Decomposition,
    legend: Legend,
    variable: str,
    note: str = "",
    detail: str = "posterior mean of each contribution",
) -> go.Figure:
    parts, periods = decomposition.variables[variable], decomposition.periods
    bars: list[tuple[str, Any, int | str]] = [
        (label, np.sum([parts.shocks.get(shock, 0.0) for shock in shocks], axis=0), index)
        for index, (label, shocks) in enumerate(legend.shock_groups.items())
    ]
    bars += [
        ("Initial conditions", parts.initial_conditions, "#7d8896"),
        ("Measurement error", parts.measurement_error, "#cdd3db"),
        ("Interaction", parts.interaction or 0.0, "#cdd3db"),
        ("Steady state", [parts.steady_state] * len(periods), "#e8e2d0"),
        ("Trend", parts.trend or 0.0, "#d6c9a3"),
    ]
    figure = stacked_bars(
        periods,
        [(label, legend.scale * np.array(values), hue) for label, values, hue in bars],
        legend.variables[variable],
        [legend.scale * value for value in parts.total],
    )
    title = f"Historical decomposition: {legend.variables[variable]}"
    if legend.is_system:
        detail = "the initial conditions have no residuals, and the exogenous variables held still"
    return style(figure, title, f"{legend.units.get(variable, legend.unit)}; {detail}", 500, note)


def explanation_chart(
    periods: Sequence[str],
    explained: Explained,
    how: str,
    note: str = "",
    causes: Sequence[str] = (),
) -> go.Figure:
    """Charts that are given the same `causes` show each in the same colour."""
    known = list(dict.fromkeys([*causes, *explained.parts]))
    bars: list[tuple[str, Floats, int | str]] = [
        (label, np.array(part), known.index(label)) for label, part in explained.parts.items()
    ]
    figure = stacked_bars(periods, bars or [("", np.zeros(1), 0)], explained.label, explained.total)
    return style(
        figure,
        f"{explained.label}: {how}",
        f"{explained.unit}; the baseline's central path",
        420,
        note,
    )


def stacked_bars(
    periods: Sequence[str],
    bars: Sequence[tuple[str, Floats, int | str]],
    label: str,
    total: Sequence[float | None],
) -> go.Figure:
    figure = go.Figure()
    least = max(1e-12, _INVISIBLE * max(np.abs(values).max() for _, values, _ in bars))
    for name, values, hue in bars:
        if np.abs(values).max() > least:
            figure.add_bar(x=periods, y=values.tolist(), name=plain(name), marker=bar_marker(hue))
    figure.add_scatter(
        x=periods, y=total, name=plain(label), mode="lines", line={"color": INK, "width": 2.2}
    )
    figure.update_layout(barmode="relative", bargap=0.15)
    figure.update_xaxes(period_axis(periods, most_ticks=12))
    return figure.update_yaxes(hoverformat=".2f")
