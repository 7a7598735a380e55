from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped

from macrodesk.service.tables import Table


class Presence(Table):
    """When a host's worker of one queue, or its scheduler, was last known to be alive."""

    __tablename__ = "presences"
    __table_args__ = (UniqueConstraint("host", "duty"),)

    host: Mapped[str]
    duty: Mapped[str]
    seen_at: Mapped[datetime]
