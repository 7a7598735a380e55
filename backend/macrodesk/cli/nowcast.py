"""`nowcast`: the current quarter from a country's files, and the news since earlier ones."""

from collections.abc import Sequence
from pathlib import Path

from macrodesk.cli.forecast import proposal_for, read_files
from macrodesk.cli.messages import print_table, warn
from macrodesk.families.from_files import ForecastRequest, left_in_doubt
from macrodesk.families.nowcast_from_files import nowcast_of
from macrodesk.reports.nowcast import nowcast_tables


def nowcast_files(
    files: Sequence[Path], before: Sequence[Path], request: ForecastRequest, as_json: bool
) -> None:
    datasets, remarks, simulated = read_files(files)
    proposal = proposal_for(datasets, request)
    found = nowcast_of(request, request.country(proposal), datasets, read_files(before)[0])
    for each in found.variables.values():
        each.warnings.extend(
            [*remarks, *left_in_doubt(proposal), *["The data is simulated."] * simulated]
        )
    warn(dict.fromkeys(w for each in found.variables.values() for w in each.warnings))
    if as_json:
        print(found.model_dump_json())
    for table in () if as_json else nowcast_tables(found):
        print_table(table)
        if table.note:
            print(table.note)
