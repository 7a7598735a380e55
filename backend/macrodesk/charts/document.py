"""A report: sections with their facts, tables and charts."""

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
    # Where figures are already set as text, the number of columns before them.
    labels: int | None = None
    # Its text is in sentences, which may take several lines.
    wraps: bool = False

    def is_text(self, column: int) -> bool:
        if self.labels is not None:
            return column < self.labels
        return bool(self.rows) and isinstance(self.rows[0][column], str)


@dataclass
class Section:
    """`caveat` goes on each of its charts and tables. `written` names its files in the folder.

    `parts` follow the facts in their own order. A list of charts among them stands side by side.
    """

    title: str
    place: str = ""
    caveat: str = ""
    failure: str = ""
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parts: "list[str | Table | list[go.Figure]]" = field(default_factory=list)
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
