import sys
from pathlib import Path

from macrodesk.charts.document import Section
from macrodesk.cli.estimate import estimate_model
from macrodesk.cli.inputs import Request
from macrodesk.cli.messages import warn
from macrodesk.cli.progress import progress_bar, require_writable
from macrodesk.dynare.context import Choices, Context
from macrodesk.dynare.folder import write_folder
from macrodesk.dynare.runner import carry_out
from macrodesk.errors import MacrodeskError, listed
from macrodesk.families.dsge.model import load_model
from macrodesk.forecasting.library import names_a_system
from macrodesk.series.table import read_content


def run_file(name: str, out: Path, defines: dict[str, str], choices: Choices) -> None:
    if names_a_system(name):
        request = Request(
            name, choices.data, choices.joins, defines=defines, start=choices.start, end=choices.end
        )
        estimate_model(request, out, {"seed": 1 if choices.seed is None else choices.seed}, 8, [])
        return
    linked = load_model(name, defines=defines)
    require_writable(out)
    if choices.data:
        read_content(choices.data)
    warn(linked.model.warnings)
    told: set[str] = set()

    def tell_early(warning: str) -> None:
        warn([warning])
        told.add(warning)

    sections: list[Section] = []
    with progress_bar() as on_progress:
        context = Context(linked, choices, on_progress, tell_early)
        for section in carry_out(context):
            sections.append(section)
            print(f"{section.title} ({section.place}): {'failed' if section.failure else 'done'}")
            for fact in section.facts:
                print(f"  {fact}")
            sys.stdout.flush()
            warn(warning for warning in section.warnings if warning not in told)
    failures = list(dict.fromkeys(section.failure for section in sections if section.failure))
    if any(section.tables for section in sections):
        if stale := write_folder(out, context, sections):
            warn([f"{out} also holds files of an earlier run: {listed(stale)}."])
        if context.simulated:
            warn(["The data is simulated."])
        print(f"Wrote report.html and the tables to {out}")
    if failures:
        raise MacrodeskError("\nerror: ".join(failures))
