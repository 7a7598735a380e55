"""Logs as one JSON object a line, with the ids of what was being done."""

import json
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_noted: ContextVar[Mapping[str, object] | None] = ContextVar("noted", default=None)


@contextmanager
def noting(**facts: object) -> Iterator[None]:
    """Every line that is logged meanwhile has these."""
    earlier = _noted.set({**(_noted.get() or {}), **facts})
    try:
        yield
    finally:
        _noted.reset(earlier)


class _Lines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **(_noted.get() or {}),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def start_logging(level: str) -> None:
    """Other libraries are heard from warnings up."""
    handler = logging.StreamHandler(sys.__stderr__)
    handler.setFormatter(_Lines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("macrodesk").setLevel(level.upper())
    logging.captureWarnings(True)
