from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from macrodesk.service.tables import Table


class Credential(Table):
    """`kind` is token, sign-in (the token printed at start) or session. Only a hash is kept."""

    __tablename__ = "credentials"

    kind: Mapped[str]
    name: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime | None]
