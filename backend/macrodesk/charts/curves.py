"""Grids of plain curves: an estimation's diagnostics, and paths with or without a band."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
import plotly.graph_objects as go

from macrodesk.arrays import Floats
from macrodesk.charts.panels import grid
from macrodesk.charts.style import MUTED, colour, period_axis, plain, shade
from macrodesk.forecasting.results import Curves, Diagnostics

DiagnosticKind = Literal["density", "trace", "running_mean", "brooks_gelman", "neighbourhood"]
DIAGNOSTICS: dict[DiagnosticKind, tuple[str, str]] = {
    "density": ("Prior and posterior", "Densities. Where the two agree, the data says little"),
    "trace": ("Traces", "Kept draws in order. The chains should overlap, without drift"),
    "running_mean": ("Running means", "By kept draw. They should settle at one value"),
    "brooks_gelman": (
        "Brooks-Gelman",
        "Width of the 80% interval, by kept draw. The lines should meet and level off",
    ),
    "neighbourhood": (
        "Around the mode",
        "Change in log points as one parameter moves. The posterior should peak at the dotted line",
    ),
}
# In log points. A cliff beside the mode would flatten the peak.
_DEEPEST = 30


class Path(NamedTuple):
    name: str
    values: Floats
    band: tuple[Floats, Floats] | None = None


def diagnostic_chart(diagnostics: Diagnostics, kind: DiagnosticKind, note: str = "") -> go.Figure:
    curves = {name: getattr(each, kind) for name, each in diagnostics.parameters.items()}
    return curves_chart(curves, kind, note)


def curves_chart(
    curves: Mapping[str, Curves],
    kind: DiagnosticKind,
    note: str = "",
    titles: tuple[str, str] | None = None,
) -> go.Figure:
    panels = []
    for name, each in curves.items():
        traces = [
            line(each.x, y, label, colour(index), 0.8 if kind == "trace" else 1.8)
            for index, (label, y) in enumerate(each.lines.items())
        ]
        if each.mark is not None:
            heights = [y for ys in each.lines.values() for y in ys if y is not None]
            ends = [min(heights, default=0.0), max(heights, default=0.0)]
            traces.append(line([each.mark] * 2, ends, "Mode", MUTED, 1, "dot"))
        panels.append((name, traces))
    axis = {"autorangeoptions": {"clipmin": -_DEEPEST}} if kind == "neighbourhood" else None
    return grid(panels, *(titles or DIAGNOSTICS[kind]), note, keyed=True, y_axis=axis)


def paths_chart(
    panels: Sequence[tuple[str, Sequence[Path]]],
    periods: Sequence[str],
    title: str,
    subtitle: str,
    note: str = "",
) -> go.Figure:
    is_numbered = all(period.isdigit() for period in periods)
    x: Sequence[object] = [int(period) for period in periods] if is_numbered else periods
    drawn = []
    for label, paths in panels:
        traces = []
        for index, path in enumerate(paths):
            hue = colour(index)
            if path.band:
                traces += band(x, _shown(path.band[0]), _shown(path.band[1]), path.name, hue)
            traces.append(line(x, _shown(path.values), path.name, hue, 1.8))
        drawn.append((label, traces))
    axis = None if is_numbered else period_axis(periods, most_ticks=3)
    return grid(drawn, title, subtitle, note, keyed=len(panels[0][1]) > 1, x_axis=axis)


def band(
    x: Sequence[object], low: Sequence[object], high: Sequence[object], name: str, hue: str
) -> list[go.Scatter]:
    """Its edges are named for the data that is downloaded, and not in the key."""
    return [
        line(x, low, f"{name}, low", hue, 0, showlegend=False),
        line(
            x, high, f"{name}, high", hue, 0, showlegend=False, fill="tonexty", fillcolor=shade(hue)
        ),
    ]


def _shown(values: Floats) -> list[float]:
    """Rounding noise would fill a panel whose path is flat."""
    return [float(f"{value:.8g}") for value in np.round(values, 12)]


def line(
    x: Sequence[object],
    y: Sequence[object],
    name: str,
    hue: str,
    width: float,
    dash: str = "solid",
    **options: object,
) -> go.Scatter:
    return go.Scatter(
        x=list(x),
        y=list(y),
        name=plain(name),
        mode="lines" if len(x) > 1 else "markers",
        line={"color": hue, "width": width, "dash": dash},
        hoverinfo=None if name else "y",
        **options,
    )
