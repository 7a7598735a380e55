"""Celery beat's scheduler. It keeps no state of its own, so any number of them may run."""

import logging
import math
import time
from typing import Any

from celery.beat import Scheduler

from macrodesk.service.operations import presence
from macrodesk.service.schedules.firing import advance
from macrodesk.service.schedules.webhooks import call_due

_TICK_SECONDS = 1.0

log = logging.getLogger(__name__)


class DatabaseScheduler(Scheduler):  # type: ignore[misc]
    """It fires and calls in beat's own process, so neither waits behind a worker's long chain."""

    _announced = -math.inf

    def setup_schedule(self) -> None:
        """The database has the schedules, and Celery's own entries are not wanted."""

    def tick(self, *_: Any, **__: Any) -> float:
        if time.monotonic() - self._announced > presence.EVERY_SECONDS:
            self._announced = time.monotonic()
            presence.announce(self.app.home, presence.SCHEDULER)
        for step in (advance, call_due):
            try:
                step(self.app.home)
            except Exception:
                log.exception("A pass of the scheduler failed, and will be tried again.")
        return _TICK_SECONDS
