"""Charts of forecast evaluations, parameter stability and moments."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.curves import Path, band, curves_chart, line, paths_chart
from macrodesk.charts.panels import grid
from macrodesk.charts.style import INK, MUTED, colour, period_axis
from macrodesk.validation.results import Evaluation, Moments, Stability

MOMENT_TITLES = {
    "deviation": "Standard deviations",
    "autocorrelation": "First autocorrelations",
    "correlation": "Correlations with",
}
_HISTORY_SHOWN = 8
_MOST_FORECASTS, _MOST_PANELS = 60, 24


def past_forecasts_chart(
    evaluation: Evaluation, variable: str, horizon: int | None = None, note: str = ""
) -> go.Figure:
    """Every forecast's whole path or, at one `horizon`, the medians with their 90% band."""
    shown, periods = evaluation.variables[variable], evaluation.periods
    first = max(periods.index(evaluation.origins[0].period) - _HISTORY_SHOWN, 0)
    panels = []
    for model, forecasts in shown.forecasts.items():
        hue = colour(list(evaluation.titles).index(model))
        starts = [periods.index(each.origin) for each in forecasts]
        if horizon:
            due = [
                (periods[at + horizon], each)
                for at, each in zip(starts, forecasts, strict=True)
                if at + horizon < len(periods)
            ]
            x = [period for period, _ in due]
            low, high, median = (
                [getattr(each, key)[horizon - 1] for _, each in due]
                for key in ("p05", "p95", "median")
            )
            traces = [*band(x, low, high, "Forecast", hue), line(x, median, "Median", hue, 1.8)]
        else:
            every, traces = -(-len(forecasts) // _MOST_FORECASTS), []
            for at, each in list(zip(starts, forecasts, strict=True))[::every]:
                x = periods[at : at + len(each.median) + 1]
                if len(x) > 1:
                    path = line(x, [each.last, *each.median][: len(x)], each.origin, hue, 1.2)
                    traces.append(path)
        outturns = line(periods[first:], shown.outturns[first:], "Outturn", INK, 2.2)
        panels.append((evaluation.titles[model], [*traces, outturns]))
    what = (
        f"The median and 90% band of forecasts made {horizon} ahead"
        if horizon
        else "Each thin line is the median from one origin"
    )
    subtitle = f"{shown.unit}. {what}, and the dark line the outturn"
    columns = 2 if len(panels) in (2, 4) else 3
    figure = grid(panels, f"Past forecasts: {shown.label}", subtitle, note, most_columns=columns)
    figure.update_xaxes(period_axis(periods[first:], most_ticks=4))
    return figure.update_yaxes(matches="y")


def accuracy_chart(evaluation: Evaluation, note: str = "") -> go.Figure:
    benchmark, panels = evaluation.settings.benchmark, []
    horizons = sorted(set(evaluation.settings.horizons))
    for shown in evaluation.variables.values():
        traces = []
        for index, (model, title) in enumerate(evaluation.titles.items()):
            y = [score.relative_rmsfe for score in shown.scores.get(model, [])]
            if model == benchmark:
                traces.append(line(horizons, y, title, MUTED, 1.2, "dot"))
            else:
                traces.append(
                    line(horizons, y, title, colour(index), 1.8).update(mode="lines+markers")
                )
        panels.append((shown.label, traces))
    subtitle = "Root mean squared error over the benchmark's, by periods ahead. Below 1 is better"
    figure = grid(panels, "Accuracy", subtitle, note, keyed=True)
    return figure.update_xaxes(tickvals=horizons[:: -(-len(horizons) // 8)])


def parameters_shown(stability: Stability, names: Sequence[str]) -> list[str]:
    """With none named, as many as fit, and first those that drift."""
    paths = stability.parameters
    return list(names or sorted(paths, key=lambda name: not paths[name].drifts)[:_MOST_PANELS])


def stability_chart(stability: Stability, names: Sequence[str], note: str = "") -> go.Figure:
    panels = []
    for name in parameters_shown(stability, names):
        each = stability.parameters[name]
        estimate, low, high = (
            np.array(v, dtype=float) for v in (each.estimate, each.p05, each.p95)
        )
        panels.append((name + " (drifts)" * each.drifts, [Path("Estimate", estimate, (low, high))]))
    periods = [origin.period for origin in stability.origins]
    subtitle = "The estimate and its 90% band, by the last period of the sample"
    return paths_chart(panels, periods, "Parameter stability", subtitle, note)


def moment_title(moments: Moments, kind: str) -> str:
    return MOMENT_TITLES[kind] + f" {moments.labels[moments.reference]}" * (kind == "correlation")


def moments_chart(moments: Moments, kind: str, note: str = "") -> go.Figure:
    curves = {moments.labels[name]: each.densities for name, each in moments.moments[kind].items()}
    subtitle = (
        f"Densities over {moments.replications:,} VARs on bootstrap samples of the data, "
        f"{moments.first_period} to {moments.last_period}, and on samples from the model"
    )
    figure = curves_chart(curves, "density", note, (moment_title(moments, kind), subtitle))
    return figure.update_yaxes(showticklabels=False)
