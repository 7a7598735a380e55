"""Issuing, checking and withdrawing tokens and browser sessions."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, bindparam, delete, or_, select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.scopes import GRANTS, SCOPE_OF, Scope
from macrodesk.service.accounts.tables import Credential, User
from macrodesk.service.audit.log import record
from macrodesk.service.lookup import NotFoundError
from macrodesk.service.tables import now

TOKEN_KINDS = ("token", "sign-in")

_HOLDER = (
    select(Credential, User)
    .outerjoin(User, User.id == Credential.user_id)
    .where(Credential.secret_hash == bindparam("hash"))
)


@dataclass(frozen=True)
class Caller:
    """`author` is its user's name, or its token's. The link printed at start has none."""

    author: str
    credential: Credential
    user: User | None
    grants: frozenset[str]

    @property
    def name(self) -> str:
        return self.author or "the start link"

    @property
    def means(self) -> str:
        return "browser" if self.credential.kind == "session" else f"token '{self.credential.name}'"

    @property
    def sees_drafts(self) -> bool:
        return "read" in self.grants


def caller_of(session: Session, secret: str, kinds: tuple[str, ...]) -> Caller | None:
    """A token can do no more than its user can now."""
    credential, user = session.execute(_HOLDER, {"hash": _hash(secret)}).first() or (None, None)
    if credential is None or credential.kind not in kinds or (user and user.disabled):
        return None
    if credential.expires_at and credential.expires_at <= now():
        return None
    grants = GRANTS[credential.scope] & GRANTS[SCOPE_OF[user.role] if user else "admin"]
    is_named = credential.kind == "token" or credential.parent_id is not None
    return Caller(user.name if user else credential.name * is_named, credential, user, grants)


def is_live() -> ColumnElement[bool]:
    return or_(Credential.expires_at.is_(None), Credential.expires_at > now())


def issue_token(
    session: Session,
    name: str,
    scope: Scope = "write",
    user: User | None = None,
    days: int | None = None,
) -> str:
    """It replaces any earlier one of that name and user."""
    if user and not GRANTS[scope] <= GRANTS[SCOPE_OF[user.role]]:
        raise MacrodeskError(f"The scope '{scope}' is more than {user.name} has, as {user.role}.")
    if earlier := token_named(session, name, user):
        withdraw(session, earlier)
    expiry = now() + timedelta(days) if days else None
    record(session, "token.issued", _title(name, user), f"scope {scope}")
    token = Credential(kind="token", name=name, scope=scope, user_id=user and user.id)
    return _issue(session, token, expiry)


def issue_start_token(session: Session) -> str:
    """For whoever starts the server, who could open its database anyway."""
    session.execute(delete(Credential).filter_by(kind="sign-in"))
    return _issue(session, Credential(kind="sign-in", name="start", scope="admin"), None)


def withdraw_start_token(session: Session) -> None:
    """With the sessions that such links have opened, which no one else could end."""
    session.execute(delete(Credential).filter_by(kind="sign-in"))
    session.execute(delete(Credential).filter_by(kind="session", user_id=None, parent_id=None))


def token_named(session: Session, name: str, user: User | None) -> Credential | None:
    query = select(Credential).filter_by(kind="token", name=name, user_id=user and user.id)
    return session.scalar(query.where(is_live()))


def revoke_token(session: Session, name: str, user: User | None = None) -> None:
    if (token := token_named(session, name, user)) is None:
        raise NotFoundError(f"There is no token named '{name}'.")
    withdraw(session, token)


def withdraw(session: Session, token: Credential) -> None:
    """Its row stays, so that its id never comes to mean another."""
    token.expires_at = now()
    session.execute(delete(Credential).filter_by(parent_id=token.id))
    user = session.get(User, token.user_id) if token.user_id else None
    record(session, "token.revoked", _title(token.name, user))


def open_session(session: Session, life: timedelta, opener: User | Credential) -> str:
    session.execute(delete(Credential).filter_by(kind="session").where(~is_live()))
    made, expiry = Credential(kind="session", name="browser", scope="admin"), now() + life
    if isinstance(opener, User):
        made.user_id, opener.signed_in_at = opener.id, now()
        return _issue(session, made, expiry)
    made.name, made.scope, made.user_id = opener.name, opener.scope, opener.user_id
    made.parent_id = opener.id if opener.kind == "token" else None
    return _issue(session, made, min(expiry, opener.expires_at or expiry))


def close_session(session: Session, secret: str) -> None:
    session.execute(delete(Credential).filter_by(kind="session", secret_hash=_hash(secret)))


def close_sessions_of(session: Session, user: User, but: int = 0) -> None:
    sessions = delete(Credential).filter_by(kind="session", user_id=user.id)
    session.execute(sessions.where(Credential.id != but))


def _title(name: str, user: User | None) -> str:
    return f"{name}, of {user.name}" if user else name


def _issue(session: Session, credential: Credential, expiry: datetime | None) -> str:
    secret = secrets.token_hex(24)
    credential.secret_hash, credential.expires_at = _hash(secret), expiry
    session.add(credential)
    return secret


def _hash(secret: str) -> str:
    # The secrets are random and long, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
