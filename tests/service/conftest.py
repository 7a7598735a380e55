"""Each test of `home` runs on SQLite, and on PostgreSQL with Redis and a Celery worker."""

import shutil
from concurrent.futures import Future
from contextlib import nullcontext

import pytest
from celery.contrib.testing.worker import start_worker
from fastapi.testclient import TestClient

from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.app import create_app
from macrodesk.service.broker import JOB_TASK, Broker
from macrodesk.service.home import Home
from macrodesk.service.runs.execute import execute_job
from macrodesk.service.settings import Settings
from tests import backends
from tests.service.requests import store_example


class HandWorkedHome(Home):
    """A real database and store. Messages are held back until the test lets them be worked."""

    def __init__(self, folder, settings=None, worker=None):
        super().__init__(folder, settings or Settings())
        self.database.migrate()
        self.sent, self.queues, self._worker = [], {}, worker

    def send_job(self, job_id, queue):
        self.sent.append(job_id)
        self.queues[job_id] = queue

    def work(self, most=1000):
        for _ in range(most):
            if self.sent:
                job_id = self.sent.pop(0)
                self._worker.carry_out(self, job_id) if self._worker else execute_job(self, job_id)

    def set(self, **settings):
        self.settings = self.settings.model_copy(update=settings)


class ThreadWorker:
    """Celery's, on a thread of this process, so that a test's patches reach its jobs."""

    def __init__(self, settings, folder):
        self.settings, self.celery = settings, Broker(settings, folder).celery
        self._asked, self.strays = {}, []

        @self.celery.task(name=JOB_TASK, shared=False)
        def run_job(job_id):
            if job_id not in self._asked:
                self.strays.append(job_id)
                return
            home, ending = self._asked.pop(job_id)
            try:
                ending.set_result(execute_job(home, job_id))
            except Exception as error:
                ending.set_exception(error)

    def carry_out(self, home, job_id):
        self._asked[job_id] = (home, ending := Future())
        home.broker.send(job_id, home.queues[job_id])
        ending.result(timeout=300)


@pytest.fixture(scope="session")
def worker(tmp_path_factory):
    with backends.queue_prefix() as prefix:
        settings = Settings(broker_url=backends.REDIS, queue_prefix=prefix)
        worker = ThreadWorker(settings, tmp_path_factory.mktemp("worker"))
        with start_worker(worker.celery, perform_ping_check=False):
            yield worker


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    home = HandWorkedHome(tmp_path_factory.mktemp("empty"))
    home.database.engine.dispose()
    return home.folder / "macrodesk.db"


@pytest.fixture(scope="session")
def empty_postgres(tmp_path_factory):
    with backends.database() as url:
        home = HandWorkedHome(tmp_path_factory.mktemp("empty"), Settings(database_url=url))
        home.database.engine.dispose()
        yield url


@pytest.fixture(scope="session")
def serving():
    """Gives the application for a home. There is only one, as its routes take long to build."""
    app = create_app(None)

    def serve(home):
        app.state.home = home
        return app

    return serve


@pytest.fixture(params=["sqlite", "postgresql"])
def home(request, tmp_path):
    if request.param == "sqlite":
        shutil.copy(request.getfixturevalue("empty_database"), tmp_path)
        yield (home := HandWorkedHome(tmp_path))
        home.database.engine.dispose()
        return
    worker = request.getfixturevalue("worker")
    with backends.database(like=request.getfixturevalue("empty_postgres")) as url:
        settings = worker.settings.model_copy(update={"database_url": url})
        yield (home := HandWorkedHome(tmp_path, settings, worker))
        home.database.engine.dispose()
    strays, worker.strays = worker.strays, []
    assert strays == [], "something else sent jobs to the queues of the tests' worker"


@pytest.fixture
def environment(home, monkeypatch):
    """So that a command opens the test's home, with queues that no other worker reads."""
    monkeypatch.setenv("MACRODESK_HOME", str(home.folder))
    for name in ("database_url", "broker_url"):
        monkeypatch.setenv(f"MACRODESK_{name.upper()}", getattr(home.settings, name))
    with backends.queue_prefix() if home.settings.broker_url else nullcontext("tests") as prefix:
        monkeypatch.setenv("MACRODESK_QUEUE_PREFIX", prefix)
        yield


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
