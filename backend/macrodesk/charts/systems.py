"""Charts of an equation system's simulations and of its long run."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.decomposition import stacked_bars
from macrodesk.charts.panels import columns_for, grid
from macrodesk.charts.style import INK, MUTED, band_traces, colour, period_axis, style
from macrodesk.equations.systems.results import Convergence, SimulatedVariable, Simulation
from macrodesk.errors import MacrodeskError
from macrodesk.results import Bands, Values

_BANDS = "; with 30%, 60% and 90% bands"
_SHORTEST_SHOWN = 40


def simulation_chart(simulation: Simulation, names: Sequence[str], note: str = "") -> go.Figure:
    periods, past, panels = simulation.periods, simulation.history_periods, []
    for name in names:
        shown = simulation.variables[name]
        traces = [
            *_fan(periods, shown.bands),
            _line([*past, *periods], [*shown.history, *shown.actual], "Data", INK),
            *[_line(periods, shown.baseline or [], "Baseline", MUTED, "dash")]
            * bool(shown.baseline),
            _line(
                [*past[-1:], *periods],
                [*shown.history[-1:], *shown.path],
                "Simulated, without shocks",
                colour(0),
            ),
        ]
        panels.append((shown.label, traces))
    units = {simulation.variables[name].unit for name in names}
    subtitle = (units.pop() if len(units) == 1 else "") or "In the data's units"
    title = f"{simulation.kind.title()} simulation"
    subtitle += _BANDS * bool(simulation.replications)
    figure = grid(panels, title, subtitle, note, True, columns_for(len(panels)))
    for axis, name in zip(figure.select_yaxes(), names, strict=False):
        axis.range = _range_of(simulation.variables[name])
    return figure.update_xaxes(period_axis([*past, *periods], most_ticks=4))


def deviation_chart(simulation: Simulation, names: Sequence[str], note: str = "") -> go.Figure:
    periods, panels = simulation.periods, []
    for name in names:
        shown = simulation.variables[name]
        line = _line(periods, _deviation(shown), "Without shocks", colour(0))
        traces = [*_fan(periods, shown.deviation_bands), line]
        panels.append((shown.label + ", %" * shown.in_percent, traces))
    subtitle = "The scenario less the baseline" + _BANDS * bool(simulation.replications)
    figure = grid(
        panels, "Difference from the baseline", subtitle, note, False, columns_for(len(panels))
    )
    figure.update_yaxes(rangemode="tozero")
    return figure.update_xaxes(period_axis(periods, most_ticks=4))


def contribution_chart(simulation: Simulation, name: str, note: str = "") -> go.Figure:
    if not (shown := simulation.variables[name]).interaction:
        raise MacrodeskError(f"The simulation has no contributions to '{name}'. Ask for them.")
    bars: list[tuple[str, np.ndarray, int | str]] = [
        (label, np.array(shown.contributions[key]), place)
        for place, (key, label) in enumerate(simulation.inputs.items())
        if key in shown.contributions
    ]
    bars.append(("Interaction", np.array(shown.interaction), "#cdd3db"))
    figure = stacked_bars(simulation.periods, bars, shown.label, _deviation(shown))
    subtitle = (
        "% of the baseline" if shown.in_percent else f"Difference from the baseline: {shown.unit}"
    )
    return style(figure, f"Contributions: {shown.label}", subtitle.removesuffix(": "), 420, note)


def convergence_chart(convergence: Convergence, names: Sequence[str], note: str = "") -> go.Figure:
    """Until a while after most of these have settled."""
    if not convergence.variables:
        raise MacrodeskError(convergence.verdict)
    shown = [convergence.variables[name] for name in names]
    times = [len(each.path) if each.settles_after is None else each.settles_after for each in shown]
    periods = convergence.periods[: max(_SHORTEST_SHOWN, int(1.25 * np.median(times)))]
    panels = [
        (
            each.label + ", growth" * (each.measure == "growth"),
            [
                _line(periods, each.path[: len(periods)], "Path", colour(0)),
                _line([periods[0], periods[-1]], [each.long_run] * 2, "At the end", MUTED, "dot"),
            ],
        )
        for each in shown
    ]
    subtitle = "Without shocks. Growth is in % on a year earlier"
    figure = grid(panels, "The way to the long run", subtitle, note, True, columns_for(len(panels)))
    return figure.update_xaxes(period_axis(periods, most_ticks=4))


def _range_of(shown: SimulatedVariable) -> list[float] | None:
    """A 90% band that explodes is cut off, or nothing else could be seen."""
    if not (bands := shown.bands):
        return None
    data = [value for value in (*shown.history, *shown.actual) if value is not None]
    inner = [*data, *shown.path, *bands.p20, *bands.p80]
    room = max(inner) - min(inner)
    low, high = max(min(bands.p05), min(inner) - room), min(max(bands.p95), max(inner) + room)
    return [min(low, *inner) - 0.05 * room, max(high, *inner) + 0.05 * room] if room else None


def _deviation(shown: SimulatedVariable) -> Values:
    if shown.deviation is None:
        raise MacrodeskError("The simulation changes nothing, so it is the baseline.")
    return shown.deviation


def _fan(periods: Sequence[str], bands: Bands | None) -> list[go.Scatter]:
    edges = band_traces(periods, bands, colour(0))[:-1] if bands else []
    return [trace.update(hoverinfo="skip") for trace in edges]


def _line(x: Sequence[str], y: Values, name: str, hue: str, dash: str = "solid") -> go.Scatter:
    line = {"color": hue, "width": 1.8, "dash": dash}
    return go.Scatter(x=list(x), y=y, name=name, mode="lines", line=line)
