"""The layout of a round's pack, the files of published ones, and the bank's name and look."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("rounds", sa.Column("layout", sa.JSON, nullable=True))
    op.create_table(
        "pack_files",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("round_id", sa.Integer, nullable=False),
        sa.Column("language", sa.String, nullable=False),
        sa.Column("suffix", sa.String, nullable=False),
        sa.Column("artifact", sa.String, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_pack_files"),
        sa.ForeignKeyConstraint(["round_id"], ["rounds.id"], name="fk_pack_files_round_id"),
        sa.UniqueConstraint(
            "round_id", "language", "suffix", name="uq_pack_files_round_id_language_suffix"
        ),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "bank_versions",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("definition", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_bank_versions"),
        sqlite_autoincrement=True,
    )
