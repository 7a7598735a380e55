"""Telling another system that a firing has ended, signed as in the Standard Webhooks specification.

A call may arrive twice, with the same `webhook-id`. No redirect is followed, and no proxy is used.
"""

import base64
import hashlib
import hmac
import http.client
import json
import re
import secrets
from datetime import datetime, timedelta
from urllib.parse import urlsplit

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import NotFoundError, find
from macrodesk.service.runs.stored import provenance_of
from macrodesk.service.runs.tables import Run
from macrodesk.service.schedules.tables import Firing, WebhookHost
from macrodesk.service.tables import now

# The wait after each attempt. The first also outlasts a call that is still under way.
RETRY_AFTER = tuple(timedelta(minutes=each) for each in (0.5, 2, 10, 60, 360))
_TIMEOUT_SECONDS = 10
_PREFIX = "whsec_"
_PORTS = {"https": 443, "http": 80}


def new_secret() -> str:
    return _PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key, signed = base64.b64decode(secret.removeprefix(_PREFIX)), f"{message_id}.{timestamp}."
    return (
        "v1," + base64.b64encode(hmac.digest(key, signed.encode() + body, hashlib.sha256)).decode()
    )


def address_of(url: str) -> str:
    """Its scheme, host and port."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port or _PORTS[parts.scheme]
    except (ValueError, KeyError):
        host = None
    if (
        not (host and parts.scheme in _PORTS and re.fullmatch(r"[!-\[\]-~]+", url))
        or "@" in parts.netloc
    ):
        raise MacrodeskError(
            f"'{url[:100]}' is not a web address like https://host/path, in ASCII and with no "
            "user name."
        )
    return f"{parts.scheme}://{f'[{host}]' if ':' in host else host}:{port}"


def allowed(session: Session) -> list[str]:
    return list(session.scalars(select(WebhookHost.address).order_by(WebhookHost.address)))


def allow(session: Session, url: str) -> None:
    if (address := address_of(url)) not in allowed(session):
        session.add(WebhookHost(address=address))
        record(session, "webhook.allowed", address)


def forbid(session: Session, url: str) -> None:
    if (address := address_of(url)) not in allowed(session):
        raise NotFoundError(f"{address} is not among the allowed hosts.")
    session.execute(delete(WebhookHost).filter_by(address=address))
    record(session, "webhook.forbidden", address)


def require_allowed(session: Session, url: str) -> None:
    if (address := address_of(url)) not in allowed(session):
        raise MacrodeskError(
            f"Webhooks may not call {address}. An administrator allows it with "
            f"'macrodesk webhooks --allow {address}'."
        )


def call_due(home: Home, moment: datetime | None = None) -> None:
    with home.database.reading() as session:
        due = session.scalars(select(Firing.id).where(Firing.call_due <= (moment or now()))).all()
    for firing_id in due:
        _attempt(home, firing_id, moment or now())


def _attempt(home: Home, firing_id: int, moment: datetime) -> None:
    """It is booked before it is made, so another scheduler leaves it alone, and a crash retries."""
    with home.database.writing() as session:
        firing = find(session, Firing, firing_id)
        if firing.call_due is None or firing.call_due > moment:
            return
        if not (url := firing.schedule.definition["webhook"]):
            firing.call, firing.call_due, firing.call_note = (
                "failed",
                None,
                "The webhook was removed.",
            )
            return
        attempt = firing.call_attempts = firing.call_attempts + 1
        firing.call_due = moment + RETRY_AFTER[min(attempt, len(RETRY_AFTER)) - 1]
        secret, failure = firing.schedule.secret, None
        body = _body(session, firing)
        try:
            require_allowed(session, url)
        except MacrodeskError as error:
            failure = str(error)
    message_id = f"firing_{firing.id}_{firing.created_at:%Y%m%d%H%M%S}"
    failure = failure or _post(url, secret, message_id, body)
    with home.database.writing() as session:
        firing = find(session, Firing, firing_id)
        firing.call_note = failure or ""
        if not failure or attempt > len(RETRY_AFTER):
            firing.call, firing.call_due = "failed" if failure else "delivered", None


def _body(session: Session, firing: Firing) -> bytes:
    """It holds no figures, since those need credentials."""
    run = find(session, Run, firing.run_id) if firing.run_id else None
    has_forecast = run and firing.status == "succeeded"
    data = {
        "schedule_id": firing.schedule_id,
        "schedule": firing.definition["name"],
        "firing_id": firing.id,
        "trigger": firing.trigger,
        "due_at": firing.due_at.isoformat(),
        "run_id": firing.run_id,
        "error": firing.note or None,
        "forecast": f"/api/v1/runs/{firing.run_id}/forecast" if has_forecast else None,
        "provenance": provenance_of(run).model_dump() if run and has_forecast else None,
    }
    ended = (firing.finished_at or firing.due_at).isoformat()
    return json.dumps(
        {"type": f"firing.{firing.status}", "timestamp": ended, "data": data}
    ).encode()


def _post(url: str, secret: str, message_id: str, body: bytes) -> str | None:
    """Gives what went wrong, if anything."""
    parts, timestamp = urlsplit(url), int(now().timestamp())
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(secret, message_id, timestamp, body),
    }
    kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    connection = kind(
        parts.hostname or "", parts.port or _PORTS[parts.scheme], timeout=_TIMEOUT_SECONDS
    )
    try:
        connection.request(
            "POST", (parts.path or "/") + f"?{parts.query}" * bool(parts.query), body, headers
        )
        status = connection.getresponse().status
    except (OSError, ValueError, http.client.HTTPException) as error:
        return f"{type(error).__name__}: {error}"
    finally:
        connection.close()
    return None if 200 <= status < 300 else f"It answered with the status {status}."
