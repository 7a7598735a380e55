"""A chain's state on disk, so that a cancelled or lost job goes on from where it was."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from macrodesk.bayes.metropolis import Checkpoints
from macrodesk.service.artifacts import ArtifactStore, pack_arrays, unpack_fields
from macrodesk.service.runs.tables import Job

EVERY_SECONDS = 4.0


class StoredCheckpoints(Checkpoints):
    """A worker that was given up for lost may still write one, but only of the same chain."""

    def __init__(self, store: ArtifactStore, job: Job) -> None:
        # A restored backup gives out ids again, so the name has the job's time too.
        self._store, self._name = store, f"{job.id}-{job.created_at:%Y%m%d%H%M%S%f}"
        self._last = time.monotonic()

    def load(self) -> Mapping[str, Any] | None:
        content = self._store.get_checkpoint(self._name)
        return unpack_fields(content) if content else None

    def offer(self, state: Callable[[], Mapping[str, Any]]) -> None:
        if time.monotonic() - self._last >= EVERY_SECONDS:
            self._store.put_checkpoint(self._name, pack_arrays(state()))
            self._last = time.monotonic()

    def discard(self) -> None:
        self._store.discard_checkpoint(self._name)
