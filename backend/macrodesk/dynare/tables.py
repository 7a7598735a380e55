"""Arrays as tables, and the choice of what to chart."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.document import Section, Table

MOST_PANELS = 16


def matrix_table(
    name: str,
    title: str,
    header: Sequence[str],
    labels: Sequence[object],
    values: Floats,
    note: str = "",
    shown: bool = True,
) -> Table:
    """`header` begins with the heading of the labels. A label may be a tuple of several cells."""
    rows = [
        [*(label if isinstance(label, tuple) else [label]), *row]
        for label, row in zip(labels, (np.asarray(values) + 0.0).tolist(), strict=True)
    ]
    return Table(name, title, header, rows, note, shown)


def charted(names: Sequence[str], section: Section, most: int = MOST_PANELS) -> list[str]:
    remark = f"The charts show the first {most} of {len(names)}, and the files hold all."
    if len(names) > most and remark not in section.facts:
        section.facts.append(remark)
    return list(names[:most])
