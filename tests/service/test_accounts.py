import re
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient

from macrodesk.service.accounts import credentials


@pytest.fixture
def stranger(home, serving):
    return TestClient(serving(home))


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_every_api_route_needs_credentials(stranger, headers):
    paths = stranger.get("/openapi.json").json()["paths"]
    assert len(paths) > 20
    for path, methods in paths.items():
        for method in methods:
            answer = stranger.request(method, re.sub(r"\{\w+\}", "1", path), headers=headers)
            assert answer.status_code == (200 if path == "/healthz" else 401), path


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
    later = credentials.now() + credentials.SESSION_LIFE + timedelta(minutes=1)
    monkeypatch.setattr(credentials, "now", lambda: later)
    assert stranger.get("/api/v1/runs").status_code == 401


def test_tokens_are_stored_hashed_and_can_be_revoked(api, home, token):
    assert all(token.encode() not in path.read_bytes() for path in home.folder.glob("*.db*"))
    with home.database.writing() as session:
        credentials.revoke_token(session, "tests")
    assert api.get("/runs").status_code == 401
