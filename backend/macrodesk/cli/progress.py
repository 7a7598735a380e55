"""What the long commands share."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from macrodesk.charts.document import Section
from macrodesk.cli.messages import warn
from macrodesk.errors import MacrodeskError, listed
from macrodesk.reports.folder import write_sections


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Takes a stage's name and the share of it that is done. It shows only in a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Starting", total=1)
        yield lambda stage, share: progress.update(bar, description=stage, completed=share)


def warn_of(sections: Sequence[Section]) -> None:
    """Each once, though a scenario's stand in its own section and, by its title, in another."""
    every = [(section.title, warning) for section in sections for warning in section.warnings]
    told = {warning for _, warning in every}
    warn(dict.fromkeys(warning for title, warning in every if f"{title}: {warning}" not in told))


def write_report(
    out: Path,
    title: str,
    subtitle: str,
    sections: Sequence[Section],
    warnings: Sequence[str],
    simulated: bool,
) -> None:
    if stale := write_sections(out, title, subtitle, sections, warnings, simulated):
        warn([f"{out} also holds files of an earlier run: {listed(stale)}."])
    warn(["The data is simulated."] * simulated)
    print(f"Wrote report.html and the tables to {out}")


def require_writable(out: Path) -> None:
    """Found out now, not after minutes of sampling."""
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise MacrodeskError(f"Cannot write to {out}: {nearest} is not a writable folder.")
