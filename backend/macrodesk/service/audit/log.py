"""An entry goes into the transaction that makes its change, so neither exists alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sqlalchemy.orm import Session

from macrodesk.service.audit.tables import AuditEntry

_LONGEST = 1_000


@dataclass
class Actor:
    """A request's is filled in once its credentials are known."""

    name: str = ""
    means: str = ""
    address: str = ""
    may_have_changed: bool = False


_actor: ContextVar[Actor | None] = ContextVar("actor", default=None)


def actor() -> Actor:
    return _actor.get() or Actor("Macrodesk", "its own start")


@contextmanager
def acting(who: Actor) -> Iterator[None]:
    earlier = _actor.set(who)
    try:
        yield
    finally:
        _actor.reset(earlier)


def record(session: Session, action: str, subject: str, detail: str = "") -> None:
    who = actor()
    who.may_have_changed = True
    session.add(
        AuditEntry(
            actor=who.name,
            means=who.means,
            address=who.address,
            action=action,
            subject=subject[:_LONGEST],
            detail=detail[:_LONGEST],
        )
    )
