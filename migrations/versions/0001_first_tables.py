"""Credentials, vintages, model versions, scenarios, runs and jobs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TIME = sa.DateTime(timezone=True)


def _table(name: str, *parts: Any) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("created_at", _TIME, nullable=False),
        sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
        *parts,
    )


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _reference(table: str, column: str, target: str, nullable: bool = False) -> sa.Column[Any]:
    key = sa.ForeignKey(f"{target}.id", name=f"fk_{table}_{column}")
    return sa.Column(column, sa.Integer, key, nullable=nullable)


def _unique(table: str, *columns: str) -> sa.UniqueConstraint:
    return sa.UniqueConstraint(*columns, name="_".join(["uq", table, *columns]))


def upgrade() -> None:
    _table(
        "credentials",
        *_required(sa.String, "kind", "name", "secret_hash"),
        sa.Column("expires_at", _TIME),
        _unique("credentials", "secret_hash"),
    )
    _table("datasets", *_required(sa.String, "name"), _unique("datasets", "name"))
    _table(
        "vintages",
        _reference("vintages", "dataset_id", "datasets"),
        *_required(sa.Integer, "number"),
        *_required(sa.String, "file_name", "frequency", "first_period", "last_period"),
        *_required(sa.String, "file_key", "values_key"),
        *_required(sa.Boolean, "simulated"),
        *_required(sa.JSON, "series"),
        _unique("vintages", "dataset_id", "number"),
    )
    _table("models", *_required(sa.String, "name", "title"), _unique("models", "name"))
    _table(
        "model_versions",
        _reference("model_versions", "model_id", "models"),
        *_required(sa.Integer, "number"),
        *_required(sa.String, "text"),
        sa.Column("recipe", sa.String),
        *_required(sa.JSON, "outline"),
        _unique("model_versions", "model_id", "number"),
    )
    _table(
        "scenarios",
        *_required(sa.String, "name"),
        *_required(sa.JSON, "definition"),
        _unique("scenarios", "name"),
    )
    _table(
        "runs",
        _reference("runs", "model_version_id", "model_versions"),
        _reference("runs", "vintage_id", "vintages"),
        _reference("runs", "estimation_id", "runs", nullable=True),
        *_required(sa.String, "kind", "status", "package_version"),
        *_required(sa.JSON, "settings", "artifacts"),
        sa.Column("finished_at", _TIME),
        sa.Column("converged", sa.Boolean),
        sa.Column("error", sa.String),
    )
    _table(
        "jobs",
        _reference("jobs", "run_id", "runs"),
        *_required(sa.String, "stage", "status"),
        *_required(sa.Integer, "position", "attempt", "losses"),
        *_required(sa.Double, "progress"),
        *_required(sa.JSON, "artifacts"),
        sa.Column("sent_at", _TIME),
        sa.Column("heartbeat_at", _TIME),
        _unique("jobs", "run_id", "stage", "position"),
    )
    for table, column in (("runs", "estimation_id"), ("runs", "status"), ("jobs", "status")):
        op.create_index(f"ix_{table}_{column}", table, [column])
