"""Finding the jobs that were lost, or never sent. Any number of processes may do so."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from macrodesk.service.home import Home
from macrodesk.service.runs import jobs

_EVERY_SECONDS = 2.0

log = logging.getLogger(__name__)


@contextmanager
def sweeping(home: Home, first: Callable[[], None] = lambda: None) -> Iterator[None]:
    """On a thread. `first` is done before each sweep."""
    stopping = threading.Event()

    def sweep() -> None:
        reachable_since = last = time.monotonic()
        while not stopping.wait(_EVERY_SECONDS):
            try:
                first()
                jobs.send_waiting(home)
                # No worker could beat while the database was away or held, so each gets time to.
                with home.database.writing() as session:
                    session.connection()
                patience = home.settings.lost_seconds / 2
                if time.monotonic() - last > _EVERY_SECONDS + patience:
                    reachable_since = time.monotonic()
                if (last := time.monotonic()) - reachable_since > patience:
                    jobs.requeue_lost(home)
            except Exception as error:
                log.warning("Looking after the jobs failed, and will be tried again: %s", error)
                reachable_since = time.monotonic()

    sweeper = threading.Thread(target=sweep, daemon=True)
    sweeper.start()
    try:
        yield
    finally:
        stopping.set()
        sweeper.join(2 * _EVERY_SECONDS)
