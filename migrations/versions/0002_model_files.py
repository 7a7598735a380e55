"""The files that are uploaded with a model version."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    column = sa.Column("files", sa.JSON, nullable=False, server_default="[]")
    op.add_column("model_versions", column)
