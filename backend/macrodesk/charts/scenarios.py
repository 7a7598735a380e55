"""A scenario against the baseline, a sweep, and what changed since an earlier forecast."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.curves import line
from macrodesk.charts.decomposition import stacked_bars
from macrodesk.charts.panels import FROM_ZERO, grid
from macrodesk.charts.style import INK, PALETTE, band_traces, colour, period_axis, plain, style
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.data_news import OTHER, TRENDS
from macrodesk.forecasting.results import Forecast, Legend, Preview

_MOST_SERIES = 4
_HEIGHT, _MOST_TICKS, _HISTORY_SHOWN = 340, 4, 8


def preview_chart(
    preview: Preview, variables: Sequence[str], is_difference: bool, note: str = ""
) -> go.Figure:
    """A panel for each variable, with a line for each scenario in the colour of its fan."""
    panels, periods = [], set[str]()
    for name in variables:
        shown, traces = preview.variables[name], []
        past = slice(0) if is_difference else slice(-_HISTORY_SHOWN, None)
        before, history = shown.history_periods[past], shown.history[past]
        if before:
            traces.append(
                line(before, history, "Estimate" if shown.is_estimate else "Data", INK, 2)
            )
        for index, each in enumerate(preview.scenarios.values()):
            path = (each.difference if is_difference else each.paths).get(name)
            if path and (index or not is_difference):
                x, y = before[-1:] + shown.periods, history[-1:] + path
                traces.append(line(x, y, each.title, colour(index), 2.2))
        periods |= {*before, *shown.periods}
        unit = _change_unit(shown.unit) if is_difference else shown.unit
        panels.append((f"{shown.label}, {unit}", traces))
    return grid(
        panels,
        "Preview: difference from the baseline" if is_difference else "Preview",
        "One path for each scenario, at the mean of the parameters and with no random shocks",
        note,
        keyed=True,
        most_columns=2,
        x_axis=period_axis(sorted(periods), _MOST_TICKS),
        y_axis={"hoverformat": ".2f"} | (FROM_ZERO if is_difference else {}),
    )


def difference_chart(forecast: Forecast, variable: str, scenario: str, note: str = "") -> go.Figure:
    shown, outcome = forecast.variables[variable], forecast.scenarios[scenario]
    hue = colour(list(forecast.scenarios).index(scenario))
    figure = go.Figure(band_traces(shown.periods, outcome.difference[variable], hue))
    figure.update_xaxes(period_axis(shown.periods, _MOST_TICKS))
    # One axis for all, so that charts side by side compare at a glance.
    others = (each.difference.get(variable) for each in forecast.scenarios.values())
    ends = [0.0, *(value for bands in others if bands for value in bands.p05 + bands.p95)]
    room = 0.05 * (max(ends) - min(ends)) or 1.0
    figure.update_yaxes(hoverformat=".2f", range=[min(ends) - room, max(ends) + room])
    subtitle = f"{shown.label}, {_against(scenario)}; {_change_unit(shown.unit)}"
    return style(figure, outcome.title, subtitle, _HEIGHT, note)


def contribution_chart(
    forecast: Forecast, variable: str, scenario: str, note: str = "", legend: Legend | None = None
) -> go.Figure:
    """With a `legend`, a shock has its group's colour, and is hatched if it is not the first."""
    shown, outcome = forecast.variables[variable], forecast.scenarios[scenario]
    found, groups = (
        outcome.contributions[variable],
        [*legend.shock_groups.values()] if legend else [],
    )
    groups += [[name] for name in forecast.shocks if not any(name in each for each in groups)]
    hues = {
        name: index + place * len(PALETTE)
        for index, group in enumerate(groups)
        for place, name in enumerate(name for name in group if name in found.parts)
    }
    bars: list[tuple[str, np.typing.NDArray[np.float64], int | str]] = [
        (forecast.shocks[name], np.array(part), hues[name]) for name, part in found.parts.items()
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
            x=sweep.values,
            y=median.tolist(),
            name=label,
            mode="lines+markers",
            showlegend=True,
            line={"color": colour(index), "width": 2.2},
            error_y=whiskers | {"thickness": 0.8, "width": 3, "visible": len(chosen) == 1},
        )
    figure.update_xaxes(title=plain(f"{sweep.label}, {sweep.unit}"))
    figure.update_yaxes(hoverformat=".2f")
    subtitle = f"{shown.unit}; median" + " and 90% band" * (len(chosen) == 1)
    style(figure, f"{shown.label} against {sweep.label}", subtitle, _HEIGHT + 30, note)
    return figure.update_layout(margin_b=84)


def causes_of(
    revision: Revision, variable: str, labels: Mapping[str, str] | None = None
) -> dict[str, np.typing.NDArray[np.float64]]:
    """The parts by their labels, with the main series in place of "new data"."""
    shown, series = revision.variables[variable], dict[str, np.typing.NDArray[np.float64]]()
    parts = {label: np.array(shown.parts[name] or [0.0]) for name, label in revision.labels.items()}
    for each in shown.news:
        # A series and its seasonally adjusted copy are one release.
        name = each.series.removesuffix("_sa")
        name = (labels or {}).get(name, name)
        series[name] = series.get(name, 0.0) + np.array(each.effect)
    ranked = sorted(series.keys() - {OTHER, TRENDS}, key=lambda name: -np.abs(series[name]).max())
    named = {f"New data: {name}": series[name] for name in ranked[:_MOST_SERIES]}
    named |= {TRENDS: series[TRENDS]} if TRENDS in series else {}
    if not named:
        return parts
    rest = parts.pop(revision.labels["new_data"]) - sum(named.values())
    return named | {"New data: the rest": rest} | parts


def revision_chart(
    revision: Revision, variable: str, note: str = "", labels: Mapping[str, str] | None = None
) -> go.Figure:
    shown = revision.variables[variable]
    causes = causes_of(revision, variable, labels)
    bars: list[tuple[str, np.typing.NDArray[np.float64], int | str]] = [
        (label, part, index) for index, (label, part) in enumerate(causes.items())
    ]
    total = np.subtract(shown.now, shown.before).tolist()
    figure = stacked_bars(shown.periods, bars, "Revision", total)
    figure.update_xaxes(tickvals=shown.periods[:: 1 + len(shown.periods) // 6])
    subtitle = f"Revision of the baseline's median; {_change_unit(shown.unit)}"
    return style(figure, f"What changed: {shown.label}", subtitle, _HEIGHT + 30, note)


def _against(scenario: str) -> str:
    return "less the model's own" if scenario == "baseline" else "less the baseline"


def _change_unit(unit: str) -> str:
    return "percentage points" if unit.startswith("%") else unit
