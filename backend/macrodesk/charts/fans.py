"""Fan charts of forecasts, joined to history."""

import plotly.graph_objects as go

from macrodesk.charts.style import INK, band_traces, colour, period_axis, plain, style
from macrodesk.forecasting.results import Forecast, ForecastVariable

_HISTORY_SHOWN = 16
_BANDS = "30%, 60% and 90% bands"


def fan_chart(
    forecast: Forecast, variable: str, scenario: str, note: str = "", alone: bool = False
) -> go.Figure:
    """Unless it stands `alone`, its axis spans every scenario, so that they compare at a glance."""
    shown, outcome = forecast.variables[variable], forecast.scenarios[scenario]
    figure = go.Figure(
        band_traces(
            shown.history_periods[-1:] * (shown.history[-1] is not None) + shown.periods,
            outcome.bands[variable],
            colour(list(forecast.scenarios).index(scenario)),
            start=shown.history[-1],
        )
    )
    _add_history(figure, shown, most_ticks=4)
    extremes = [value for value in shown.history[-_HISTORY_SHOWN:] if value is not None]
    for other in [outcome] if alone else forecast.scenarios.values():
        if bands := other.bands.get(variable):
            extremes += bands.p05 + bands.p95
    room = 0.05 * (max(extremes) - min(extremes))
    figure.update_layout(showlegend=False, yaxis_range=[min(extremes) - room, max(extremes) + room])
    return style(figure, f"{shown.label}: {outcome.title}", f"{shown.unit}; {_BANDS}", 320, note)


def comparison_chart(forecast: Forecast, variable: str, note: str = "") -> go.Figure:
    shown = forecast.variables[variable]
    figure = go.Figure()
    _add_history(figure, shown, most_ticks=8)
    for index, outcome in enumerate(forecast.scenarios.values()):
        if variable not in outcome.bands:
            continue
        figure.add_scatter(
            x=[shown.history_periods[-1], *shown.periods],
            y=[shown.history[-1], *outcome.bands[variable].median],
            name=plain(outcome.title),
            mode="lines",
            line={"color": colour(index), "width": 2.2},
        )
    return style(figure, shown.label, f"{shown.unit}; median of each scenario", 340, note)


def _add_history(figure: go.Figure, shown: ForecastVariable, most_ticks: int) -> None:
    periods = shown.history_periods[-_HISTORY_SHOWN:]
    figure.add_scatter(
        x=periods,
        y=shown.history[-_HISTORY_SHOWN:],
        name="Estimate" if shown.is_estimate else "Data",
        mode="lines",
        line={"color": INK, "width": 2} | ({"dash": "dot"} if shown.is_estimate else {}),
    )
    figure.update_xaxes(period_axis(periods + shown.periods, most_ticks))
    figure.update_yaxes(hoverformat=".2f")
    figure.add_vrect(
        len(periods) - 1,
        len(periods) + len(shown.periods) - 1,
        fillcolor="#f3f5f8",
        line_width=0,
        layer="below",
    )
