from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel

from macrodesk.service.accounts import credentials
from macrodesk.service.home import Home
from macrodesk.service.problems import PROBLEMS
from macrodesk.service.web import CurrentHome, Reading

_COOKIE = "macrodesk_session"

public_router = APIRouter(responses=PROBLEMS)
router = APIRouter(prefix="/session", tags=["session"])


Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def _token_name(session: Reading, bearer: Bearer) -> str:
    return credentials.token_name(session, bearer.credentials) if bearer else ""


TokenName = Annotated[str, Depends(_token_name)]


def require_credentials(request: Request, session: Reading, bearer: Bearer) -> None:
    if bearer:
        if credentials.is_valid(session, bearer.credentials, credentials.TOKEN_KINDS):
            return
    elif credentials.is_valid(session, request.cookies.get(_COOKIE, ""), ("session",)):
        # Another site can make a browser send the cookie, but not this header.
        if request.method != "GET" and "x-requested-with" not in request.headers:
            raise HTTPException(
                403, "A change made with a cookie needs an X-Requested-With header."
            )
        return
    raise HTTPException(
        401,
        "Open the sign-in link that the server printed, or send 'Authorization: Bearer TOKEN'.",
        {"WWW-Authenticate": "Bearer"},
    )


class SignIn(BaseModel):
    token: str


@public_router.get("/sign-in", include_in_schema=False)
def follow_link(request: Request, home: CurrentHome, token: str = "") -> Response:
    response = RedirectResponse("/", 303)
    is_in = _signed_in(request, response, home, token)
    return response if is_in else RedirectResponse("/?sign-in=refused", 303)


@public_router.post("/sign-in", status_code=204, tags=["session"])
def sign_in(asked: SignIn, request: Request, response: Response, home: CurrentHome) -> None:
    """Gives a browser its cookie, without leaving the page that it is on."""
    if not _signed_in(request, response, home, asked.token):
        raise HTTPException(401, "That token is not valid. Each start prints a new one.")


def _signed_in(request: Request, response: Response, home: Home, token: str) -> bool:
    with home.database.writing() as session:
        if not credentials.is_valid(session, token.strip(), credentials.TOKEN_KINDS):
            return False
        secret = credentials.open_session(session)
    response.set_cookie(
        _COOKIE,
        secret,
        max_age=int(credentials.SESSION_LIFE.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return True


@router.get("", status_code=204)
def check_credentials() -> None:
    """Succeeds if the credentials are good."""


@router.delete("", status_code=204)
def sign_out(request: Request, response: Response, home: CurrentHome) -> None:
    with home.database.writing() as session:
        credentials.close_session(session, request.cookies.get(_COOKIE, ""))
    response.delete_cookie(_COOKIE)
