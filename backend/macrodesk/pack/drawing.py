"""A plot as a picture, with no browser."""

import io
import textwrap
import threading
from functools import partial
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from macrodesk.charts.style import GRID, INK, MUTED
from macrodesk.pack.document import Document, Plot

# In inches: the width of the text, and the height of a plot above its legend.
WIDTH, _HEIGHT = 6.7, 2.25
_STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,
    "text.color": INK,
    "svg.hashsalt": "macrodesk",
    # Placing a title or an axis's label measures every tick, though there is none to place.
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.edgecolor": MUTED,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "ytick.left": False,
}
_SAVING: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "png": {"dpi": 180, "pil_kwargs": {"compress_level": 1}},
}
# Matplotlib's settings are the whole process's.
_drawing = threading.Lock()


def picture(plots: list[Plot], document: Document, kind: Literal["svg", "png"]) -> bytes:
    """Side by side, over one legend."""
    with _drawing, mpl.rc_context(_STYLE):  # type: ignore[arg-type]
        figure, keys = Figure(), dict[str, Any]()
        panels = figure.subplots(1, len(plots), squeeze=False)[0]
        letters = 100 // len(plots)
        units = [textwrap.wrap(each.unit, letters, max_lines=2, placeholder="…") for each in plots]
        rise = 9 * max(*map(len, units), 1) + 8
        for axes, plot, unit in zip(panels, plots, units, strict=True):
            keys |= _draw(axes, plot, document)
            write = partial(
                axes.annotate, xy=(0, 1), xycoords="axes fraction", textcoords="offset points"
            )
            title = textwrap.shorten(plot.title, letters - 10, placeholder="…")
            write(title, xytext=(-8, rise), weight="bold", size=8.5)
            write("\n".join(unit), xytext=(-8, rise - 5), va="top", color=MUTED, size=7)
        longest = max(map(len, keys), default=1)
        columns = max(min(len(keys), 100 // (longest + 7)), 1)
        legend = 0.17 * -(-len(keys) // columns) + 0.05
        figure.set_size_inches(WIDTH, height := _HEIGHT + legend)
        figure.legend(
            list(keys.values()),
            list(keys),
            loc="lower center",
            ncols=columns,
            frameon=False,
            borderaxespad=0,
        )
        left = 0.075 * max(len(each.get_text()) for each in panels[0].get_yticklabels()) + 0.15
        figure.subplots_adjust(
            left / WIDTH, (legend + 0.25) / height, 0.985, 1 - (rise + 13) / 72 / height, 0.22
        )
        figure.savefig(file := io.BytesIO(), format=kind, **_SAVING[kind])
    return file.getvalue()


def _draw(axes: Axes, plot: Plot, document: Document) -> dict[str, object]:
    """It gives the legend's entries."""
    x, keys = np.arange(len(plot.periods)), dict[str, object]()
    above, below = np.zeros((2, len(x)))
    for trace in plot.traces:
        y, name = np.array(trace.values, float), textwrap.shorten(trace.name, 48, placeholder="…")
        if trace.kind == "band":
            axes.fill_between(
                x, np.array(trace.low, float), y, color=trace.colour, alpha=0.17, linewidth=0
            )
        elif trace.kind == "bars":
            y = np.nan_to_num(y)
            # One collection draws many times as fast as a patch for each bar.
            foot = np.where(y > 0, above, below)
            corners = [x - 0.4, foot, x + 0.4, foot, x + 0.4, foot + y, x - 0.4, foot + y]
            bars = PolyCollection(
                list(np.transpose(corners).reshape(-1, 4, 2)), color=trace.colour, linewidth=0
            )
            keys[name] = axes.add_collection(bars)
            above, below = above + y.clip(0), below + y.clip(max=0)
        else:
            keys[name] = axes.plot(
                x, y, "--" if trace.is_dashed else "-", color=trace.colour, linewidth=1.4
            )[0]
    axes.use_sticky_edges = False
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)
    axes.margins(x=0.01, y=0.06)
    axes.set_xticks(list(plot.ticks), list(plot.ticks.values()))
    low, high = axes.get_ylim()
    ticks = [
        t for t in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= t <= high
    ]
    digits = next((d for d in range(6) if np.allclose(np.round(ticks, d), ticks, 0, 1e-9)), 6)
    signs = str.maketrans({".": document.decimal, ",": document.thousands, "-": "\N{MINUS SIGN}"})
    axes.set_yticks(
        ticks, [f"{round(t, digits) + 0.0:,.{digits}f}".translate(signs) for t in ticks]
    )
    axes.grid(axis="y", color=GRID)
    axes.set_axisbelow(True)
    return keys
