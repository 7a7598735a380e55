"""Errors that a user can act on. Any other exception that escapes is a bug."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class MacrodeskError(Exception):
    """Base of every error whose message is written for the user."""


class ModelError(MacrodeskError):
    """A model file is wrong, or uses something unsupported."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class DataError(MacrodeskError):
    """A data file or recipe is wrong, or does not fit the model."""


class DataWarning(UserWarning):
    """A file was read, but something in it should be checked."""


class SolutionError(MacrodeskError):
    """The model has no steady state, stable solution or likelihood at these parameters."""


class NoSteadyStateError(SolutionError):
    """The formulas give no steady state, or the search finds none."""


class ExplosiveError(SolutionError):
    """No solution is stable."""


class IndeterminateError(SolutionError):
    """Many solutions are stable."""


class EstimationError(MacrodeskError):
    """An estimation cannot start or go on."""


class ScenarioError(MacrodeskError):
    """A scenario's conditions cannot be met."""


class InterruptionError(Exception):
    """Raised by a progress callback, to stop the work that reports to it."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the closest known name, or nothing."""
    close = get_close_matches(name, list(known), n=1, cutoff=0.7)
    return f" Did you mean '{close[0]}'?" if close else ""


def listed(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
