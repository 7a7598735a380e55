from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint, inspect
from sqlalchemy.orm import Mapped, mapped_column, relationship

from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.tables import Table

OPEN_STATUSES = ("queued", "running")


class Run(Table):
    """An estimation, or a forecast from one. `artifacts` is filled as it succeeds, all at once."""

    __tablename__ = "runs"
    __table_args__ = (Index(None, "kind", "status"), Index(None, "created_at"))

    kind: Mapped[str]
    status: Mapped[str] = mapped_column(default="queued", index=True)
    model_version_id: Mapped[int] = mapped_column(ForeignKey("model_versions.id"), index=True)
    model_version: Mapped[ModelVersion] = relationship(lazy="selectin")
    vintage_id: Mapped[int] = mapped_column(ForeignKey("vintages.id"), index=True)
    vintage: Mapped[Vintage] = relationship(lazy="selectin")
    estimation_id: Mapped[int | None] = mapped_column(ForeignKey("runs.id"), index=True)
    settings: Mapped[dict[str, Any]]
    package_version: Mapped[str]
    started_by: Mapped[str] = mapped_column(server_default="")
    repeat_of: Mapped[int | None]
    finished_at: Mapped[datetime | None]
    converged: Mapped[bool | None]
    error: Mapped[str | None]
    artifacts: Mapped[dict[str, Any]] = mapped_column(default=dict)
    jobs: Mapped[list["Job"]] = relationship(
        back_populates="run", order_by="Job.id", lazy="selectin"
    )
    joins: Mapped[list["Join"]] = relationship(order_by="Join.id", lazy="selectin")

    @property
    def joined(self) -> dict[str, Vintage]:
        return {join.name: join.vintage for join in self.joins}

    @property
    def simulated(self) -> bool:
        return any(each.simulated for each in (self.vintage, *self.joined.values()))

    def is_sealed(self) -> bool:
        history = inspect(self).attrs.status.history
        return [*history.deleted, *history.unchanged][0] not in OPEN_STATUSES


class Join(Table):
    """The vintage that a run has for a dataset that its recipe names."""

    __tablename__ = "joins"
    __table_args__ = (UniqueConstraint("run_id", "name"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"))
    name: Mapped[str]
    vintage_id: Mapped[int] = mapped_column(ForeignKey("vintages.id"))
    vintage: Mapped[Vintage] = relationship(lazy="selectin")

    def is_sealed(self) -> bool:
        return True


class Job(Table):
    """One Celery task's worth of a run. `attempt` tells its present worker from earlier ones."""

    __tablename__ = "jobs"
    __table_args__ = (UniqueConstraint("run_id", "stage", "position"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"))
    run: Mapped[Run] = relationship(back_populates="jobs")
    stage: Mapped[str]
    queue: Mapped[str] = mapped_column(server_default="estimations")
    position: Mapped[int] = mapped_column(default=0)
    status: Mapped[str] = mapped_column(default="queued", index=True)
    attempt: Mapped[int] = mapped_column(default=0)
    losses: Mapped[int] = mapped_column(default=0)
    progress: Mapped[float] = mapped_column(default=0.0)
    sent_at: Mapped[datetime | None]
    heartbeat_at: Mapped[datetime | None]
    artifacts: Mapped[dict[str, Any]] = mapped_column(default=dict)
