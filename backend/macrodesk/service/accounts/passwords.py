"""Argon2 hashes, and the limit on guesses."""

import math
import threading
import unicodedata
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError, counted
from macrodesk.service.accounts.tables import Attempt
from macrodesk.service.lookup import LimitError
from macrodesk.service.tables import now

SHORTEST, LONGEST = 12, 256
WINDOW = timedelta(minutes=15)
MOST_BY_NAME, MOST_BY_ADDRESS = 5, 50

_hasher = PasswordHasher()
# Each hash takes 64 MB.
_hashing = threading.Semaphore(2)


def hashed(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise MacrodeskError(f"A password has {SHORTEST} to {LONGEST} characters.")
    with _hashing:
        return _hasher.hash(_normal(password))


def matches(password: str, stored: str | None) -> bool:
    """It takes as long where there is no hash, so that the time does not tell which names exist."""
    against = stored or _decoy()
    try:
        with _hashing:
            return _hasher.verify(against, _normal(password)) and stored is not None
    except (VerificationError, InvalidHashError):
        return False


def count_attempt(session: Session, name: str, address: str) -> Attempt:
    """Before the check, so that guesses made at once all count. An empty name has no limit."""
    session.execute(delete(Attempt).where(Attempt.created_at < now() - WINDOW))
    limits = [(Attempt.address == address, MOST_BY_ADDRESS)]
    for whose, most in limits + [(Attempt.name == name, MOST_BY_NAME)] * bool(name):
        times = select(Attempt.created_at).where(whose).order_by(Attempt.created_at.desc())
        if first := session.scalar(times.offset(most - 1).limit(1)):
            seconds = math.ceil((first + WINDOW - now()).total_seconds())
            wait = counted(math.ceil(seconds / 60), "minute")
            raise LimitError(f"Too many sign-ins have failed. Try again in {wait}.", seconds)
    session.add(attempt := Attempt(name=name, address=address))
    return attempt


def forgive(session: Session, name: str) -> None:
    session.execute(delete(Attempt).filter_by(name=name))


def _normal(password: str) -> bytes:
    """Keyboards compose some letters in more than one way."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return hashed("no account has this")
