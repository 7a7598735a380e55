"""The ways for a browser to get its cookie. None of them needs credentials."""

import logging
import re
import secrets
from datetime import timedelta
from urllib.parse import quote, unquote

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from macrodesk.service.accounts import credentials, directory, passwords
from macrodesk.service.accounts.access import COOKIE, require_own_page
from macrodesk.service.accounts.tables import Attempt, Credential, User
from macrodesk.service.accounts.users import plain_name, user_named
from macrodesk.service.audit.log import actor, record
from macrodesk.service.home import Home
from macrodesk.service.lookup import LimitError, NotFoundError, find
from macrodesk.service.problems import PROBLEMS
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/sign-in", tags=["session"], responses=PROBLEMS)

_VISIT_COOKIE, _VISIT_SECONDS = "macrodesk_visit", 600
# So that a change in the directory takes effect within a working day.
_DIRECTORY_LIFE = timedelta(hours=12)
_OWN_PAGE = re.compile(r"/(?![/\\])[!-~]{0,1500}")

log = logging.getLogger(__name__)


class SignIn(BaseModel):
    """A `name` and its `password`, or a `token`."""

    name: str = Field(default="", max_length=120)
    password: str = Field(default="", max_length=passwords.LONGEST)
    token: str = Field(default="", max_length=passwords.LONGEST)


class Ways(BaseModel):
    passwords: bool
    directory: bool


@router.get("/ways")
def get_ways(home: CurrentHome, session: Reading) -> Ways:
    has_password = select(User.id).where(User.password_hash.is_not(None)).limit(1)
    return Ways(
        passwords=session.scalar(has_password) is not None,
        directory=bool(home.settings.oidc_issuer),
    )


@router.post("", status_code=204, dependencies=[Depends(require_own_page)])
def sign_in(asked: SignIn, request: Request, response: Response, home: CurrentHome) -> None:
    if asked.token or not asked.name.strip():
        if not _by_token(request, response, home, asked.token):
            raise HTTPException(401, "That token is not valid. Each start prints a new one.")
        return
    if (user := checked_password(home, asked.name, asked.password)) is None:
        raise HTTPException(401, "The name or the password is wrong.")
    with home.database.writing() as session:
        current = find(session, User, user.id)
        if current.password_hash != user.password_hash:
            raise HTTPException(401, "The password has just been changed.")
        _open(request, response, home, session, current, user.name, "password")


@router.get("", include_in_schema=False)
def follow_link(request: Request, home: CurrentHome, token: str = "") -> Response:
    response = RedirectResponse("/", 303)
    try:
        return response if _by_token(request, response, home, token) else _refused("refused")
    except LimitError:
        return _refused("limit")


@router.get("/directory", include_in_schema=False)
def go_to_directory(request: Request, home: CurrentHome, then: str = "/") -> Response:
    if not home.settings.oidc_issuer:
        raise NotFoundError("No directory is set up.")
    visit = directory.Visit.new()
    try:
        response = RedirectResponse(directory.address_to_visit(home.settings, visit), 303)
    except directory.DirectoryError as error:
        log.error("The directory cannot be reached. %s", error)
        return _refused(error.code)
    kept = ".".join([*visit, quote(then if _OWN_PAGE.fullmatch(then) else "/", safe="")])
    _set_cookie(request, response, home, _VISIT_COOKIE, kept, _VISIT_SECONDS)
    return response


@router.get("/directory/return", include_in_schema=False)
def return_from_directory(
    request: Request, home: CurrentHome, code: str = "", state: str = ""
) -> Response:
    *parts, then = request.cookies.get(_VISIT_COOKIE, "").split(".", len(directory.Visit._fields))
    is_expected = len(parts) == len(directory.Visit._fields) and home.settings.oidc_issuer
    if not (is_expected and code and secrets.compare_digest(state.encode(), parts[0].encode())):
        return _refused("directory")
    response = RedirectResponse(unquote(then) if _OWN_PAGE.fullmatch(unquote(then)) else "/", 303)
    actor().name, actor().means = "the directory", "directory"
    try:
        claims = directory.claims_for(home.settings, directory.Visit(*parts), code)
    except directory.DirectoryError as error:
        log.warning("A sign-in through the directory failed. %s", error)
        return _refused(error.code)
    with home.database.writing() as session:
        user = directory.user_for(session, home.settings, claims)
        if isinstance(user, directory.DirectoryError):
            record(session, "session.refused", str(claims["sub"]), str(user))
            return _refused(user.code)
        _open(request, response, home, session, user, user.name, "directory")
    response.delete_cookie(_VISIT_COOKIE)
    return response


def checked_password(home: Home, name: str, password: str) -> User | None:
    with home.database.writing() as session:
        passwords.count_attempt(session, plain_name(name), actor().address)
        user = user_named(session, name)
    is_right = passwords.matches(password, user.password_hash if user else None)
    with home.database.writing() as session:
        if user and is_right and not user.disabled:
            passwords.forgive(session, user.name)
            return user
        # What is no user's name may be a password, typed in the wrong box.
        record(session, "session.refused", user.name if user else "an unknown name")
    return None


def _by_token(request: Request, response: Response, home: Home, token: str) -> bool:
    with home.database.writing() as session:
        attempt = passwords.count_attempt(session, "", actor().address)
        caller = credentials.caller_of(session, token.strip(), credentials.TOKEN_KINDS)
        if caller is None:
            record(session, "session.refused", "a token")
            return False
        session.flush()
        session.execute(delete(Attempt).filter_by(id=attempt.id))
        _open(request, response, home, session, caller.credential, caller.name, caller.means)
    return True


def _open(
    request: Request,
    response: Response,
    home: Home,
    session: Session,
    opener: User | Credential,
    name: str,
    means: str,
) -> None:
    life = timedelta(hours=home.settings.session_hours)
    life = min(life, _DIRECTORY_LIFE) if means == "directory" else life
    credentials.close_session(session, request.cookies.get(COOKIE, ""))
    secret = credentials.open_session(session, life, opener)
    actor().name, actor().means = name, means
    record(session, "session.opened", name)
    _set_cookie(request, response, home, COOKIE, secret, int(life.total_seconds()))


def _set_cookie(
    request: Request, response: Response, home: Home, name: str, value: str, seconds: int
) -> None:
    is_secure = request.url.scheme == "https" or home.settings.public_url.startswith("https")
    response.set_cookie(name, value, seconds, httponly=True, samesite="lax", secure=is_secure)


def _refused(code: str) -> Response:
    response = RedirectResponse(f"/?sign-in={code}", 303)
    response.delete_cookie(_VISIT_COOKIE)
    return response
