import httpx
import pytest
from fastapi.testclient import TestClient

from macrodesk.service.accounts import users
from tests.directory import Directory, key


@pytest.fixture
def directory(home):
    with Directory() as directory:
        home.set(**directory.settings("http://testserver"))
        yield directory


@pytest.fixture
def browser(home, serving):
    return TestClient(serving(home), follow_redirects=False)


def way_back(browser, then="/rounds?page=2"):
    there = browser.get("/sign-in/directory", params={"then": then}).headers["location"]
    return httpx.get(there, trust_env=False).headers["location"]


def sign_in(browser, **options):
    return browser.get(way_back(browser, **options)).headers["location"]


def test_the_groups_decide_the_role_at_each_sign_in(directory, browser):
    assert sign_in(browser) == "/rounds?page=2"
    user = browser.get("/api/v1/session/me").json()["user"]
    assert (user["name"], user["role"], user["from_directory"]) == ("desk.analyst", "analyst", True)
    directory.claims["groups"] = "committee"
    assert sign_in(browser, then="//elsewhere.example") == "/"
    assert browser.get("/api/v1/runs").status_code == 403
    directory.claims["groups"] = []
    assert sign_in(browser) == "/?sign-in=no-role"
    assert browser.get("/api/v1/rounds").status_code == 401


def test_a_token_that_is_not_for_this_sign_in_is_refused(directory, browser):
    good = directory.claims
    for wrong in (
        {"aud": "other"},
        {"iss": "other"},
        {"nonce": "old"},
        {"exp": 1},
        {"azp": "other"},
    ):
        directory.claims = good | wrong
        assert sign_in(browser) == "/?sign-in=directory", wrong
    directory.claims = good
    for directory.signing in ((key("another"), "RS256"), (None, "none"), ("x" * 40, "HS256")):
        assert sign_in(browser) == "/?sign-in=directory"
    assert browser.get("/api/v1/session").status_code == 401


def test_only_the_browser_that_set_out_can_come_back(directory, browser):
    first = way_back(browser)
    way_back(browser)
    assert browser.get(first).headers["location"] == "/?sign-in=directory"
    assert browser.get(first).headers["location"] == "/?sign-in=directory"


def test_a_name_in_the_directory_does_not_take_over_an_account(directory, browser, home):
    users.add_user(
        home, users.NewUser(name="desk.analyst", role="administrator", password="x" * 12)
    )
    assert sign_in(browser) == "/?sign-in=name-taken"
