import pytest

from tests.service.conftest import HandWorkedHome, api, serving, token  # noqa: F401


@pytest.fixture
def home(tmp_path):
    """On SQLite alone: a second Celery worker in this process would stop the service tests' one."""
    yield (home := HandWorkedHome(tmp_path))
    home.database.engine.dispose()
