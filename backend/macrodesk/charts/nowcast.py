"""How a quarter's nowcast has moved, with the news behind each move."""

from collections import defaultdict

import plotly.graph_objects as go

from macrodesk.charts.style import INK, MUTED, X_AXIS, Y_AXIS, bar_marker, layout_of, plain
from macrodesk.nowcasting.results import News, NowcastHistory, NowcastQuarter

_MOST_SERIES, _OTHERS = 7, "Other series"
_APART = {"Data revisions": "#7d8896", "Outliers reassessed": "#cdd3db", "Re-estimation": "#d6c9a3"}


def parts_of(news: News) -> dict[str, float]:
    parts: dict[str, float] = defaultdict(float)
    for each in news.releases:
        parts[each.series] += each.effect
    return parts | dict(
        zip(_APART, (news.revisions, news.outliers, news.re_estimation), strict=True)
    )


def nowcast_chart(history: NowcastHistory, now: NowcastQuarter, note: str = "") -> go.Figure:
    """The level above, and its changes below."""
    steps = [parts_of(step.news) for step in history.steps]
    labels = [history.first_label, *(step.label for step in history.steps)]
    places, figure = list(range(len(labels))), go.Figure()
    sizes: dict[str, float] = defaultdict(float)
    for name, effect in (each for step in steps for each in step.items()):
        sizes[name] += abs(effect)
    series = sorted((name for name in sizes if name not in _APART), key=lambda n: -sizes[n])
    groups = {name: [name] for name in (*series[:_MOST_SERIES], *_APART)}
    for place, (name, members) in enumerate((groups | {_OTHERS: series[_MOST_SERIES:]}).items()):
        if sum(sizes[each] for each in members) > 1e-6:
            effects = [sum(step.get(each, 0.0) for each in members) for step in steps]
            marker = bar_marker(_APART.get(name, place))
            figure.add_bar(x=places[1:], y=effects, name=plain(name), marker=marker)
    path = [step.news.before for step in history.steps[:1]] + [s.news.after for s in history.steps]
    line = {"color": INK, "width": 2.2, "shape": "hv"}
    figure.add_scatter(
        x=places,
        y=path or [now.median],
        name="Nowcast",
        line=line,
        yaxis="y2",
        mode="lines+markers",
    )
    reach = {"array": [now.p95 - now.median], "arrayminus": [now.median - now.p05], "color": MUTED}
    figure.add_scatter(
        x=places[-1:],
        y=[now.median],
        error_y=reach,
        name="Its 90% band now",
        yaxis="y2",
        mode="markers",
        marker={"color": MUTED, "size": 4},
    )
    when = (
        "month by month, as the usual delays would have had it"
        if history.is_replayed
        else "by vintage"
    )
    figure.update_layout(
        layout_of(
            f"{history.label} in {history.period}: the nowcast",
            f"{history.unit}; {when}",
            520,
            note,
        )
    )
    every = 1 + len(labels) // 9
    ticks = {"tickvals": places[::every], "ticktext": [plain(each) for each in labels[::every]]}
    return figure.update_layout(
        barmode="relative",
        bargap=0.35,
        xaxis=X_AXIS | ticks,
        yaxis=Y_AXIS
        | {"domain": [0, 0.46], "title": {"text": "News, points"}, "hoverformat": ".2f"},
        yaxis2=Y_AXIS
        | {"domain": [0.54, 1], "title": {"text": "Nowcast, %"}, "hoverformat": ".2f"},
    )
