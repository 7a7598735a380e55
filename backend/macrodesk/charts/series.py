"""Charts of data: stored series, their revisions, a recipe's steps, and diagnostics."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.panels import grid
from macrodesk.charts.style import MUTED, colour, plain, style
from macrodesk.series.diagnostics import SeriesDiagnostics
from macrodesk.series.periods import A_YEAR, first_day
from macrodesk.series.series import Series
from macrodesk.series.tracing import Trace

_MOST_VINTAGES = 8
_BEFORE = "#aab4c0"
_TRANSFORMS = {
    "level": "Level",
    "log": "100 times the logarithm",
    "difference": "Change",
    "log_difference": "Growth in %, as a log difference",
}


def series_chart(series: Series, subtitle: str, note: str = "") -> go.Figure:
    figure = go.Figure([_line(series, series.name, colour(0))])
    facts = "; ".join(filter(None, (_short(series.unit, 45), series.frequency, subtitle)))
    style(figure, _short(series.name, 70), _short(facts, 110), 380, note)
    return _dated(figure, [series]).update_layout(showlegend=False)


def history_chart(versions: Sequence[tuple[str, Series]], note: str = "") -> go.Figure:
    """`versions` are in order of date, each with its vintage's name."""
    places = sorted({round(place) for place in np.linspace(0, len(versions) - 1, _MOST_VINTAGES)})
    shown, latest = [versions[place] for place in places], versions[-1][1]
    lines = [
        _line(series, name, colour(len(shown) - 1 - index), 2.4 if series is latest else 1.3)
        for index, (name, series) in enumerate(shown)
    ]
    which = (
        f"{len(shown)} of its {len(versions)} vintages"
        if len(shown) < len(versions)
        else "By vintage"
    )
    subtitle = "; ".join(filter(None, (which, latest.unit)))
    figure = style(go.Figure(lines), f"Revisions: {_short(latest.name, 80)}", subtitle, 420, note)
    return _dated(figure, [series for _, series in shown]).update_layout(showlegend=True)


def steps_chart(trace: Trace, note: str = "") -> go.Figure:
    panels = []
    for number, stage in enumerate(trace.stages, 1):
        lines = [_line(stage.before, "Before", _BEFORE, 1.3)] if stage.before else []
        lines.append(_line(stage.series, "Result", colour(0)))
        panels.append((f"{number}. {_short(stage.title, 48)}", lines))
    title = _short(f"{trace.label} ({trace.name})" if trace.label else trace.name, 90)
    subtitle = "Each step of the recipe. A grey line is the series before that step"
    figure = grid(panels, title, subtitle, note, most_columns=2)
    return _dated(figure, [stage.series for stage in trace.stages], ticks=5)


def diagnostics_chart(found: SeriesDiagnostics, series: Series, note: str = "") -> go.Figure:
    labels = {series.label(place): place for place in series.known()}

    def line(values: list[float], name: str) -> list[go.Scatter]:
        whole = np.full(len(series.values), np.nan)
        whole[[labels[period] for period in found.periods]] = values
        return [_line(replace(series, values=whole), name, colour(0), 1.3)]

    panels = [(_TRANSFORMS[found.transform], line(found.values, "Value"))]
    if found.garch:
        panels.append(("GARCH(1,1) standard deviation", line(found.garch.volatility, "Volatility")))
    dated, correlations = len(panels), found.autocorrelations
    for title, values in (
        ("Autocorrelations", correlations.total),
        ("Partial autocorrelations", correlations.partial),
    ):
        lags, band = list(range(1, len(values) + 1)), correlations.band
        edges = go.Scatter(
            x=[0.5, lags[-1] + 0.5, None] * 2,
            y=[band, band, None, -band, -band, None],
            mode="lines",
            line={"color": MUTED, "width": 1, "dash": "dot"},
            hoverinfo="skip",
        )
        panels.append(
            (
                f"{title}, by lag",
                [go.Bar(x=lags, y=values, name=title, marker_color=colour(0)), edges],
            )
        )
    subtitle = "With no autocorrelation, 95% of the bars would lie between the dotted lines"
    figure = grid(
        panels,
        f"Diagnostics: {_short(found.name, 80)}",
        subtitle,
        note,
        most_columns=2 if dated == 2 else 3,
    )
    for axis in ("xaxis", "xaxis2")[:dated]:
        figure.layout[axis].update(_time_axis([series], 6))
    return figure.update_layout(hovermode="closest")


def _line(series: Series, name: str, hue: str, width: float = 1.8) -> go.Scatter:
    """Time is in years, so that any frequencies share an axis. Weekends are not gaps."""
    series = series.trimmed()
    is_daily = series.frequency == "daily"
    places = series.known() if is_daily else list(range(len(series.values)))
    is_sparse = len(places) < 13 or 2 * len(series.known()) <= len(places) + 1
    return go.Scatter(
        x=[_year(series, place) for place in places],
        y=[None if math.isnan(value) else value for value in series.values[places].tolist()],
        text=[series.label(place) for place in places],
        name=plain(name),
        mode="lines+markers" if is_sparse else "lines",
        line={"color": hue, "width": width},
        hovertemplate="%{text}: %{y:,.6~g}",
    )


def _year(series: Series, place: int) -> float:
    if series.frequency != "daily":
        return 1970 + (series.start + place) / A_YEAR[series.frequency]
    day = first_day(series.start + place, "daily")
    return day.year + (day.timetuple().tm_yday - 1) / (366 if day.year % 4 == 0 else 365)


def _dated(figure: go.Figure, series: Sequence[Series], ticks: int = 12) -> go.Figure:
    figure.update_yaxes(exponentformat="e", minexponent=9, separatethousands=True)
    return figure.update_xaxes(_time_axis(series, ticks)).update_layout(hovermode="closest")


def _time_axis(series: Sequence[Series], ticks: int) -> dict[str, object]:
    """Whole years or, over a short span, the periods' own labels."""
    longest = max(
        (each.trimmed() for each in series), key=lambda s: len(s.values) / A_YEAR[s.frequency]
    )
    if len(longest.values) >= 3 * A_YEAR[longest.frequency] and len(longest.values) > ticks:
        return {
            "tickformat": "d",
            "nticks": min(ticks, len(longest.values) // A_YEAR[longest.frequency] + 1),
        }
    places = range(0, len(longest.values), math.ceil(len(longest.values) / ticks) or 1)
    return {
        "tickvals": [_year(longest, p) for p in places],
        "ticktext": [longest.label(p) for p in places],
    }


def _short(text: str, width: int) -> str:
    return text if len(text) <= width else textwrap.wrap(text, width - 1)[0] + "…"
