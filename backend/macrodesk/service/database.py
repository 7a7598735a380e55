"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.resources import MIGRATIONS

if TYPE_CHECKING:
    from alembic.config import Config

# So many requests of one process may hold a connection. Each may open one more, to write.
MOST_READERS = 12
_WAIT_SECONDS = 30
# A writer that has frozen would hold up all others, so PostgreSQL ends its transaction.
_WRITERS_TURN = (
    f"SELECT set_config('lock_timeout', '{_WAIT_SECONDS}s', true), "
    "set_config('idle_in_transaction_session_timeout', '120s', true)",
    "SELECT pg_advisory_xact_lock(hashtext('macrodesk writers'))",
)


def database_url(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.get_backend_name() == "sqlite" and url.database:
        return url
    raise MacrodeskError("MACRODESK_DATABASE_URL must be like postgresql://user@host/database.")


class Database:
    def __init__(self, url: URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = _sqlite(url) if self.is_sqlite else _postgresql(url)
        # A writer must see what the one before it committed while it waited.
        fresh = {} if self.is_sqlite else {"isolation_level": "READ COMMITTED"}
        self._writer = self.engine.execution_options(writes=True, **fresh)
        self._updater = self._writer if self.is_sqlite else self.engine.execution_options(**fresh)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """It sees the database as it stood at its first query."""
        with Session(self.engine) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction. Writers take turns, so what one has read stays true until it commits."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    @contextmanager
    def updating(self) -> Iterator[Connection]:
        """For a statement that rests on no earlier reading. On PostgreSQL it needs no turn."""
        with self._updater.begin() as connection:
            yield connection

    def migrate(self) -> None:
        with self.writing() as session:
            upgrade(session.connection())

    def require_current(self) -> None:
        """For the processes that leave migrating to `macrodesk migrate`."""
        with self.engine.connect() as connection:
            found = revision_of(connection)
        if found != revisions()[-1]:
            if found and found not in revisions():
                raise MacrodeskError("The database is from a later Macrodesk.")
            raise MacrodeskError("The database is not up to date. Run 'macrodesk migrate'.")


def revisions() -> list[str]:
    """Those of the stored format, from the first."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    if not connection.dialect.has_table(connection, "alembic_version"):
        return None
    found: str | None = connection.exec_driver_sql(
        "SELECT version_num FROM alembic_version"
    ).scalar()
    return found


def upgrade(connection: Connection, revision: str = "head") -> None:
    from alembic import command, util

    try:
        command.upgrade(_alembic(connection), revision)
    except util.CommandError as error:
        raise MacrodeskError(
            f"The database is from a later Macrodesk, and is left as it is ({error})."
        ) from None


def _alembic(connection: Connection) -> "Config":
    from alembic.config import Config

    configuration = Config(attributes={"connection": connection})
    configuration.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return configuration


def _sqlite(url: URL) -> Engine:
    engine = create_engine(
        url,
        connect_args={"timeout": _WAIT_SECONDS},
        pool_size=MOST_READERS,
        max_overflow=-1,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # The driver's own transactions begin too late to cover reads and migrations.
        connection.isolation_level = None
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA foreign_keys=ON")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def _postgresql(url: URL) -> Engine:
    # Without these, a server that vanishes is waited for until TCP gives up.
    patience = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": 30_000}
    engine = create_engine(
        url,
        connect_args={name: value for name, value in patience.items() if name not in url.query},
        isolation_level="REPEATABLE READ",
        pool_pre_ping=True,
        pool_size=MOST_READERS,
        max_overflow=MOST_READERS,
        hide_parameters=True,
    )

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        if connection.get_execution_options().get("writes"):
            for statement in _WRITERS_TURN:
                connection.exec_driver_sql(statement)

    return engine
