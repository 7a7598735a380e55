import datetime
from collections.abc import Iterable
from typing import Any

from sqlalchemy import JSON, ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.tables import Table


class Dataset(Table):
    __tablename__ = "datasets"

    name: Mapped[str] = mapped_column(unique=True)
    is_sample: Mapped[bool] = mapped_column(server_default=false())
    vintages: Mapped[list["Vintage"]] = relationship(
        primaryjoin="and_(Vintage.dataset_id == Dataset.id, Vintage.deleted_at.is_(None))",
        order_by="Vintage.number.desc()",
        viewonly=True,
    )


class Vintage(Table):
    """Keeps the values as read beside the file, so a later reader cannot change a run's data.

    `series` lists all that were in force on its date, with those that it did not carry. The row
    of a deleted vintage stays, so that its number and id never come to mean other data.
    """

    __tablename__ = "vintages"
    __table_args__ = (
        UniqueConstraint("dataset_id", "number"),
        Index(None, "dataset_id", "date", "number"),
    )

    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id"))
    dataset: Mapped[Dataset] = relationship(lazy="joined")
    number: Mapped[int]
    date: Mapped[datetime.date] = mapped_column(server_default="1970-01-01")
    label: Mapped[str] = mapped_column(server_default="")
    source: Mapped[str] = mapped_column(server_default="")
    author: Mapped[str] = mapped_column(server_default="")
    update: Mapped[str] = mapped_column(server_default="all")
    file_name: Mapped[str]
    simulated: Mapped[bool]
    frequency: Mapped[str]
    first_period: Mapped[str]
    last_period: Mapped[str]
    series: Mapped[list[dict[str, Any]]] = mapped_column(deferred=True, deferred_group="details")
    reading: Mapped[dict[str, Any]] = mapped_column(
        server_default="{}", deferred=True, deferred_group="details"
    )
    warnings: Mapped[list[str]] = mapped_column(
        JSON, server_default="[]", deferred=True, deferred_group="details"
    )
    builds_on: Mapped[list[int]] = mapped_column(JSON, server_default="[]")
    fingerprint: Mapped[str] = mapped_column(server_default="")
    file_key: Mapped[str]
    values_key: Mapped[str]
    deleted_at: Mapped[datetime.datetime | None]

    @property
    def dataset_name(self) -> str:
        return self.dataset.name

    def is_sealed(self) -> bool:
        return True

    def is_deleted(self) -> bool:
        return self.deleted_at is not None


def named_vintages(vintages: Iterable[Vintage]) -> str:
    return "; ".join(f"{each.dataset_name}, vintage {each.number}" for each in vintages)
