"""A round's workbook of every number, and the report of one that was published with no layout."""

from dataclasses import replace

from sqlalchemy.orm import Session

from macrodesk.charts.document import Section, Table, commands_report
from macrodesk.forecasting.conditional.results import Revision
from macrodesk.forecasting.results import Forecast, Legend, Summary
from macrodesk.reports.outlook import outlook_sections
from macrodesk.reports.workbook import workbook
from macrodesk.service.home import Home
from macrodesk.service.rounds.states import entries_of
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.sheets import about, outlook_tables
from macrodesk.service.runs.stored import StoredResults

_DRAFT = "Draft."


class Pack:
    def __init__(self, home: Home, session: Session, row: Round) -> None:
        self._row, self._entries = row, entries_of(row)
        self._runs = {e.entry.name: StoredResults(e.run_id, session, home) for e in self._entries}
        self._draft = _DRAFT * (not row.published_at)
        sources = [run.provenance for run in self._runs.values()]
        self._simulated = any(each.simulated for each in sources)
        marks = {"draft": self._draft, "simulated": self._simulated}
        marks["unconverged"] = not all(each.converged for each in sources)
        self.file_stem = "-".join(
            [f"round-{row.id}", *(mark for mark, holds in marks.items() if holds)]
        )

    def html(self) -> bytes:
        notes = [line for line in self._row.notes.splitlines() if line.strip()]
        sections, warnings = [Section("Notes", facts=notes)] * bool(notes), []
        for name, run in self._runs.items():
            revision = run.load(Revision) if run.has(Revision) else None
            note = f"{self._draft} {run.note}".strip()
            found = outlook_sections(run.load(Forecast), revision, note, run.load(Legend))
            sections += [replace(each, place=name * (len(self._runs) > 1)) for each in found]
            if not run.provenance.converged:
                warnings.append(
                    f"The chains of '{name}' have not converged, so its figures are unreliable."
                )
        warnings += ["This is a draft, and may still change."] * bool(self._draft)
        sections.append(self._record())
        return commands_report(self._row.name, self._state(), sections, warnings, self._simulated)

    def xlsx(self) -> bytes:
        tables: dict[str, Table] = {}
        notes = [("Round", self._row.name), ("Status", self._state()), ("Notes", self._row.notes)]
        for name, run in self._runs.items():
            notes += [(f"{name}: {item}", text) for item, text in about(run)]
            for table in outlook_tables(run):
                whole = tables.setdefault(
                    table.name, replace(table, header=["entry", *table.header], rows=[])
                )
                rows = [*whole.rows, *((name, *row) for row in table.rows)]
                tables[table.name] = replace(whole, rows=rows)
        caveats = dict.fromkeys([self._draft, *(run.note for run in self._runs.values())])
        return workbook(list(tables.values()), notes, " ".join(caveats).strip())

    def _state(self) -> str:
        row = self._row
        if not row.published_at:
            return _DRAFT
        return (
            f"Published on {row.published_at:%Y-%m-%d at %H:%M} UTC"
            + f" by {row.published_by}" * bool(row.published_by)
            + "."
        )

    def _record(self) -> Section:
        section = Section("Record")
        for each, run in zip(self._entries, self._runs.values(), strict=True):
            rows = about(run)
            if run.has(Summary):
                rows.insert(4, ("Estimation", run.load(Summary).verdict))
            rows += [("Carried over", remark) for remark in each.remarks]
            rows += [
                (
                    "Carried over",
                    f"{flag.judgement.reason} ({flag.judgement.author}), "
                    + (f"reviewed by {flag.reviewer}" if flag.reviewer else "not yet reviewed"),
                )
                for flag in each.carried
            ]
            section.parts.append(Table("", each.entry.name, ["", ""], rows, labels=2, wraps=True))
        return section
