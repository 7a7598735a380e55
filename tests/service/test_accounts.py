import io
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select

from macrodesk.cli import administration
from macrodesk.service.accounts import credentials, passwords, users
from macrodesk.service.accounts.tables import Credential, User
from tests.service.desk import ok

PASSWORD = "şifrə и пароль"


@pytest.fixture
def stranger(home, serving):
    return TestClient(serving(home))


@pytest.fixture
def signed_in(home, serving):
    def sign_in(name, role=None, password=PASSWORD):
        if role:
            users.add_user(home, users.NewUser(name=name, role=role, password=password))
        client = TestClient(serving(home), "http://testserver/api/v1")
        client.headers["X-Requested-With"] = "tests"
        client.answer = client.post(
            "http://testserver/sign-in", json={"name": name, "password": password}
        )
        return client

    return sign_in


def bearing(secret):
    return {"headers": {"Authorization": f"Bearer {secret}"}}


def later(monkeypatch, module, **span):
    moment = module.now() + timedelta(**span)
    monkeypatch.setattr(module, "now", lambda: moment)


def test_a_wrong_token_is_refused(stranger):
    assert stranger.get("/api/v1/runs", **bearing("wrong")).status_code == 401


def test_a_link_signs_in_until_signing_out(stranger, token):
    answer = stranger.get(f"/sign-in?token={token}", follow_redirects=False)
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert token not in answer.headers["set-cookie"]
    cookies = dict(stranger.cookies)
    assert stranger.get("/api/v1/runs").status_code == 200
    assert stranger.delete("/api/v1/session").status_code == 403
    assert stranger.delete("/api/v1/session", headers={"X-Requested-With": "x"}).status_code == 204
    stranger.cookies = cookies
    assert stranger.get("/api/v1/runs").status_code == 401


def test_sessions_expire(stranger, token, monkeypatch):
    stranger.get(f"/sign-in?token={token}", follow_redirects=False)
    later(monkeypatch, credentials, days=14, minutes=1)
    assert stranger.get("/api/v1/runs").status_code == 401


def test_tokens_are_stored_hashed_and_end_their_sessions_when_revoked(api, home, token, stranger):
    assert all(token.encode() not in path.read_bytes() for path in home.folder.glob("*.db*"))
    stranger.post("/sign-in", json={"token": token})
    assert stranger.get("/api/v1/users").status_code == 403
    with home.database.writing() as session:
        assert token not in str(session.execute(Credential.__table__.select()).all())
        credentials.revoke_token(session, "tests")
    assert api.get("/runs").status_code == stranger.get("/api/v1/runs").status_code == 401


def test_a_password_is_kept_by_argon2_and_gives_a_guarded_cookie(home, signed_in):
    home.set(public_url="https://forecast.bank.example")
    cookie = signed_in("Analyst", "analyst").answer.headers["set-cookie"]
    assert all(flag in cookie for flag in ("HttpOnly", "SameSite=lax", "Secure"))
    with home.database.reading() as session:
        assert session.scalar(select(User.password_hash)).startswith("$argon2id$")
    home.set(public_url="")
    client = signed_in(" ANALYST")
    assert ok(client.get("/session/me"))["scopes"] == ["published", "metrics", "read", "write"]
    assert client.get("/runs").headers["cache-control"] == "no-store"
    for site in ("cross-site", "same-site"):
        assert client.delete("/session", headers={"Sec-Fetch-Site": site}).status_code == 403
    asked = {"json": {"name": "analyst", "password": PASSWORD}}
    elsewhere = client.post(
        "http://testserver/sign-in", **asked, headers={"Sec-Fetch-Site": "cross-site"}
    )
    assert elsewhere.status_code == 403


def test_guesses_are_limited_alike_for_names_that_exist_and_do_not(signed_in, monkeypatch):
    signed_in("analyst", "analyst")
    for name in ("analyst", "nobody"):
        answers = [signed_in(name, password="guess").answer for _ in range(6)]
        assert [each.status_code for each in answers] == [401] * 5 + [429]
        assert answers[0].json()["detail"] == "The name or the password is wrong."
    assert 0 < int(signed_in("analyst").answer.headers["retry-after"]) <= 900
    later(monkeypatch, passwords, minutes=16)
    assert signed_in("analyst").answer.status_code == 204


