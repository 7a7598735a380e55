from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from macrodesk.service.tables import Table


class User(Table):
    """It has a password, or an `identity` in the bank's directory. It is never deleted, so that
    its name keeps its meaning in the audit log."""

    __tablename__ = "users"

    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    password_hash: Mapped[str | None]
    identity: Mapped[str | None] = mapped_column(unique=True)
    disabled: Mapped[bool] = mapped_column(default=False)
    signed_in_at: Mapped[datetime | None]

    @property
    def from_directory(self) -> bool:
        return self.identity is not None


class Credential(Table):
    """`kind` is token, sign-in (the token printed at start) or session. Only a hash is kept.

    A session that a token opened has that as its parent. A token without a user is a system's.
    """

    __tablename__ = "credentials"

    kind: Mapped[str]
    name: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime | None]
    scope: Mapped[str] = mapped_column(server_default="write")
    user_id: Mapped[int | None]
    parent_id: Mapped[int | None]


class Attempt(Table):
    """A sign-in that failed, or is still being checked."""

    __tablename__ = "attempts"
    __table_args__ = (Index(None, "created_at"),)

    name: Mapped[str]
    address: Mapped[str]
