from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.tables import Table


class SavedScenario(Table):
    """`definition` is its first version, and `edits` are the later ones."""

    __tablename__ = "scenarios"

    name: Mapped[str] = mapped_column(unique=True)
    definition: Mapped[dict[str, Any]]
    author: Mapped[str] = mapped_column(server_default="")
    edits: Mapped[list["ScenarioEdit"]] = relationship(
        order_by="ScenarioEdit.number", lazy="selectin"
    )

    def is_sealed(self) -> bool:
        return True


class ScenarioEdit(Table):
    __tablename__ = "scenario_edits"
    __table_args__ = (UniqueConstraint("scenario_id", "number"),)

    scenario_id: Mapped[int] = mapped_column(ForeignKey("scenarios.id"))
    number: Mapped[int]
    definition: Mapped[dict[str, Any]]
    author: Mapped[str]

    def is_sealed(self) -> bool:
        return True
