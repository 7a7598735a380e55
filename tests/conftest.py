import os

# Before NumPy loads, as the command line does.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
    """A file's tests stay in one process, and so do all that share the browser's server."""
    for item in items:
        file = item.nodeid.split("::")[0]
        shares = item.path.parent.name == "browser" and item.path.name != "test_replication.py"
        item.add_marker(pytest.mark.xdist_group("browser" if shares else file))


def pytest_addoption(parser):
    parser.addoption(
        "--api-examples", type=int, default=4, help="Schemathesis cases for each route"
    )
