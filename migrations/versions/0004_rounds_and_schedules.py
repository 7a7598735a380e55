"""Versions of scenarios, repeated runs, rounds, schedules and idempotency keys."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.add_column("scenarios", sa.Column("author", sa.String, nullable=False, server_default=""))
    op.add_column("runs", sa.Column("repeat_of", sa.Integer))
    _create(
        "scenario_edits",
        {
            "scenario_id": "scenarios",
            "number": sa.Integer,
            "definition": sa.JSON,
            "author": sa.String,
        },
        unique=("scenario_id", "number"),
    )
    _create(
        "idempotency_keys",
        dict.fromkeys(("caller", "key", "fingerprint", "body"), sa.String) | {"headers": sa.JSON},
        optional={"status": sa.Integer},
        unique=("caller", "key"),
        indexed=("created_at",),
    )
    _create(
        "rounds",
        dict.fromkeys(("name", "notes", "published_by"), sa.String)
        | {"vintage_id": "vintages", "joined": sa.JSON, "entries": sa.JSON, "edits": sa.Integer},
        optional={"previous_id": "rounds", "end": sa.String, "published_at": _TIME},
        unique=("name",),
        indexed=("published_at",),
    )
    _create(
        "schedules",
        {"name": sa.String, "definition": sa.JSON, "secret": sa.String, "paused": sa.Boolean},
        optional={"next_due": _TIME, "seen_vintage_id": sa.Integer},
        unique=("name",),
    )
    _create(
        "firings",
        dict.fromkeys(("occasion", "trigger", "status", "note", "call_note"), sa.String)
        | {"schedule_id": "schedules", "due_at": _TIME, "definition": sa.JSON}
        | {"call_attempts": sa.Integer},
        optional={"run_id": "runs", "finished_at": _TIME, "call": sa.String, "call_due": _TIME},
        unique=("schedule_id", "occasion"),
        indexed=("status", "call_due"),
    )
    _create("webhook_hosts", {"address": sa.String}, unique=("address",))


def _create(
    table: str,
    required: dict[str, Any],
    unique: tuple[str, ...],
    optional: dict[str, Any] | None = None,
    indexed: tuple[str, ...] = (),
) -> None:
    """A column's kind is its type, or the name of the table that it refers to."""
    columns: list[sa.Column[Any]] = []
    required = {"id": sa.Integer, "created_at": _TIME} | required
    for name, kind in (required | (optional or {})).items():
        parts: list[Any] = [kind]
        if isinstance(kind, str):
            parts = [sa.Integer, sa.ForeignKey(f"{kind}.id", name=f"fk_{table}_{name}")]
        columns.append(sa.Column(name, *parts, nullable=name not in required))
    op.create_table(
        table,
        *columns,
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        sa.UniqueConstraint(*unique, name=f"uq_{table}_{'_'.join(unique)}"),
        # A deleted row's id never comes to mean another.
        sqlite_autoincrement=True,
    )
    for name in indexed:
        op.create_index(f"ix_{table}_{name}", table, [name])
