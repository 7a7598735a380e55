"""Signing in through the bank's directory: OpenID Connect's code flow, with PKCE."""

import base64
import hashlib
import secrets
from typing import Any, NamedTuple
from urllib.parse import quote_plus, urlencode

import httpx
import jwt
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.service.accounts.tables import User
from macrodesk.service.accounts.users import plain_name, user_named
from macrodesk.service.audit.log import record
from macrodesk.service.settings import Settings, is_protected

RETURN_PATH = "/sign-in/directory/return"

_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "EdDSA"]
_TIMEOUT_SECONDS, _CLOCK_SLACK_SECONDS = 10, 60


class DirectoryError(Exception):
    """The page explains `code`, and the log has the message."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Visit(NamedTuple):
    """What the browser keeps while it is at the directory, so that any API process can go on."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> "Visit":
        return cls(*(secrets.token_urlsafe(32) for _ in cls._fields))


def address_to_visit(settings: Settings, visit: Visit) -> str:
    digest = hashlib.sha256(visit.verifier.encode()).digest()
    query = {
        "response_type": "code",
        "client_id": settings.oidc_client_id,
        "redirect_uri": _return_address(settings),
        "scope": settings.oidc_scopes,
        "state": visit.state,
        "nonce": visit.nonce,
        "code_challenge": base64.urlsafe_b64encode(digest).rstrip(b"=").decode(),
        "code_challenge_method": "S256",
    }
    endpoint = _discovered(settings)["authorization_endpoint"]
    return f"{endpoint}{'&' if '?' in endpoint else '?'}{urlencode(query)}"


def claims_for(settings: Settings, visit: Visit, code: str) -> dict[str, Any]:
    """Those of the ID token, once its signature, issuer, audience, times and nonce are checked."""
    provider, client = _discovered(settings), settings.oidc_client_id
    form = {"grant_type": "authorization_code", "code": code, "code_verifier": visit.verifier}
    form |= {"redirect_uri": _return_address(settings), "client_id": client}
    secret = settings.oidc_client_secret
    login = (quote_plus(client), quote_plus(secret)) if secret else None
    token = _fetched("POST", provider["token_endpoint"], data=form, auth=login).get("id_token", "")
    try:
        keys = jwt.PyJWKSet.from_dict(_fetched("GET", provider["jwks_uri"]))
        named = jwt.get_unverified_header(token).get("kid")
        claims = jwt.decode(
            token,
            (keys[named] if named else keys.keys[0]).key,
            _ALGORITHMS,
            {"require": ["exp", "iat", "sub"]},
            audience=client,
            issuer=settings.oidc_issuer,
            leeway=_CLOCK_SLACK_SECONDS,
        )
    except (jwt.PyJWTError, KeyError, TypeError) as error:
        raise DirectoryError("directory", f"The ID token is not valid: {error}") from None
    if claims.get("nonce") != visit.nonce or claims.get("azp", client) != client:
        raise DirectoryError("directory", "The ID token is for another sign-in.")
    return claims


def user_for(session: Session, settings: Settings, claims: dict[str, Any]) -> User | DirectoryError:
    """A refusal is returned, so that what it changes is committed."""
    identity, role = f"{claims['iss']} {claims['sub']}", _role_in(settings, claims)
    user = session.scalar(select(User).filter_by(identity=identity))
    said = claims.get("preferred_username") or claims.get("email") or claims["sub"]
    name = user.name if user else plain_name("".join(filter(str.isprintable, str(said))))[:120]
    if role is None:
        if user and not user.disabled:
            # Or its tokens would outlive its place in the groups.
            user.disabled = True
            record(session, "user.changed", name, "disabled, as it is in none of the groups")
        return DirectoryError("no-role", f"{name} is in none of the groups that have a role.")
    if user is None:
        # Never joined by name: in many directories a person can choose their own.
        if user_named(session, name):
            return DirectoryError("name-taken", f"Another account is named {name}.")
        session.add(user := User(name=name, role=role, identity=identity))
        session.flush()
        record(session, "user.added", name, f"as {role}")
    if user.disabled:
        return DirectoryError("disabled", f"{name} is disabled.")
    if user.role != role:
        record(session, "user.changed", name, f"from {user.role} to {role}")
        user.role = role
    return user


def _role_in(settings: Settings, claims: dict[str, Any]) -> str | None:
    held = claims.get(settings.oidc_groups_claim)
    groups = set(map(str, held if isinstance(held, list) else [held] if held else []))
    for role, named in (
        ("administrator", settings.oidc_administrators),
        ("analyst", settings.oidc_analysts),
        ("viewer", settings.oidc_viewers),
    ):
        if groups & {each.strip() for each in named.split(";") if each.strip()}:
            return role
    return None


def _return_address(settings: Settings) -> str:
    return settings.public_url.rstrip("/") + RETURN_PATH


def _discovered(settings: Settings) -> dict[str, Any]:
    found = _fetched("GET", f"{settings.oidc_issuer.rstrip('/')}/.well-known/openid-configuration")
    if found.get("issuer") != settings.oidc_issuer:
        raise DirectoryError("directory", f"The directory calls itself {found.get('issuer')!r}.")
    for name in ("authorization_endpoint", "token_endpoint", "jwks_uri"):
        if not is_protected(str(found.get(name))):
            raise DirectoryError("directory", f"The directory's {name} is no https address.")
    return found


def _fetched(method: str, url: str, **options: Any) -> dict[str, Any]:
    """No proxy is used for this machine's own addresses, and no redirect is followed."""
    try:
        answer = httpx.request(
            method, url, timeout=_TIMEOUT_SECONDS, trust_env=url.startswith("https"), **options
        )
        return dict(answer.raise_for_status().json())
    except (httpx.HTTPError, ValueError, TypeError) as error:
        raise DirectoryError("directory", f"{url} failed: {error}") from None
