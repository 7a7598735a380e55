from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.tables import Table


class StoredModel(Table):
    __tablename__ = "models"

    name: Mapped[str] = mapped_column(unique=True)
    title: Mapped[str]
    versions: Mapped[list["ModelVersion"]] = relationship(
        back_populates="model", order_by="ModelVersion.number.desc()", lazy="selectin"
    )

    @property
    def is_shipped(self) -> bool:
        """A model that a user saves has its name for a title."""
        return self.title != self.name


class ModelVersion(Table):
    __tablename__ = "model_versions"
    __table_args__ = (UniqueConstraint("model_id", "number"),)

    model_id: Mapped[int] = mapped_column(ForeignKey("models.id"))
    model: Mapped[StoredModel] = relationship(back_populates="versions", lazy="joined")
    number: Mapped[int]
    text: Mapped[str]
    recipe: Mapped[str | None]
    files: Mapped[list[dict[str, Any]]] = mapped_column(server_default="[]")
    outline: Mapped[dict[str, Any]]

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def title(self) -> str:
        return self.model.title

    def is_sealed(self) -> bool:
        return True
