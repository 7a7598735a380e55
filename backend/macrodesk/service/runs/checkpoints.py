"""A chain's state on disk, so that a cancelled or lost job goes on from where it was."""

import logging
import time
from collections.abc import Callable, Mapping
from typing import Any

from macrodesk.bayes.metropolis import Checkpoints
from macrodesk.service.artifacts import pack_arrays, unpack_fields
from macrodesk.service.home import Home
from macrodesk.service.runs.tables import Job

log = logging.getLogger(__name__)


class StoredCheckpoints(Checkpoints):
    """A worker that was given up for lost may still write one, but only of the same chain."""

    def __init__(self, home: Home, job: Job) -> None:
        # A restored backup gives out ids again, so the name has the job's time too.
        self._store, self._name = home.artifacts, f"{job.id}-{job.created_at:%Y%m%d%H%M%S%f}"
        self._last, self._every = time.monotonic(), home.settings.checkpoint_seconds

    def load(self) -> Mapping[str, Any] | None:
        content = self._store.get_checkpoint(self._name)
        if content:
            log.info("Job goes on from its checkpoint")
        return unpack_fields(content) if content else None

    def offer(self, state: Callable[[], Mapping[str, Any]]) -> None:
        if time.monotonic() - self._last >= self._every:
            try:
                self._store.put_checkpoint(self._name, pack_arrays(state()))
            except OSError as error:
                log.warning("Job goes on without a checkpoint: %s", error)
            self._last = time.monotonic()

    def discard(self) -> None:
        self._store.discard_checkpoint(self._name)
