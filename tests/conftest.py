import gc
import os

# Before NumPy loads, as the command line does.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from pathlib import Path

import pytest
from hypothesis import settings

from tests import backends

# With this many libraries loaded, collecting at the default rate takes a large share of the time.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

OWN_SERVER = ("test_replication.py", "test_round.py", "test_accounts.py", "test_logic.py")
LONGEST = (
    "browser",
    "tests/browser/test_replication.py",
    "tests/deployment/test_cluster.py",
    "tests/browser/test_round.py",
    "tests/deployment/test_wheel.py",
    "tests/test_docs.py",
    "tests/dsge/test_estimation.py",
    "tests/service/test_embedded.py",
    "tests/validation/test_papers.py",
    "tests/validation/test_evaluation.py",
)


@pytest.fixture(scope="session")
def shared_data():
    """Published series that may not be copied into the project."""
    folder = Path(__file__).parents[2] / "shared/data"
    if not folder.is_dir():
        pytest.skip("the published data is not in ../shared/data")
    return folder


@pytest.fixture
def one_search(monkeypatch):
    """For a test of what follows the mode, on a model whose four searches take long."""
    monkeypatch.setattr("macrodesk.dsge.estimation.SEARCHES", 1)
    monkeypatch.setattr("macrodesk.dsge.estimation._POWERS", ())


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A group stays in one process. Long groups go first, so that the processes end together."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group_of(item)))
        if needs_more_than_python(item):
            item.add_marker(pytest.mark.slow)
    places = {group: place for place, group in enumerate(LONGEST)}
    items.sort(key=lambda item: places.get(group_of(item), len(places)))


def needs_more_than_python(item):
    """A browser, a built package or cluster, or PostgreSQL and Redis."""
    if item.path.parent.name in ("browser", "deployment"):
        return item.path.name not in ("test_logic.py", "test_files.py")
    return hasattr(item, "callspec") and item.callspec.params.get("home") == "postgresql"


def group_of(item):
    """Its file, or all the tests that share the browser's server."""
    shares = item.path.parent.name == "browser" and item.path.name not in OWN_SERVER
    return "browser" if shares else item.nodeid.split("::")[0]


def pytest_sessionfinish():
    backends.dropping.shutdown()


def pytest_addoption(parser):
    parser.addoption(
        "--api-examples", type=int, default=4, help="Schemathesis cases for each route"
    )
