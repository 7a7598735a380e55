"""Carrying out `regress`, and printing its tables."""

import sys
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from macrodesk.charts.document import Table
from macrodesk.charts.style import caveat
from macrodesk.cli.data_files import Overrides, name_of, options_of
from macrodesk.cli.messages import warn
from macrodesk.cli.progress import require_writable
from macrodesk.equations.formula import parse_formula
from macrodesk.equations.regression import regress_on, series_needed
from macrodesk.equations.settings import RegressionSettings
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.reports import regression as parts
from macrodesk.reports.folder import write_sections
from macrodesk.series.limits import MAX_BYTES, read_content
from macrodesk.series.observations import read_observations

_WIDTH = 100


def print_regression(
    text: str,
    file: Path,
    overrides: Overrides,
    is_cross_section: bool,
    asked: Mapping[str, Any],
    as_json: bool,
    out: Path | None,
) -> None:
    formula, settings = parse_formula(text), RegressionSettings.checked("Options", **asked)
    if out:
        require_writable(out)
    content = sys.stdin.buffer.read(MAX_BYTES + 1) if str(file) == "-" else read_content(file)
    names, options = series_needed(formula, settings), options_of(overrides)
    data, remarks = read_observations(content, name_of(file), names, options, is_cross_section)
    simulated, found = is_simulated_sample(content), regress_on(formula, data, settings)
    warnings = [*["The data is simulated."] * simulated, *remarks, *found.warnings]
    found = found.model_copy(update={"warnings": warnings})
    warn(warnings)
    if out:
        section = parts.regression_section(found, caveat(simulated, True))
        write_sections(out, found.dependent, f"{name_of(file)}.", [section], [], simulated)
        print(f"Wrote report.html and the tables to {out}", file=sys.stderr)
    if as_json:
        print(found.model_dump_json())
        return
    print(found.formula, *found.facts, sep="\n")
    for table in (parts.reduction_table, parts.coefficient_table, parts.first_stage_table):
        _print_table(table(found))
    for test in found.tests.values():
        print(f"\n{test.title}: {test.statistic:.4g}, p = {test.p_value:.3f}, {test.distribution}")
        print(textwrap.fill(test.meaning, _WIDTH, initial_indent="  ", subsequent_indent="  "))


def _print_table(table: Table) -> None:
    if not table.shown:
        return
    rows = [[str(cell) for cell in row] for row in (table.header, *table.rows)]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    print()
    for label, *cells in rows:
        print(label.ljust(first), *map(str.rjust, cells, widths), sep="   ")
    if table.note:
        print(table.note)
