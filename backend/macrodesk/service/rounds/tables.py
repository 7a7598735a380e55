from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, inspect
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.tables import Table


class Round(Table):
    """`entries` are the JSON of `StoredEntry`, so that sealing the row seals them too.

    `edits` counts its changes, so that one made on an outdated draft is noticed. `layout` is
    that of its pack. Only a round that was published before packs had one is published without it.
    """

    __tablename__ = "rounds"

    name: Mapped[str] = mapped_column(unique=True)
    notes: Mapped[str]
    previous_id: Mapped[int | None] = mapped_column(ForeignKey("rounds.id"))
    vintage_id: Mapped[int] = mapped_column(ForeignKey("vintages.id"))
    vintage: Mapped[Vintage] = relationship(lazy="selectin")
    joined: Mapped[dict[str, Any]]
    end: Mapped[str | None]
    entries: Mapped[list[dict[str, Any]]]
    layout: Mapped[dict[str, Any] | None]
    edits: Mapped[int] = mapped_column(default=0)
    published_at: Mapped[datetime | None] = mapped_column(index=True)
    published_by: Mapped[str] = mapped_column(default="")

    def is_sealed(self) -> bool:
        history = inspect(self).attrs.published_at.history
        return any([*history.deleted, *history.unchanged])
