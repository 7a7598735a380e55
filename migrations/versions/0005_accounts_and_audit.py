"""Users, scoped tokens, the audit log, two queues, and who is alive."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_TIME = sa.DateTime(timezone=True)
_REFUSAL = "The audit log is append-only."
_INDEXES = (
    ("runs", "kind", "status"),
    ("runs", "created_at"),
    ("runs", "model_version_id"),
    ("runs", "vintage_id"),
    ("attempts", "created_at"),
    ("audit_entries", "actor"),
    ("audit_entries", "action"),
)


def upgrade() -> None:
    for table, name, kind, default in (
        # Every earlier token could do what an analyst now can.
        ("credentials", "scope", sa.String, "write"),
        ("credentials", "user_id", sa.Integer, None),
        ("credentials", "parent_id", sa.Integer, None),
        ("runs", "started_by", sa.String, ""),
        ("jobs", "queue", sa.String, "estimations"),
        ("schedules", "version", sa.Integer, "1"),
    ):
        op.add_column(
            table, sa.Column(name, kind, nullable=default is None, server_default=default)
        )
    _create(
        "users",
        *_required(sa.String, "name", "role"),
        *_required(sa.Boolean, "disabled"),
        sa.Column("password_hash", sa.String),
        sa.Column("identity", sa.String),
        sa.Column("signed_in_at", _TIME),
        sa.UniqueConstraint("name", name="uq_users_name"),
        sa.UniqueConstraint("identity", name="uq_users_identity"),
    )
    _create("attempts", *_required(sa.String, "name", "address"))
    _create(
        "presences",
        *_required(sa.String, "host", "duty"),
        *_required(_TIME, "seen_at"),
        sa.UniqueConstraint("host", "duty", name="uq_presences_host_duty"),
    )
    _create(
        "audit_entries",
        *_required(sa.String, "actor", "means", "address", "action", "subject", "detail"),
    )
    for table, *columns in _INDEXES:
        op.create_index(f"ix_{table}_{'_'.join(columns)}", table, columns)
    _keep_the_audit_log()


def _keep_the_audit_log() -> None:
    if op.get_bind().dialect.name == "sqlite":
        for change in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER no_audit_{change.lower()} BEFORE {change} ON audit_entries "
                f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
            )
        return
    op.execute(
        "CREATE OR REPLACE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$"
    )
    op.execute(
        "CREATE TRIGGER no_audit_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_entries "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change()"
    )


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _create(table: str, *parts: Any) -> None:
    op.create_table(
        table,
        *_required(sa.Integer, "id"),
        *_required(_TIME, "created_at"),
        *parts,
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        sqlite_autoincrement=True,
    )