def test_one_address_has_a_limit_over_all_names(stranger, monkeypatch, token):
    monkeypatch.setattr(passwords, "MOST_BY_ADDRESS", 2)
    tries = [{"token": token}] * 3 + [
        {"token": "x"},
        {"name": "a", "password": "x"},
        {"token": "y"},
    ]
    statuses = [stranger.post("/sign-in", json=each).status_code for each in tries]
    assert statuses == [204, 204, 204, 401, 401, 429]


def test_a_token_never_has_more_than_its_user_has_now(signed_in, monkeypatch):
    admin, analyst = signed_in("admin", "administrator"), signed_in("analyst", "analyst")
    for more, status in (({"scope": "admin"}, 422), ({"scope": "read", "for_system": True}, 403)):
        assert analyst.post("/tokens", json={"name": "x"} | more).status_code == status
    own = bearing(
        ok(analyst.post("/tokens", json={"name": "job", "scope": "write", "days": 2}))["secret"]
    )
    assert analyst.post("/tokens", json={"name": "more", "scope": "read"}, **own).status_code == 403
    theirs = ok(
        admin.post("/tokens", json={"name": "risk", "scope": "published", "for_system": True})
    )
    assert [len(ok(each.get("/tokens"))) for each in (admin, analyst)] == [2, 1]
    assert analyst.delete(f"/tokens/{theirs['id']}").status_code == 404

    assert analyst.get("/runs", **own).status_code == 200
    ok(admin.patch("/users/2", json={"role": "viewer"}))
    assert analyst.get("/runs", **own).status_code == analyst.get("/runs").status_code == 403
    ok(admin.patch("/users/2", json={"disabled": True}))
    assert (
        analyst.get("/rounds", **own).status_code == signed_in("analyst").answer.status_code == 401
    )
    ok(admin.patch("/users/2", json={"disabled": False}))
    assert (analyst.get("/rounds", **own).status_code, analyst.get("/rounds").status_code) == (
        200,
        401,
    )
    later(monkeypatch, credentials, days=3)
    assert analyst.get("/rounds", **own).status_code == 401


def test_a_new_password_ends_the_other_sessions(signed_in):
    here, there = signed_in("admin", "administrator"), signed_in("admin")
    for old, new, status in (
        ("wrong", "x" * 12, 422),
        (PASSWORD, "short", 422),
        (PASSWORD, "x" * 12, 204),
    ):
        assert here.put("/session/password", json={"old": old, "new": new}).status_code == status
    assert [each.get("/session").status_code for each in (here, there)] == [204, 401]
    assert "only administrator" in here.patch("/users/1", json={"role": "analyst"}).json()["detail"]


def test_users_and_tokens_are_managed_by_command(home, environment, signed_in, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n"))
    administration.make_user(home.folder, "Desk", "viewer")
    administration.alter_user(home.folder, "desk", "analyst", None, False)
    administration.manage_token(home.folder, "job", False, "read", "desk", 30)
    token = capsys.readouterr().out.split()[-1]
    assert ok(signed_in("desk").get("/session/me", **bearing(token)))["user"]["role"] == "analyst"
    administration.list_tokens(home.folder)
    administration.print_audit(home.folder, action="user")
    listed, _, newest, _ = capsys.readouterr().out.splitlines()
    assert listed.startswith("job\tread\tdesk\tuntil")
    assert newest.endswith("command line,,user.changed,desk,from viewer to analyst")
    administration.manage_token(home.folder, "job", False, None, "desk", None)
    administration.list_tokens(home.folder)
    assert capsys.readouterr().out.splitlines()[-1] == listed


def test_the_links_sessions_outlast_a_start_but_not_one_without_a_link(home, stranger):
    with home.database.writing() as session:
        link = credentials.issue_start_token(session)
    stranger.get(f"/sign-in?token={link}", follow_redirects=False)
    for start, status in (
        (credentials.issue_start_token, 200),
        (credentials.withdraw_start_token, 401),
    ):
        with home.database.writing() as session:
            start(session)
        assert stranger.get("/api/v1/users").status_code == status
