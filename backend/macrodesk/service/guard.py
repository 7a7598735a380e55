"""What happens around every request: its limits, its headers, its line in the log."""

import logging
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from macrodesk.series.limits import MAX_BYTES
from macrodesk.service.audit.log import Actor, acting
from macrodesk.service.operations.logs import noting
from macrodesk.service.operations.metrics import observe_request
from macrodesk.service.problems import problem

_FORM_OVERHEAD, _LARGEST_SIGN_IN = 100_000, 10_000
_HEADERS = [
    # Plotly styles its charts inline, and exports them through blobs.
    (
        b"content-security-policy",
        b"default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        b"frame-ancestors 'none'; base-uri 'none'; object-src 'none'; form-action 'self'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
]
_UNLOGGED = ("/healthz", "/readyz", "/metrics", "/assets/")

log = logging.getLogger("macrodesk.requests")


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, status, path = time.perf_counter(), 500, scope["path"]
        request_id, actor = secrets.token_hex(8), Actor(address=(scope.get("client") or [""])[0])

        async def mark(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, own = message["status"], list(message.get("headers", ()))
                own += [*_HEADERS, (b"x-request-id", request_id.encode())]
                # A forecast must not stay in a proxy, or on a shared computer's disk.
                if path.startswith("/api/") and b"cache-control" not in dict(own):
                    own.append((b"cache-control", b"no-store"))
                message = {**message, "headers": own}
            await send(message)

        with acting(actor), noting(request_id=request_id):
            try:
                await (_refusal(scope) or self._app)(scope, receive, mark)
            finally:
                seconds, run = (
                    time.perf_counter() - began,
                    scope.get("path_params", {}).get("run_id", ""),
                )
                observe_request(scope, status, seconds)
                # Never the query: a sign-in link has its token there.
                if not path.startswith(_UNLOGGED):
                    facts = {"status": status, "seconds": round(seconds, 4), "actor": actor.name}
                    facts |= {"run_id": int(run)} if run.isdecimal() and len(run) < 12 else {}
                    log.info("%s %s", scope["method"], path, extra={"facts": facts})
        return None


def _refusal(scope: Scope) -> ASGIApp | None:
    """Bounds a body before any of it is read."""
    headers = Headers(scope=scope)
    if "transfer-encoding" in headers:
        return problem(411, "Send the body with a Content-Length header.")
    length = int(headers.get("content-length", 0))
    if scope["path"].startswith("/sign-in") and length > _LARGEST_SIGN_IN:
        return problem(413, "That is too long for a sign-in.")
    if length > MAX_BYTES + _FORM_OVERHEAD:
        return problem(413, f"The limit on a request is {MAX_BYTES // 1_000_000} MB.")
    return None
