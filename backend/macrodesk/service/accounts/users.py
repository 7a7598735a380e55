"""Adding and changing users."""

import unicodedata
from datetime import datetime

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.errors import suggestion
from macrodesk.service.accounts import credentials, passwords
from macrodesk.service.accounts.scopes import Role
from macrodesk.service.accounts.tables import User
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, FromRow, Name, NotFoundError, find
from macrodesk.specification import Specification


class NewUser(Specification):
    name: Name
    role: Role
    password: str = Field(repr=False)


class UserChange(Specification):
    """What is left out stays. A new password ends the user's sessions, and lifts a lock-out."""

    role: Role | None = None
    disabled: bool | None = None
    password: str | None = Field(default=None, repr=False)


class UserDetail(FromRow):
    id: int
    name: str
    role: Role
    disabled: bool
    from_directory: bool
    created_at: datetime
    signed_in_at: datetime | None


def plain_name(name: str) -> str:
    """Names that differ only in case are one."""
    return unicodedata.normalize("NFKC", name.strip()).lower()


def user_named(session: Session, name: str) -> User | None:
    return session.scalar(select(User).filter_by(name=plain_name(name)))


def require_user(session: Session, name: str) -> User:
    if (user := user_named(session, name)) is None:
        hint = suggestion(name, session.scalars(select(User.name)))
        raise NotFoundError(f"There is no user '{name}'.{hint}")
    return user


def add_user(home: Home, new: NewUser) -> User:
    user = User(name=plain_name(new.name), role=new.role)
    user.password_hash = passwords.hashed(new.password)
    with home.database.writing() as session:
        if user_named(session, new.name):
            raise ConflictError(f"A user named '{user.name}' exists. Choose another name.")
        session.add(user)
        passwords.forgive(session, user.name)
        record(session, "user.added", user.name, f"as {user.role}")
    return user


def change_user(home: Home, user_id: int, change: UserChange, own_session: int = 0) -> User:
    password_hash = None if change.password is None else passwords.hashed(change.password)
    with home.database.writing() as session:
        user, changes = find(session, User, user_id), []
        if user.from_directory and (password_hash or change.role not in (None, user.role)):
            raise ConflictError(f"The directory decides the role and password of {user.name}.")
        if change.disabled or change.role not in (None, "administrator"):
            _require_another_administrator(session, user)
        if change.role not in (None, user.role):
            changes.append(f"from {user.role} to {change.role}")
            user.role = str(change.role)
        if change.disabled not in (None, user.disabled):
            changes.append("disabled" if change.disabled else "enabled")
            user.disabled = bool(change.disabled)
        if password_hash:
            changes.append("a new password")
            user.password_hash = password_hash
            passwords.forgive(session, user.name)
        if password_hash or change.disabled:
            credentials.close_sessions_of(session, user, but=0 if change.disabled else own_session)
        if changes:
            record(session, "user.changed", user.name, ", ".join(changes))
    return user


def _require_another_administrator(session: Session, user: User) -> None:
    active = session.scalars(select(User.id).filter_by(role="administrator", disabled=False))
    if active.all() == [user.id]:
        raise ConflictError(f"{user.name} is the only administrator. Make another one first.")
