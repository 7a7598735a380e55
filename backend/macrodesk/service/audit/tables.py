from sqlalchemy.orm import Mapped, mapped_column

from macrodesk.service.tables import Table


class AuditEntry(Table):
    """The database's own triggers refuse to change or delete one."""

    __tablename__ = "audit_entries"

    actor: Mapped[str] = mapped_column(index=True)
    means: Mapped[str]
    address: Mapped[str]
    action: Mapped[str] = mapped_column(index=True)
    subject: Mapped[str]
    detail: Mapped[str]

    def is_sealed(self) -> bool:
        return True
