"""`python -m macrodesk_worker PROCESSES` is embedded mode's pair of workers, one for each queue.

With a queue's name after it, it is that queue's worker alone.
"""

import os
import signal
import sys
import threading
from typing import cast

from macrodesk.service.broker import Queue
from macrodesk_worker.app import work


def _end_all() -> None:
    os.killpg(0, signal.SIGKILL)


def _end_with_server() -> None:
    """The server holds our input open, so it closes however the server ends."""
    while os.read(0, 1024):
        pass
    _end_all()


def _work_for_server(processes: int) -> None:
    """Forked, so that both share what is loaded. If either ends, the server starts both anew."""
    shares: dict[Queue, int] = {"estimations": processes, "scenarios": max(1, processes // 2)}
    for queue, count in shares.items():
        if os.fork() == 0:
            threading.Thread(target=_end_with_server, daemon=True).start()
            sys.exit(work(queue, count, "warning"))
    os.wait()
    _end_all()


if len(sys.argv) > 2:
    sys.exit(work(cast(Queue, sys.argv[2]), int(sys.argv[1]), "info"))
_work_for_server(int(sys.argv[1]))
