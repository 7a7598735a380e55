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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests stay in one process, and so do all that share the browser's server."""
    for item in items:
        is_browser = item.path.parent.name == "browser"
        item.add_marker(
            pytest.mark.xdist_group("browser" if is_browser else item.nodeid.split("::")[0])
        )
