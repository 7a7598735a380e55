"""The worker of embedded mode: `python -m macrodesk_worker PROCESSES`."""

import os
import signal
import sys
import threading

from macrodesk_worker.app import app


def _end_with_server() -> None:
    """The server holds our input open, so it closes however the server ends."""
    while os.read(0, 1024):
        pass
    os.killpg(os.getpid(), signal.SIGKILL)


threading.Thread(target=_end_with_server, daemon=True).start()
app.Worker(
    concurrency=int(sys.argv[1]),
    loglevel="WARNING",
    quiet=True,
    without_gossip=True,
    without_mingle=True,
    without_heartbeat=True,
    optimization="fair",
).start()
