"""The pack's charts are the application's own figures, read into plain numbers."""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from macrodesk.charts.style import colour
from macrodesk.pack.document import Bank, Plot, Trace
from macrodesk.pack.language import Language

_MOST_TICKS = 6


def plot_of(
    figure: go.Figure, title: str, unit: str, say: Language, bank: Bank, target: float | None = None
) -> Plot:
    traces, below = list[Trace](), list[float | None]()
    periods: Sequence[str] = figure.layout.xaxis.categoryarray
    for each in figure.data:
        known = dict(zip(each.x, each.y, strict=False))
        values, name = [known.get(p) for p in periods], say.name(html.unescape(each.name or ""))
        hue = each.marker.color if each.type == "bar" else each.line.color
        if each.type == "bar" and each.marker.pattern.shape:
            # Paler, in place of the hatching that tells a colour's second use from its first.
            hue = "#" + bytes((part + 255) // 2 for part in bytes.fromhex(hue[1:])).hex()
        fields: dict[str, Any] = {
            "name": name,
            "colour": bank.colour if hue == colour(0) else hue,
            "values": values,
        }
        if each.type == "bar":
            traces.append(Trace(kind="bars", **fields))
        elif each.fill:
            traces.append(Trace(kind="band", low=below, **fields))
        elif each.line.width == 0:
            below = values
        else:
            traces.append(Trace(kind="line", is_dashed=bool(each.line.dash), **fields))
    if target is not None:
        line: list[float | None] = [target] * len(periods)
        traces.append(
            Trace(kind="line", name=say("Target"), colour=bank.accent, values=line, is_dashed=True)
        )
    years = {i: p[:4] for i, p in enumerate(periods) if p[4:] in ("", "Q1", "-01")}
    ticks = years if len(years) > 2 else {i: say.period(p) for i, p in enumerate(periods)}
    return Plot(
        title=title,
        unit=unit,
        periods=[say.period(each) for each in periods],
        ticks=dict(
            list(ticks.items())[:: 1 + (len(ticks) - 1) // (_MOST_TICKS + 2 * (ticks is years))]
        ),
        traces=traces,
    )
