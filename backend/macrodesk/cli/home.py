"""Opening an installation for a command."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from macrodesk.errors import MacrodeskError
from macrodesk.service.audit.log import Actor, acting
from macrodesk.service.home import Home
from macrodesk.service.operations.store import require_own_store
from macrodesk.service.settings import Settings


def login_name() -> str:
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return ""


@contextmanager
def opened(folder: Path, migrating: bool = True) -> Iterator[Home]:
    """What is changed meanwhile goes into the audit log under this machine's user.

    A shared database is migrated only on purpose, as other processes may be running on it.
    """
    home = Home(folder)
    if migrating:
        home.database.migrate() if home.database.is_sqlite else home.database.require_current()
    with acting(Actor(login_name(), "command line")):
        yield home


def require_stored(folder: Path) -> None:
    is_there = (folder.expanduser() / "macrodesk.db").exists()
    if not (is_there or Settings.from_environment().database_url):
        raise MacrodeskError(f"{folder} holds no Macrodesk data.")


def distributed(folder: Path) -> Home:
    """For a process that is one of several."""
    settings = Settings.from_environment()
    if not (settings.database_url and settings.broker_url):
        raise MacrodeskError(
            "Set MACRODESK_DATABASE_URL and MACRODESK_BROKER_URL, or use 'macrodesk serve'."
        )
    home = Home(folder, settings)
    home.database.require_current()
    require_own_store(home)
    home.artifacts.require_writable()
    return home
