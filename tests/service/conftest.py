import shutil

import pytest
from fastapi.testclient import TestClient

from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.app import create_app
from macrodesk.service.home import Home
from macrodesk.service.runs.execute import execute_job
from tests.service.requests import store_example


class HandWorkedHome(Home):
    """A real database and store, with the test in the place of the broker and worker."""

    def __init__(self, folder):
        super().__init__(folder)
        self.database.migrate()
        self.sent = []

    def send_job(self, job_id):
        self.sent.append(job_id)

    def work(self, most=1000):
        for _ in range(most):
            if self.sent:
                execute_job(self, self.sent.pop(0))


class HomeOfTheTest:
    """Whichever home the shared application serves at the moment."""

    def __getattr__(self, name):
        return getattr(self.current, name)


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    home = HandWorkedHome(tmp_path_factory.mktemp("empty"))
    home.database.engine.dispose()
    return home.folder / "macrodesk.db"


@pytest.fixture(scope="session")
def serving():
    """Gives the application for a home. There is only one, as its routes take long to build."""
    stand_in = HomeOfTheTest()
    app = create_app(stand_in)

    def serve(home):
        stand_in.current = app.state.home = home
        return app

    return serve


@pytest.fixture
def home(tmp_path, empty_database):
    shutil.copy(empty_database, tmp_path)
    home = HandWorkedHome(tmp_path)
    yield home
    home.database.engine.dispose()


@pytest.fixture
def token(home):
    with home.database.writing() as session:
        return issue_token(session, "tests")


@pytest.fixture
def api(home, token, serving):
    headers = {"Authorization": f"Bearer {token}"}
    with TestClient(serving(home), "http://testserver/api/v1", headers=headers) as client:
        yield client


@pytest.fixture
def estimation_request(api):
    return store_example(api)
