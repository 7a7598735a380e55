from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.tables import Table


class Dataset(Table):
    __tablename__ = "datasets"

    name: Mapped[str] = mapped_column(unique=True)
    vintages: Mapped[list["Vintage"]] = relationship(
        back_populates="dataset", order_by="Vintage.number.desc()", lazy="selectin"
    )


class Vintage(Table):
    """Keeps the values as read beside the file, so a later reader cannot change a run's data."""

    __tablename__ = "vintages"
    __table_args__ = (UniqueConstraint("dataset_id", "number"),)

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id"))
    dataset: Mapped[Dataset] = relationship(back_populates="vintages", lazy="joined")
    number: Mapped[int]
    file_name: Mapped[str]
    simulated: Mapped[bool]
    frequency: Mapped[str]
    first_period: Mapped[str]
    last_period: Mapped[str]
    series: Mapped[list[dict[str, Any]]]
    file_key: Mapped[str]
    values_key: Mapped[str]

    @property
    def dataset_name(self) -> str:
        return self.dataset.name

    def is_sealed(self) -> bool:
        return True
