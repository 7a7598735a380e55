"""The one gate of every route: who is calling, and whether they may."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy.orm import Session

from macrodesk.service.accounts import scopes
from macrodesk.service.accounts.credentials import TOKEN_KINDS, Caller, caller_of
from macrodesk.service.audit.log import actor
from macrodesk.service.lookup import NotFoundError
from macrodesk.service.rounds.states import published_run_ids
from macrodesk.service.web import Reading

COOKIE = "macrodesk_session"

_NEEDS = {
    "published": "This token may not read forecasts.",
    "metrics": "This needs an analyst, or a token with the scope 'metrics'.",
    "read": "Viewers see only published rounds. This needs an analyst, or the scope 'read'.",
    "write": "This needs an analyst, or a token with the scope 'write'.",
    "admin": "This needs an administrator, or a token with the scope 'admin'.",
}

Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def admit(request: Request, session: Reading, bearer: Bearer) -> Caller:
    caller = _identified(request, session, bearer)
    actor().name, actor().means = caller.name, caller.means
    stated = request.scope["route"].openapi_extra or {}
    needed = stated.get(scopes.KEY, "read" if request.method == "GET" else "write")
    if needed not in caller.grants:
        raise HTTPException(403, _NEEDS[needed])
    run_id = request.path_params.get("run_id")
    if run_id and not caller.sees_drafts and run_id not in map(str, published_run_ids(session)):
        # The same for a run that exists and one that does not.
        raise NotFoundError("No published round has such a run.")
    return caller


Admitted = Annotated[Caller, Depends(admit)]


async def _author(caller: Admitted) -> str:
    return caller.author


Author = Annotated[str, Depends(_author)]


def require_own_page(request: Request) -> None:
    """Browsers say where a request comes from, and no page can change what they say."""
    if request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "This request comes from another site's page.")


def _identified(
    request: Request, session: Session, bearer: HTTPAuthorizationCredentials | None
) -> Caller:
    if bearer:
        caller = caller_of(session, bearer.credentials, TOKEN_KINDS)
    else:
        caller = caller_of(session, request.cookies.get(COOKIE, ""), ("session",))
    if caller is None:
        message = "Sign in, or send 'Authorization: Bearer TOKEN'."
        raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
    if not bearer and request.method != "GET":
        require_own_page(request)
        # Another site can make a browser send the cookie, but not this header.
        if "x-requested-with" not in request.headers:
            raise HTTPException(
                403, "A change made with a cookie needs an X-Requested-With header."
            )
    return caller
