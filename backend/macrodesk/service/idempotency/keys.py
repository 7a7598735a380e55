"""A request with an `Idempotency-Key` is carried out once, and a repeat gets the first answer."""

import hashlib
import json
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Annotated

from fastapi import Depends, Header, Request, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import delete, select, update
from sqlalchemy.exc import OperationalError

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.access import Admitted
from macrodesk.service.audit.log import actor
from macrodesk.service.home import Home
from macrodesk.service.idempotency.tables import IdempotencyKey
from macrodesk.service.lookup import ConflictError
from macrodesk.service.replays import ReplayError, keep_answer
from macrodesk.service.tables import now
from macrodesk.service.web import CurrentHome

KEPT_FOR = timedelta(days=1)

Key = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Any text of your own. For a day, the same request with it creates nothing.",
    ),
]


async def _once(request: Request, home: CurrentHome, caller: Admitted, key: Key = None) -> None:
    if key is not None:
        who = f"user {caller.user.id}" if caller.user else caller.author
        row = IdempotencyKey(caller=who, key=key, fingerprint=await _fingerprint(request))
        keep_answer(request, partial(_settle, home, await run_in_threadpool(_claim, home, row)))


IDEMPOTENT = [Depends(_once)]


async def _fingerprint(request: Request) -> str:
    """A form's boundary differs from one sending to the next, so its parts are taken."""
    parts: list[object] = [request.url.path, request.url.query]
    if request.headers.get("content-type", "").startswith(("multipart/", "application/x-www-form")):
        for name, value in (await request.form()).multi_items():
            if isinstance(value, str):
                parts.append((name, value))
            else:
                parts.append((name, value.filename, hashlib.sha256(await value.read()).hexdigest()))
                await value.seek(0)
    else:
        parts.append(hashlib.sha256(await request.body()).hexdigest())
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _claim(home: Home, new: IdempotencyKey) -> int:
    with home.database.writing() as session:
        session.execute(delete(IdempotencyKey).where(IdempotencyKey.created_at < now() - KEPT_FOR))
        row = session.scalar(select(IdempotencyKey).filter_by(caller=new.caller, key=new.key))
        if row is None:
            session.add(new)
        elif row.fingerprint != new.fingerprint:
            raise MacrodeskError(
                "This Idempotency-Key was used for another request. Take a new one."
            )
        elif row.status is None:
            raise ConflictError(
                "The first request with this Idempotency-Key is still under way, or was cut off. "
                "Try again. If this lasts, see whether it took effect before taking a new key."
            )
        else:
            headers = row.headers | {"Idempotent-Replayed": "true"}
            raise ReplayError(Response(row.body, row.status, headers))
    return new.id


def _settle(home: Home, claimed: int, response: Response) -> None:
    """A refusal created nothing, so its key is free again. So is that of an early failure."""
    if response.status_code >= 500 and response.status_code != 507 and actor().may_have_changed:
        return
    with suppress(OperationalError), home.database.writing() as session:
        if response.status_code >= 400:
            session.execute(delete(IdempotencyKey).filter_by(id=claimed))
            return
        answer = {"status": response.status_code, "headers": dict(response.headers)}
        body = bytes(response.body).decode()
        session.execute(update(IdempotencyKey).filter_by(id=claimed).values(**answer, body=body))
