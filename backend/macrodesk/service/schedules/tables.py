from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.tables import Table

OPEN_FIRINGS = ("waiting", "running")


class Schedule(Table):
    """`next_due` is its next time by cron, and `seen_vintage_id` the last vintage dealt with."""

    __tablename__ = "schedules"

    name: Mapped[str] = mapped_column(unique=True)
    definition: Mapped[dict[str, Any]]
    version: Mapped[int] = mapped_column(server_default="1")
    secret: Mapped[str]
    paused: Mapped[bool] = mapped_column(default=False)
    next_due: Mapped[datetime | None]
    seen_vintage_id: Mapped[int | None]


class Firing(Table):
    """`occasion` names the due time or the vintage, so neither can fire twice.

    `definition` is the schedule's as it stood. `call` is the state of the call to its webhook.
    """

    __tablename__ = "firings"
    __table_args__ = (UniqueConstraint("schedule_id", "occasion"),)

    schedule_id: Mapped[int] = mapped_column(ForeignKey("schedules.id"))
    schedule: Mapped[Schedule] = relationship(lazy="selectin")
    occasion: Mapped[str]
    trigger: Mapped[str]
    due_at: Mapped[datetime]
    definition: Mapped[dict[str, Any]]
    status: Mapped[str] = mapped_column(default="waiting", index=True)
    note: Mapped[str] = mapped_column(default="")
    run_id: Mapped[int | None] = mapped_column(ForeignKey("runs.id"))
    finished_at: Mapped[datetime | None]
    call: Mapped[str | None]
    call_attempts: Mapped[int] = mapped_column(default=0)
    call_due: Mapped[datetime | None] = mapped_column(index=True)
    call_note: Mapped[str] = mapped_column(default="")


class WebhookHost(Table):
    """`address` is a scheme, host and port that an administrator has allowed."""

    __tablename__ = "webhook_hosts"

    address: Mapped[str] = mapped_column(unique=True)
