"""Charts of a regression: its fit, its coefficients and the path of its reduction."""

from typing import Literal

import plotly.graph_objects as go

from macrodesk.charts.panels import grid
from macrodesk.charts.style import INK, MUTED, colour, period_axis, plain, style
from macrodesk.equations.results import Regression
from macrodesk.errors import MacrodeskError

RegressionChart = Literal["fit", "coefficients", "reduction"]
_MOST_POINTS = 5_000


def regression_chart(regression: Regression, kind: RegressionChart, note: str = "") -> go.Figure:
    charts = {"fit": _fit, "coefficients": _coefficients, "reduction": _reduction}
    return charts[kind](regression, note)


def _fit(regression: Regression, note: str) -> go.Figure:
    if not regression.is_dated:
        return _scatter(regression, note)
    rows = regression.rows
    lines = [
        go.Scatter(x=rows, y=values, name=name, mode="lines", line={"color": hue, "width": 1.8})
        for name, values, hue in (
            ("Actual", regression.actual, INK),
            ("Fitted", regression.fitted, colour(0)),
            ("Residual", regression.residuals, colour(1)),
        )
    ]
    edges = [
        go.Scatter(
            x=[rows[0], rows[-1]],
            y=[edge, edge],
            mode="lines",
            hoverinfo="skip",
            line={"color": MUTED, "width": 1, "dash": "dot"},
        )
        for edge in (-2 * regression.sigma, 2 * regression.sigma)
    ]
    panels = [
        ("Actual and fitted", lines[:2]),
        ("Residuals, and twice their deviation", [lines[2], *edges]),
    ]
    figure = grid(
        panels, f"The fit of {regression.dependent}", regression.facts[0], note, keyed=True
    )
    return figure.update_xaxes(period_axis(rows, most_ticks=6))


def _scatter(regression: Regression, note: str) -> go.Figure:
    every = slice(None, None, -(-len(regression.rows) // _MOST_POINTS))
    values = [value for value in regression.fitted if value is not None]
    figure = go.Figure()
    figure.add_scatter(
        x=[min(values), max(values)],
        y=[min(values), max(values)],
        mode="lines",
        hoverinfo="skip",
        line={"color": MUTED, "width": 1, "dash": "dot"},
    )
    figure.add_scatter(
        x=regression.fitted[every],
        y=regression.actual[every],
        mode="markers",
        name="",
        text=[plain(label) for label in regression.rows[every]],
        marker={"color": colour(0), "opacity": 0.65},
    )
    subtitle = regression.facts[0] + f" One row in {every.step} is shown." * (every.step > 1)
    style(figure, f"The fit of {regression.dependent}", subtitle, 420, note)
    return figure.update_layout(
        showlegend=False, hovermode="closest", xaxis_title="Fitted", yaxis_title="Actual"
    )


def _coefficients(regression: Regression, note: str) -> go.Figure:
    if not (names := list(regression.coefficients)):
        raise MacrodeskError("The equation has no estimated coefficient.")
    figure = go.Figure()
    figure.add_scatter(
        x=list(regression.coefficients.values()),
        y=[plain(name) for name in names],
        mode="markers",
        name="",
        marker={"color": colour(0), "size": 8},
        error_x={"array": [(high - low) / 2 for low, high in regression.intervals.values()]},
    )
    title = f"Coefficients for {regression.dependent}"
    style(figure, title, "Estimates with their 95% intervals", 150 + 30 * len(names), note)
    figure.update_xaxes(zeroline=True, zerolinecolor=MUTED)
    return figure.update_layout(
        hovermode="closest", yaxis={"autorange": "reversed", "type": "category"}
    )


def _reduction(regression: Regression, note: str) -> go.Figure:
    if not (path := regression.reduction):
        raise MacrodeskError("The equation was not reduced. Set 'reduce' to a level such as 0.1.")
    figure = go.Figure()
    figure.add_scatter(
        x=[step.bic for step in path],
        y=[
            plain(f"Less {step.dropped}") if step.dropped else "The general equation"
            for step in path
        ],
        mode="lines+markers",
        name="BIC",
        line={"color": colour(0)},
    )
    subtitle = "BIC after each step, from the top. Lower is better"
    style(figure, f"The reduction for {regression.dependent}", subtitle, 150 + 24 * len(path), note)
    return figure.update_layout(
        hovermode="closest", yaxis={"autorange": "reversed", "type": "category"}
    )
