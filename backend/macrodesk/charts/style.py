"""The look that all charts share."""

import html
import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from macrodesk.results import Bands

INK = "#1c2733"
MUTED = "#5b6878"
GRID = "#e6eaef"
# Okabe and Ito's colours, which colour-blind readers can tell apart, and then Tol's.
PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#56b4e9",
    "#cc79a7",
    "#f0e442",
    "#332288",
    "#999933",
    "#882255",
    "#44aa99",
    "#aa4499",
)
_PATTERNS = ("", "/", ".", "x")
X_AXIS = {
    "showgrid": False,
    "zeroline": False,
    "linecolor": MUTED,
    "ticks": "outside",
    "automargin": True,
}
Y_AXIS = {"gridcolor": GRID, "zerolinecolor": "#9aa5b1", "automargin": True, "ticklabelstandoff": 4}


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def bar_marker(hue: int | str) -> dict[str, Any]:
    """`hue` is a colour, or a place in the palette. Past its end, the bars are hatched."""
    laps = 0 if isinstance(hue, str) else hue // len(PALETTE)
    pattern = {"shape": _PATTERNS[laps % len(_PATTERNS)], "size": 5}
    return {"color": hue if isinstance(hue, str) else colour(hue), "pattern": pattern}


def shade(hue: str) -> str:
    red, green, blue = bytes.fromhex(hue[1:])
    return f"rgba({red},{green},{blue},0.17)"


def plain(text: str) -> str:
    """Plotly reads tags and `%{...}` in labels; users' text must stay text."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def style(figure: go.Figure, title: str, subtitle: str, height: int, note: str = "") -> go.Figure:
    """For a figure of one panel."""
    axes = {"xaxis": X_AXIS, "yaxis": Y_AXIS}
    return figure.update_layout(layout_of(title, subtitle, height, note) | axes)


def layout_of(title: str, subtitle: str, height: int, note: str = "") -> dict[str, Any]:
    """`note` is a caveat that must stay with the chart wherever it is pasted.

    `meta` repeats the heading without its markup, with its height, for a page that wraps it itself.
    """
    marked = f"<br><span style='color:#9a3412'><b>{plain(note)}</b></span>" * bool(note)
    top = 84 if note else 74
    return {
        "template": "none",
        "height": height,
        "font": {"family": "system-ui, Segoe UI, Helvetica, Arial, sans-serif", "color": INK},
        "title": {
            "text": f"<b>{plain(title)}</b>",
            "subtitle": {"text": plain(subtitle) + marked, "font": {"color": MUTED, "size": 12}},
            "font": {"size": 15},
            "x": 0,
            "xref": "container",
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "pad": {"l": 14, "t": 14},
        },
        "meta": {
            "title": plain(title),
            "subtitle": plain(subtitle),
            "note": plain(note),
            "heading": top - 12,
        },
        "margin": {"l": 48, "r": 20, "t": top, "b": 36},
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "hovermode": "x unified",
        "hoverlabel": {"namelength": 40},
    }


def period_axis(periods: Sequence[str], most_ticks: int) -> dict[str, Any]:
    """Labels a whole number of years apart, on the first period of a year."""
    years = [period for i, period in enumerate(periods) if i and period[:4] != periods[i - 1][:4]]
    ticks = years if len(years) > 1 else list(periods)
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": list(periods),
        "tickvals": ticks[:: math.ceil(len(ticks) / most_ticks)],
        "tickangle": 0,
    }


def band_traces(
    x: Sequence[str | int], bands: Bands, hue: str, scale: float = 1.0, start: float | None = None
) -> list[go.Scatter]:
    """The 90%, 60% and 30% bands and the median. `start` joins them to the last data point."""
    first = [] if start is None else [start]

    def line(values: list[float], **options: Any) -> go.Scatter:
        y = first + [scale * value for value in values]
        return go.Scatter(x=list(x), y=y, mode="lines", showlegend=False, **options)

    edge = {"width": 0, "color": hue}
    traces: list[go.Scatter] = []
    for share, low, high in (
        (5, bands.p05, bands.p95),
        (20, bands.p20, bands.p80),
        (35, bands.p35, bands.p65),
    ):
        hover = "skip" if traces else None
        traces += [
            line(low, name=f"{share}th percentile", line=edge, hoverinfo=hover),
            line(
                high,
                name=f"{100 - share}th percentile",
                line=edge,
                hoverinfo=hover,
                fill="tonexty",
                fillcolor=shade(hue),
            ),
        ]
    return [*traces, line(bands.median, name="Median", line={"color": hue, "width": 2.2})]


def caveat(simulated: bool, converged: bool, looks_ahead: bool = False) -> str:
    """The note that every chart of such a run carries."""
    notes = ["Simulated data."] * simulated + ["Chains not converged."] * (not converged)
    return " ".join(notes + ["Looks ahead."] * looks_ahead)
