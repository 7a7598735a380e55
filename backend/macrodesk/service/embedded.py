"""Embedded mode: one process serves the API and looks after Celery's worker and beat."""

import fcntl
import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from celery.beat import Service

from macrodesk.errors import MacrodeskError
from macrodesk.service.home import HOME_VARIABLE, Home
from macrodesk.service.runs import jobs
from macrodesk.service.runs.lost_jobs import sweeping

log = logging.getLogger(__name__)


@contextmanager
def sole_server(home: Home) -> Iterator[None]:
    """A second server would take the first one's running jobs for abandoned."""
    home.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (home.folder / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise MacrodeskError(
                f"Macrodesk is already serving {home.folder}. Stop it, or choose another --home."
            ) from None
        yield


@contextmanager
def supervised_worker(home: Home, processes: int) -> Iterator[None]:
    """Restarts the worker if it dies, and sends again the jobs that were lost with it."""
    # With a broker of its own, no other worker can have its jobs.
    if is_alone := home.broker.is_embedded:
        home.broker.reset()
        jobs.requeue_all(home)
    worker = _start_worker(home, processes)

    def revive() -> None:
        nonlocal worker
        if worker.poll() is not None:
            log.error("The worker exited with status %d, and is restarted.", worker.returncode)
            _stop_worker(worker)
            worker = _start_worker(home, processes)
            jobs.requeue_lost(home, every_worker_is_gone=is_alone)

    try:
        with sweeping(home, revive):
            yield
    finally:
        _stop_worker(worker)


@contextmanager
def running_beat(home: Home) -> Iterator[None]:
    """On a thread, which is not waited for: whatever it leaves undone is done at the next start."""
    beat = Service(home.celery, scheduler_cls=home.celery.conf.beat_scheduler)
    threading.Thread(target=beat.start, daemon=True).start()
    try:
        yield
    finally:
        beat.stop()


def _start_worker(home: Home, processes: int) -> subprocess.Popen[bytes]:
    """In a process group of its own, which ends when the pipe to its input closes."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "macrodesk_worker", str(processes)],
        env=os.environ | {HOME_VARIABLE: str(home.folder)},
        stdin=subprocess.PIPE,
        # Not a session of its own: Linux shares the cores evenly among those, whatever `nice` says.
        process_group=0,
    )


def _stop_worker(worker: subprocess.Popen[bytes]) -> None:
    # No job needs a gentle stop: whatever is unfinished runs again at the next start.
    with suppress(ProcessLookupError):
        os.killpg(worker.pid, signal.SIGKILL)
    worker.wait()
    if worker.stdin:
        worker.stdin.close()
