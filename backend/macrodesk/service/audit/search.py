from collections.abc import Iterable
from datetime import UTC, date, datetime, time

from pydantic import BaseModel
from sqlalchemy import Select, or_, select

from macrodesk.forecasting.export import csv_table
from macrodesk.service.audit.tables import AuditEntry
from macrodesk.service.lookup import FromRow


class Logged(FromRow):
    id: int
    created_at: datetime
    actor: str
    means: str
    address: str
    action: str
    subject: str
    detail: str


class AuditFilter(BaseModel):
    """`action` is one such as `round.published`, or its start. The days are in UTC."""

    actor: str = ""
    action: str = ""
    text: str = ""
    since: date | None = None
    until: date | None = None

    def query(self) -> Select[AuditEntry]:
        """Newest first."""
        entry, query = AuditEntry, select(AuditEntry).order_by(AuditEntry.id.desc())
        if self.actor:
            query = query.filter_by(actor=self.actor)
        if self.action:
            query = query.where(entry.action.startswith(self.action, autoescape=True))
        if self.text:
            parts = (entry.subject, entry.detail)
            query = query.where(or_(*(p.icontains(self.text, autoescape=True) for p in parts)))
        if self.since:
            query = query.where(entry.created_at >= datetime.combine(self.since, time.min, UTC))
        if self.until:
            query = query.where(entry.created_at <= datetime.combine(self.until, time.max, UTC))
        return query


def entries_csv(entries: Iterable[AuditEntry]) -> bytes:
    rows = (Logged.model_validate(each).model_dump(mode="json").values() for each in entries)
    return csv_table(list(Logged.model_fields), [list(row) for row in rows])
