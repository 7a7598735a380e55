"""What a worker does with a job's id: claim it, keep it alive and in bounds, and record its end."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import NamedTuple, TypeVar

import psutil
from sqlalchemy.exc import OperationalError
from threadpoolctl import threadpool_limits

from macrodesk.errors import InterruptionError, MacrodeskError
from macrodesk.files import is_full
from macrodesk.service.file_stores import StoreAwayError
from macrodesk.service.home import Home
from macrodesk.service.operations.logs import noting
from macrodesk.service.runs import jobs
from macrodesk.service.runs.stages import Work

Answer = TypeVar("Answer")

_HEARTBEAT_SECONDS = 0.5
# So long a job waits for the database or the store of files.
_PATIENCE_SECONDS = 300

log = logging.getLogger(__name__)


class Host(NamedTuple):
    """`abandon` ends this process, for a job past its limits, which may never look up again."""

    abandon: Callable[[], None] = lambda: None
    is_stopping: Callable[[], bool] = lambda: False


def execute_job(home: Home, job_id: int, host: Host | None = None) -> None:
    held = _patiently(lambda: jobs.claim(home, job_id))
    if held is None:
        return
    with noting(run_id=held.run_id, job_id=job_id, stage=held.stage, attempt=held.attempt):
        log.info("Job started")
        heartbeat = _Heartbeat(home, held, host or Host())
        try:
            _work(home, held, heartbeat)
        except OperationalError:
            log.exception("Job left to be found lost, as the database stays away")
        finally:
            heartbeat.stop()


def _work(home: Home, held: jobs.Claim, heartbeat: "_Heartbeat") -> None:
    try:
        with threadpool_limits(1):
            work = _patiently(lambda: Work(home, held.job_id, heartbeat.note))
            outcome = _patiently(work.do)
    except InterruptionError:
        log.info("Job withdrawn")
    except OperationalError:
        raise
    except Exception as error:
        _fail(home, held, _explained(error))
    else:
        if _patiently(lambda: jobs.complete(home, held, outcome)):
            log.info("Job done", extra={"facts": {"seconds": round(heartbeat.seconds, 3)}})
            with suppress(OSError):
                work.checkpoints.discard()


def _explained(error: Exception) -> str:
    if isinstance(error, MacrodeskError):
        return str(error)
    if isinstance(error, StoreAwayError):
        return f"{error}. Resume the run once it is back."
    if is_full(error):
        return f"The disk is full ({error}). Make room, and resume the run."
    log.exception("Job met an unforeseen error")
    return f"{type(error).__name__}: {error}. The server's log has the details."


def _fail(home: Home, held: jobs.Claim, message: str) -> None:
    _patiently(lambda: jobs.fail(home, held, message))
    log.warning("Job failed: %s", message)


def _patiently(step: Callable[[], Answer]) -> Answer:
    """For a step that may be taken again, while the database or the store is briefly away."""
    deadline = None
    while True:
        try:
            return step()
        except (OperationalError, StoreAwayError) as error:
            if deadline is None:
                part = "store of files" if isinstance(error, OSError) else "database"
                log.warning("Job waits for the %s: %s", part, getattr(error, "orig", error))
            deadline = deadline or time.monotonic() + _PATIENCE_SECONDS
            if time.monotonic() > deadline:
                raise
            time.sleep(_HEARTBEAT_SECONDS)


class _Heartbeat:
    """Beats on its own thread, since compiling kernels reports no progress."""

    def __init__(self, home: Home, held: jobs.Claim, host: Host) -> None:
        self._home, self._held, self._host = home, held, host
        self._progress, self._withdrawn, self._began = 0.0, False, time.monotonic()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=[self._beat], daemon=True)
        self._thread.start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def note(self, progress: float) -> None:
        if self._withdrawn:
            raise InterruptionError
        self._progress = progress

    def stop(self) -> None:
        self._finished.set()
        self._thread.join()

    def _beat(self) -> None:
        is_heard = True
        while not self._finished.wait(_HEARTBEAT_SECONDS):
            try:
                if excess := self._excess():
                    self._withdrawn = True
                    _fail(self._home, self._held, excess)
                    return self._host.abandon()
                if self._host.is_stopping() and not self._withdrawn:
                    jobs.hand_back(self._home, self._held)
                if not self._withdrawn:
                    self._withdrawn = not jobs.heartbeat(self._home, self._held, self._progress)
                is_heard = True
            except Exception as error:
                if is_heard:
                    log.warning("Job misses its heartbeats: %s", error)
                is_heard = False
        return None

    def _excess(self) -> str | None:
        settings = self._home.settings
        is_short = self._held.queue == "scenarios"
        seconds = settings.scenario_seconds if is_short else settings.job_seconds
        if self.seconds > seconds:
            return f"It passed the limit of {seconds:,g} seconds for one job. Ask for fewer draws."
        if psutil.Process().memory_info().rss > settings.job_megabytes * 1e6:
            return (
                f"It passed the limit of {settings.job_megabytes:,} MB of memory for one job. Ask "
                "for fewer draws, periods or variables."
            )
        return None
