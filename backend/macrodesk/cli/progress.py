"""What the long commands share."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from macrodesk.errors import MacrodeskError


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Takes a stage's name and the share of it that is done. It shows only in a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Starting", total=1)
        yield lambda stage, share: progress.update(bar, description=stage, completed=share)


def require_writable(out: Path) -> None:
    """Found out now, not after minutes of sampling."""
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise MacrodeskError(f"Cannot write to {out}: {nearest} is not a writable folder.")
