"""Users, tokens, webhooks, the audit log and backups, by command."""

import getpass
import sys
from datetime import timedelta
from pathlib import Path
from typing import Any

from sqlalchemy import select

from macrodesk.cli.home import opened, require_stored
from macrodesk.errors import MacrodeskError, listed
from macrodesk.service.accounts import credentials, users
from macrodesk.service.accounts.tables import Credential, User
from macrodesk.service.audit.log import record
from macrodesk.service.database import revision_of, revisions
from macrodesk.service.operations.backups import Contents, back_up, restore


def manage_token(
    folder: Path, name: str, revoke: bool, scope: Any, owner: str | None, days: int | None
) -> None:
    with opened(folder) as home, home.database.writing() as session:
        user = users.require_user(session, owner) if owner else None
        if revoke:
            return credentials.revoke_token(session, name, user)
        if earlier := credentials.token_named(session, name, user):
            scope = scope or earlier.scope
            if earlier.expires_at and not days:
                days = max(1, round((earlier.expires_at - earlier.created_at) / timedelta(1)))
        token = credentials.issue_token(session, name, scope or "write", user, days)
    return print(token)


def list_tokens(folder: Path) -> None:
    query = select(Credential, User.name).outerjoin(User, User.id == Credential.user_id)
    with opened(folder) as home, home.database.reading() as session:
        for token, user in session.execute(
            query.where(Credential.kind == "token", credentials.is_live())
        ):
            until = f"until {token.expires_at:%Y-%m-%d}" if token.expires_at else "lasting"
            print(token.name, token.scope, user or "a system's", until, sep="\t")


def manage_webhooks(folder: Path, allow: list[str], forbid: list[str]) -> None:
    from macrodesk.service.schedules import webhooks

    with opened(folder) as home, home.database.writing() as session:
        for url in allow:
            webhooks.allow(session, url)
        for url in forbid:
            webhooks.forbid(session, url)
        print(*webhooks.allowed(session) or ["No host is allowed."], sep="\n")


def print_users(folder: Path) -> None:
    with opened(folder) as home, home.database.reading() as session:
        for user in session.scalars(select(User).order_by(User.name)):
            _show(user)


def make_user(folder: Path, name: str, role: str) -> None:
    with opened(folder) as home:
        new = users.NewUser.checked("User", **{"name": name}, role=role, password=_password())
        _show(users.add_user(home, new))


def alter_user(
    folder: Path, name: str, role: str | None, disabled: bool | None, password: bool
) -> None:
    with opened(folder) as home:
        with home.database.reading() as session:
            user_id = users.require_user(session, name).id
        typed = _password() if password else None
        change = users.UserChange.checked("User", role=role, disabled=disabled, password=typed)
        _show(users.change_user(home, user_id, change))


def print_audit(folder: Path, **sought: Any) -> None:
    from macrodesk.service.audit.search import AuditFilter, entries_csv

    require_stored(folder)
    with opened(folder) as home, home.database.reading() as session:
        sys.stdout.write(entries_csv(session.scalars(AuditFilter(**sought).query())).decode())


def write_backup(folder: Path, file: Path) -> None:
    require_stored(folder)
    # Not migrated, so that a backup can be made before an upgrade.
    with opened(folder, migrating=False) as home:
        contents = back_up(home, file)
        with home.database.writing() as session:
            if revision_of(session.connection()) == revisions()[-1]:
                record(session, "backup.made", str(file))
    _report(f"Wrote {file}", contents)


def read_backup(folder: Path, file: Path) -> None:
    with opened(folder, migrating=False) as home:
        _report(f"Restored {file}", restore(home, file))


def _report(done: str, contents: Contents) -> None:
    print(f"{done}: {contents.rows:,} rows and {contents.artifacts:,} files.")
    if contents.missing:
        raise MacrodeskError(
            "The archive lacks these files, which were already missing or damaged: "
            f"{listed(contents.missing)}. Look for them in an earlier backup."
        )


def _show(user: User) -> None:
    kind = "directory" if user.from_directory else "password"
    print(user.name, user.role, kind, "disabled" if user.disabled else "active", sep="\t")


def _password() -> str:
    """Never from the command line, which other users of the machine can see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    if (typed := getpass.getpass()) != getpass.getpass("Once more: "):
        raise MacrodeskError("The two passwords differ.")
    return typed
