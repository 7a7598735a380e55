from typing import Any

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped

from macrodesk.service.tables import Table


class CountryVersion(Table):
    """`models` names the model versions that were made with it, the default first."""

    __tablename__ = "country_versions"
    __table_args__ = (UniqueConstraint("name", "number"),)

    name: Mapped[str]
    number: Mapped[int]
    author: Mapped[str]
    definition: Mapped[dict[str, Any]]
    models: Mapped[list[dict[str, Any]]]

    def is_sealed(self) -> bool:
        return True
