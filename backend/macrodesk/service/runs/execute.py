"""What a worker does with a job's id: claim it, keep it alive, and record how it ended."""

import logging
import threading

from threadpoolctl import threadpool_limits

from macrodesk.errors import InterruptionError, MacrodeskError
from macrodesk.service.home import Home
from macrodesk.service.runs import jobs
from macrodesk.service.runs.stages import Work

_HEARTBEAT_SECONDS = 0.5

log = logging.getLogger(__name__)


def execute_job(home: Home, job_id: int) -> None:
    held = jobs.claim(home, job_id)
    if held is None:
        return
    pulse = _Pulse(home, held)
    pulse.start()
    try:
        with threadpool_limits(1):
            work = Work(home, job_id, pulse.note)
            outcome = work.do()
        jobs.complete(home, held, outcome)
        work.checkpoints.discard()
    except InterruptionError:
        pass
    except MacrodeskError as error:
        jobs.fail(home, held, str(error))
    except Exception as error:
        log.exception("Job %d failed.", job_id)
        jobs.fail(home, held, f"{type(error).__name__}: {error}. The server's log has the details.")
    finally:
        pulse.stop()


class _Pulse(threading.Thread):
    """Beats on its own thread, since compiling kernels reports no progress."""

    def __init__(self, home: Home, held: jobs.Claim) -> None:
        super().__init__(daemon=True)
        self._home, self._held = home, held
        self._progress, self._withdrawn = 0.0, False
        self._finished = threading.Event()

    def note(self, progress: float) -> None:
        if self._withdrawn:
            raise InterruptionError
        self._progress = progress

    def run(self) -> None:
        while not self._withdrawn and not self._finished.wait(_HEARTBEAT_SECONDS):
            try:
                self._withdrawn = not jobs.heartbeat(self._home, self._held, self._progress)
            except Exception:
                log.exception("Job %d missed a heartbeat.", self._held.job_id)

    def stop(self) -> None:
        self._finished.set()
        self.join()
