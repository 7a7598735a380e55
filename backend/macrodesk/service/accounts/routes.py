"""A caller's own session and tokens, and the administrators' users."""

from datetime import datetime

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy import select

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts import credentials, passwords, users
from macrodesk.service.accounts.access import COOKIE, Admitted
from macrodesk.service.accounts.scopes import ADMIN, ANY, GRANTS, Scope
from macrodesk.service.accounts.sign_in import checked_password
from macrodesk.service.accounts.tables import Credential, User
from macrodesk.service.audit.log import record
from macrodesk.service.lookup import ConflictError, Name, NotFoundError
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.web import CurrentHome, Reading
from macrodesk.specification import Specification

router = APIRouter(tags=["accounts"])


class Me(BaseModel):
    """`scopes` are those that it holds. Without a `user`, it is a system's token or the start's."""

    name: str
    user: users.UserDetail | None
    scopes: list[Scope]


class NewPassword(Specification):
    old: str = Field(max_length=passwords.LONGEST)
    new: str


class NewToken(Specification):
    """It is the caller's own, unless an administrator makes it `for_system`."""

    name: Name
    scope: Scope
    days: int | None = Field(default=None, ge=1, le=3650, description="By default, it lasts.")
    for_system: bool = False


class TokenDetail(BaseModel):
    id: int
    name: str
    scope: Scope
    user: str | None
    created_at: datetime
    expires_at: datetime | None


class TokenWithSecret(TokenDetail):
    secret: str = Field(description="It is shown only now.")


@router.get("/session", status_code=204, openapi_extra=ANY)
def check_credentials() -> None:
    """Succeeds if the credentials are good."""


@router.get("/session/me", openapi_extra=ANY)
def get_me(caller: Admitted) -> Me:
    user = caller.user and users.UserDetail.model_validate(caller.user)
    scopes = [scope for scope in GRANTS if scope in caller.grants]
    return Me.model_validate({"name": caller.name, "user": user, "scopes": scopes})


@router.delete("/session", status_code=204, openapi_extra=ANY)
def sign_out(request: Request, response: Response, home: CurrentHome, caller: Admitted) -> None:
    if caller.credential.kind == "session":
        with home.database.writing() as session:
            credentials.close_session(session, request.cookies.get(COOKIE, ""))
            record(session, "session.closed", caller.name)
    response.delete_cookie(COOKIE)


@router.put("/session/password", status_code=204, openapi_extra=ANY)
def change_password(asked: NewPassword, home: CurrentHome, caller: Admitted) -> None:
    """It ends the user's other sessions."""
    if not (caller.user and caller.user.password_hash):
        raise ConflictError("You did not sign in with a password.")
    if checked_password(home, caller.user.name, asked.old) is None:
        raise MacrodeskError("The old password is wrong.")
    change = users.UserChange(password=asked.new)
    users.change_user(home, caller.user.id, change, caller.credential.id)


@router.get("/tokens", openapi_extra=ANY)
def list_tokens(session: Reading, page: WholeByDefault, caller: Admitted) -> list[TokenDetail]:
    """The caller's own or, for an administrator, everyone's."""
    query = select(Credential).filter_by(kind="token").where(credentials.is_live())
    names = {user.id: user.name for user in session.scalars(select(User))}
    tokens = session.scalars(query.order_by(Credential.id.desc()))
    mine = page.of_list([each for each in tokens if _may_manage(caller, each)])
    return [_described(each, names.get(each.user_id or 0)) for each in mine]


@router.post("/tokens", status_code=201, openapi_extra=ANY)
def add_token(new: NewToken, home: CurrentHome, caller: Admitted) -> TokenWithSecret:
    """Only an administrator's token can make another, as that would outlive its revocation."""
    is_own = _is_in_person(caller) and not new.for_system
    if not ("admin" in caller.grants or is_own):
        raise HTTPException(
            403, "Sign in as a user to make your own token, or ask an administrator."
        )
    with home.database.writing() as session:
        user = None if new.for_system else caller.user
        if credentials.token_named(session, new.name, user):
            raise ConflictError(f"A token named '{new.name}' exists. Revoke it, or choose another.")
        secret = credentials.issue_token(session, new.name, new.scope, user, new.days)
        token = credentials.token_named(session, new.name, user)
    assert token is not None
    return TokenWithSecret(**dict(_described(token, user.name if user else None)), secret=secret)


@router.delete("/tokens/{token_id}", status_code=204, openapi_extra=ANY)
def revoke_token(token_id: int, home: CurrentHome, caller: Admitted) -> None:
    """Browser sessions that it opened end with it."""
    with home.database.writing() as session:
        live = select(Credential).filter_by(kind="token").where(credentials.is_live())
        token = next((each for each in session.scalars(live) if each.id == token_id), None)
        if token is None or not _may_manage(caller, token):
            raise NotFoundError(f"You have no token {token_id}.")
        credentials.withdraw(session, token)


@router.get("/users", openapi_extra=ADMIN, tags=["administration"])
def list_users(session: Reading, page: WholeByDefault) -> list[users.UserDetail]:
    found = page.of(session, select(User).order_by(User.name))
    return [users.UserDetail.model_validate(each) for each in found]


@router.post("/users", status_code=201, openapi_extra=ADMIN, tags=["administration"])
def add_user(new: users.NewUser, home: CurrentHome) -> users.UserDetail:
    return users.UserDetail.model_validate(users.add_user(home, new))


@router.patch("/users/{user_id}", openapi_extra=ADMIN, tags=["administration"])
def change_user(
    user_id: int, change: users.UserChange, home: CurrentHome, caller: Admitted
) -> users.UserDetail:
    """It takes effect at once, on the user's sessions and tokens too."""
    changed = users.change_user(home, user_id, change, caller.credential.id)
    return users.UserDetail.model_validate(changed)


def _is_in_person(caller: credentials.Caller) -> bool:
    credential = caller.credential
    return bool(caller.user) and credential.kind == "session" and credential.parent_id is None


def _may_manage(caller: credentials.Caller, token: Credential) -> bool:
    is_own = _is_in_person(caller) and token.user_id == caller.credential.user_id
    return "admin" in caller.grants or is_own or token.id == caller.credential.id


def _described(token: Credential, user: str | None) -> TokenDetail:
    own = {name: getattr(token, name) for name in TokenDetail.model_fields if name != "user"}
    return TokenDetail(**own, user=user)
