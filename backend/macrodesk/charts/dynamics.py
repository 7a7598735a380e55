"""Charts of variance shares, and of how volatile and how slow to settle models are."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from macrodesk.charts.panels import grid, period_name
from macrodesk.charts.style import bar_marker, colour, plain, style
from macrodesk.forecasting.results import Dynamics, Legend, Spread, Variances, WeightTrial


def variance_chart(
    variances: Variances, legend: Legend, variables: Sequence[str], note: str = ""
) -> go.Figure:
    panels = []
    for name in variables:
        shares, bars = variances.shares[name], []
        for index, (label, shocks) in enumerate(legend.shock_groups.items()):
            if mine := [shares[shock] for shock in shocks if shock in shares]:
                y = np.nansum(np.array(mine, dtype=float), axis=0).round(3).tolist()
                x = list(range(1, len(y) + 1))
                bars.append(go.Bar(x=x, y=y, name=plain(label), marker=bar_marker(index)))
        panels.append((legend.variables[name], bars))
    subtitle = f"Per cent of the variance, by {period_name(legend)} ahead; mean over the draws"
    figure = grid(panels, "What forecast errors come from", subtitle, note, keyed=True)
    # A long key takes several lines.
    extra = 20 * (sum(len(label) + 8 for label in legend.shock_groups) // 140)
    top, height = figure.layout.margin.t, figure.layout.height + extra
    figure.update_layout(barmode="stack", bargap=0.1, height=height, margin_t=top + extra)
    return figure.update_yaxes(range=[0, 100])


def dynamics_chart(
    models: Mapping[str, Dynamics],
    legend: Legend,
    variables: Sequence[str],
    shock: str | None = None,
    note: str = "",
) -> go.Figure:
    """The time to settle after `shock` or, with none named, the volatility."""
    figure, scale = go.Figure(), 1.0 if shock else legend.scale
    for index, (title, dynamics) in enumerate(models.items()):
        spreads = dynamics.settling.get(shock, {}) if shock else dynamics.deviations
        low, median, high = scale * np.array([_ends(spreads.get(name)) for name in variables]).T
        figure.add_bar(
            x=[plain(legend.variables[name]) for name in variables],
            y=median.tolist(),
            error_y={
                "array": (high - median).tolist(),
                "arrayminus": (median - low).tolist(),
                "thickness": 1,
                "width": 2,
            },
            name=plain(title),
            marker_color=colour(index),
        )
    first = next(iter(models.values()))
    title, subtitle = "Volatility", f"Standard deviation, {legend.unit}"
    if shock:
        title = f"Time to settle: {legend.shocks[shock]}"
        subtitle = f"{period_name(legend).title()} until within {first.tolerance:.0%} of the peak"
    subtitle += "; median and 90% band. No bar is drawn where it has no limit"
    figure.update_layout(barmode="group", showlegend=len(models) > 1)
    return style(figure, title, subtitle, 380, note).update_yaxes(hoverformat=".3~g")


def weight_chart(trials: Sequence[WeightTrial], note: str = "") -> go.Figure:
    figure = go.Figure(
        go.Scatter(
            x=["\N{INFINITY}" if each.weight is None else f"{each.weight:g}" for each in trials],
            y=[each.log_marginal_likelihood for each in trials],
            name="Log marginal likelihood",
            mode="lines+markers",
            line={"color": colour(0), "width": 1.8},
            marker={"size": [13 if each.chosen else 6 for each in trials]},
        )
    )
    subtitle = "Log marginal likelihood by weight. The later it peaks, the better the DSGE model"
    style(figure, "The weight of the DSGE prior", subtitle, 320, note)
    return figure.update_xaxes(type="category").update_yaxes(hoverformat=".2f")


def _ends(spread: Spread | None) -> list[float]:
    values = (spread.p05, spread.median, spread.p95) if spread else (None,) * 3
    return [math.nan if value is None else value for value in values]
