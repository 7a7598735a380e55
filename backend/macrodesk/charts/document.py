"""The report of a model file's commands: a section for each, with its tables and charts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import plotly.graph_objects as go

from macrodesk.charts.pages import render_page

_MOST_ROWS, _MOST_COLUMNS = 120, 40


@dataclass(frozen=True)
class Table:
    """`name` is its file's stem. A long table is not `shown` in the report."""

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    shown: bool = True
    flagged: Collection[int] = ()


@dataclass
class Section:
    """`caveat` goes on each of its charts and tables. `written` names its files in the folder."""

    title: str
    place: str
    caveat: str = ""
    failure: str = ""
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    charts: list[go.Figure] = field(default_factory=list)
    folded: list[tuple[str, go.Figure]] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)


def commands_report(
    title: str, subtitle: str, sections: Sequence[Section], warnings: Sequence[str], simulated: bool
) -> bytes:
    return render_page(
        "commands.html",
        title=title,
        subtitle=subtitle,
        sections=sections,
        warnings=warnings,
        simulated=simulated,
        most_rows=_MOST_ROWS,
        most_columns=_MOST_COLUMNS,
    )
