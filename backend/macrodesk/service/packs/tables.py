from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from macrodesk.service.tables import Table


class PackFile(Table):
    """Of a published round. That with the suffix `json` has the contents of the others."""

    __tablename__ = "pack_files"
    __table_args__ = (
        UniqueConstraint("round_id", "language", "suffix"),
        {"sqlite_autoincrement": True},
    )

    round_id: Mapped[int] = mapped_column(ForeignKey("rounds.id"))
    language: Mapped[str]
    suffix: Mapped[str]
    artifact: Mapped[str]

    def is_sealed(self) -> bool:
        return True


class BankVersion(Table):
    """The latest is in force."""

    __tablename__ = "bank_versions"
    __table_args__ = ({"sqlite_autoincrement": True},)

    definition: Mapped[dict[str, Any]]
