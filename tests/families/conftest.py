from tests.service.conftest import (  # noqa: F401
    api,
    empty_database,
    empty_postgres,
    home,
    serving,
    token,
    worker,
)
