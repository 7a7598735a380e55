"""`forecast`: from a country's files to its outlook."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from macrodesk.cli.data_files import read
from macrodesk.cli.messages import print_table, warn
from macrodesk.cli.progress import progress_bar, require_writable
from macrodesk.country.definition import FORM_TITLES
from macrodesk.country.proposal import Proposal, propose
from macrodesk.country.roles import INDICATOR, NEEDED
from macrodesk.errors import DataError, listed
from macrodesk.families.from_files import ForecastRequest, left_in_doubt, unused_name
from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.forecasting.plausibility import require_plausible
from macrodesk.forecasting.results import Forecast
from macrodesk.series.series import Series

_HOW = "Answer with --role ROLE=SERIES, or --form ROLE=FORM."


def forecast_files(
    files: Sequence[Path], request: ForecastRequest, as_json: bool, out: Path | None
) -> None:
    if out:
        require_writable(out)
    settings = request.settings()
    datasets, remarks, simulated = read_files(files)
    proposal = proposal_for(datasets, request)
    with progress_bar() as on_progress:
        estimation = request.estimate(request.country(proposal), datasets, on_progress)
        found = estimation.forecast(settings)
    require_plausible(found, settings)
    doubts = left_in_doubt(proposal) + ["The data is simulated."] * simulated
    found.scenarios["baseline"].warnings.extend([*remarks, *doubts])
    summary = estimation.summary
    if not summary.converged:
        found.scenarios["baseline"].warnings.append(summary.verdict)
    warn(
        dict.fromkeys(
            [*summary.warnings, *(w for s in found.scenarios.values() for w in s.warnings)]
        )
    )
    warn([_HOW] * bool(proposal.questions))
    if out:
        from macrodesk.reports.folder import write_sections
        from macrodesk.reports.results import result_sections

        sections = result_sections(estimation, settings, simulated, found)
        sections[0].files["forecast.json"] = found.model_dump_json().encode()
        names = listed([file.name for file in files])
        subtitle = f"{names}, {summary.first_period} to {summary.last_period}."
        stale = write_sections(
            out, f"Forecast: {estimation.problem.family.title}", subtitle, sections, [], simulated
        )
        warn([f"{out} also holds files of an earlier run: {listed(stale)}."] * bool(stale))
        print(f"Wrote report.html and the tables to {out}", file=sys.stderr)
    if as_json:
        print(found.model_dump_json())
    else:
        _print(found)


def read_files(files: Sequence[Path]) -> tuple[dict[str, Sequence[Series]], list[str], bool]:
    """With the warnings of reading them, and whether any is simulated."""
    datasets, remarks, simulated = dict[str, Sequence[Series]](), list[str](), False
    for file in files:
        content, reading = read(file, {})
        series = reading.releases[-1].series if reading.releases else reading.series
        datasets[unused_name(file.stem, datasets)] = series
        remarks += [f"{file.name}: {warning}" for warning in reading.warnings]
        simulated |= is_simulated_sample(content)
    return datasets, remarks, simulated


def proposal_for(datasets: Mapping[str, Sequence[Series]], request: ForecastRequest) -> Proposal:
    proposal = propose(datasets, request.roles, request.forms)
    _tell_of_roles(proposal)
    if asked := [each.text for each in proposal.questions if each.role in NEEDED]:
        raise DataError(" ".join([*asked, _HOW]))
    return proposal


def _tell_of_roles(proposal: Proposal) -> None:
    """Whatever was not plain from a series' name."""
    notes = (
        f"note: '{each.series}' is {entry.role} ({each.reason}): {FORM_TITLES[entry.form].lower()}."
        for each in proposal.candidates
        if (entry := each.entry)
        and entry.role != INDICATOR
        and (entry.form != "level" or each.reason not in ("by its name", "chosen"))
    )
    for note in dict.fromkeys(notes):
        print(note, file=sys.stderr)


def _print(forecast: Forecast) -> None:
    from macrodesk.reports.accuracy import member_tables, record_tables
    from macrodesk.reports.estimation import scenario_table
    from macrodesk.reports.nowcast import component_tables

    for scenario in forecast.scenarios.values():
        print(f"{scenario.title}. {scenario.description}")
    main = list(forecast.variables)
    tables = [scenario_table(forecast, name) for name in main]
    for table in (
        *tables,
        *component_tables(forecast),
        *member_tables(forecast),
        *record_tables(forecast),
    ):
        print_table(table)
        if table.note:
            print(table.note)
