"""The Celery application of the installation that the environment describes."""

import mmap
import os
import warnings
from pathlib import Path
from typing import Any

from celery import signals

from macrodesk.service.broker import JOB_TASK, Queue
from macrodesk.service.home import HOME_VARIABLE, Home
from macrodesk.service.operations import presence
from macrodesk.service.operations.logs import start_logging
from macrodesk.service.runs.execute import Host, execute_job

# Where they share cores, pages go before scenarios, and scenarios before chains.
_NICENESS = {"scenarios": 4, "estimations": 10}

home = Home(Path(os.environ.get(HOME_VARIABLE, "~/.macrodesk")))
app = home.celery
# One byte that the forked processes share.
_stopping = mmap.mmap(-1, 1)


def run_job(job_id: int) -> None:
    execute_job(home, job_id, Host(lambda: os._exit(1), lambda: bool(_stopping[0])))


app.task(name=JOB_TASK)(run_job)


@signals.worker_process_init.connect  # type: ignore[untyped-decorator]
def _leave_the_parents_connections(**_: Any) -> None:
    home.database.engine.dispose(close=False)


@signals.worker_shutting_down.connect  # type: ignore[untyped-decorator]
def _tell_the_jobs(**_: Any) -> None:
    _stopping[0] = 1


def work(queue: Queue, processes: int, log_level: str) -> int:
    """Until it is stopped, and then gives the status to exit with."""

    def announce() -> None:
        presence.announce(home, queue)

    def begin_announcing(sender: Any, **_: Any) -> None:
        announce()
        sender.timer.call_repeatedly(presence.EVERY_SECONDS, announce)

    # Its advice is of an option that Macrodesk's commands do not have.
    warnings.filterwarnings("ignore", "You're running the worker with superuser")
    os.nice(_NICENESS[queue])
    start_logging(home.settings.log_level or log_level)
    # With a receiver, Celery leaves the logs as they are.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(begin_announcing, weak=False)
    worker = app.Worker(
        hostname=f"{queue}-{os.getpid()}@%h",
        queues=[home.broker.name_of(queue)],
        concurrency=processes,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        optimization="fair",
    )
    worker.start()
    return int(worker.exitcode or 0)
