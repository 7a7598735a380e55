"""A scenario against the baseline, a sweep, and what changed since an earlier forecast."""

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.decomposition import stacked_bars
from macrodesk.charts.style import band_traces, colour, period_axis, plain, style
from macrodesk.forecasting.outlook.results import Revision
from macrodesk.forecasting.results import Forecast

_HEIGHT, _MOST_TICKS = 340, 4


def difference_chart(forecast: Forecast, variable: str, scenario: str, note: str = "") -> go.Figure:
    shown, outcome = forecast.variables[variable], forecast.scenarios[scenario]
    hue = colour(list(forecast.scenarios).index(scenario))
    figure = go.Figure(band_traces(shown.periods, outcome.difference[variable], hue))
    figure.update_xaxes(period_axis(shown.periods, _MOST_TICKS))
    figure.update_yaxes(hoverformat=".2f", rangemode="tozero")
    subtitle = f"{shown.label}, {_against(scenario)}; {_change_unit(shown.unit)}"
    return style(figure, outcome.title, subtitle, _HEIGHT, note)


def contribution_chart(
    forecast: Forecast, variable: str, scenario: str, note: str = ""
) -> go.Figure:
    shown, outcome = forecast.variables[variable], forecast.scenarios[scenario]
    found, order = outcome.contributions[variable], list(forecast.shocks)
    bars: list[tuple[str, np.typing.NDArray[np.float64], int | str]] = [
        (forecast.shocks[name], np.array(part), order.index(name))
        for name, part in found.parts.items()
    ]
    figure = stacked_bars(
        shown.periods, bars or [("", np.zeros(1), 0)], "Mean difference", found.total
    )
    figure.update_xaxes(period_axis(shown.periods, _MOST_TICKS))
    subtitle = f"{shown.label}, {_against(scenario)}; {_change_unit(shown.unit)}"
    return style(figure, f"{outcome.title}: by shock", subtitle, _HEIGHT, note)


def sweep_chart(
    forecast: Forecast, variable: str, when: str | None = None, note: str = ""
) -> go.Figure:
    """The outcome against the swept value: in one period or year, or else in each year."""
    shown, sweep = forecast.variables[variable], forecast.sweep
    assert sweep is not None
    figure, chosen = go.Figure(), [when] if when else shown.years or shown.periods[-1:]
    for index, label in enumerate(chosen):
        is_year = label in shown.years
        place = (shown.years if is_year else shown.periods).index(label)
        bands = (sweep.annual if is_year else sweep.bands)[variable]
        median, low, high = (
            np.array([getattr(each, name)[place] for each in bands])
            for name in ("median", "p05", "p95")
        )
        whiskers = {"array": (high - median).tolist(), "arrayminus": (median - low).tolist()}
        figure.add_scatter(
            x=sweep.values, y=median.tolist(), name=label, mode="lines+markers", showlegend=True,
            line={"color": colour(index), "width": 2.2},
            error_y=whiskers | {"thickness": 0.8, "width": 3, "visible": len(chosen) == 1},
        )  # fmt: skip
    figure.update_xaxes(title=plain(f"{sweep.label}, {sweep.unit}"))
    figure.update_yaxes(hoverformat=".2f")
    subtitle = f"{shown.unit}; median" + " and 90% band" * (len(chosen) == 1)
    style(figure, f"{shown.label} against {sweep.label}", subtitle, _HEIGHT + 30, note)
    return figure.update_layout(margin_b=84)


def revision_chart(revision: Revision, variable: str, note: str = "") -> go.Figure:
    shown = revision.variables[variable]
    bars: list[tuple[str, np.typing.NDArray[np.float64], int | str]] = [
        (label, np.array(shown.parts[name] or [0.0]), index)
        for index, (name, label) in enumerate(revision.labels.items())
    ]
    total = np.subtract(shown.now, shown.before).tolist()
    figure = stacked_bars(shown.periods, bars, "Revision", total)
    figure.update_xaxes(tickvals=shown.periods[:: 1 + len(shown.periods) // 6])
    subtitle = f"Revision of the baseline's median; {_change_unit(shown.unit)}"
    return style(figure, f"What changed: {shown.label}", subtitle, _HEIGHT + 30, note)


def _against(scenario: str) -> str:
    return "less the model's own" if scenario == "baseline" else "less the baseline"


def _change_unit(unit: str) -> str:
    return "points" if unit.startswith("%") else unit
