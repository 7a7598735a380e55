from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from macrodesk.service.tables import Table


class SavedScenario(Table):
    __tablename__ = "scenarios"

    name: Mapped[str] = mapped_column(unique=True)
    definition: Mapped[dict[str, Any]]

    def is_sealed(self) -> bool:
        return True
