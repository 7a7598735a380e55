"""Chains and other numbered jobs at once, each in a process, for use outside the service."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from macrodesk.bayes.metropolis import Chain, Sampling, run_chain
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.space import LogDensity, Space
from macrodesk.errors import EstimationError

Made = TypeVar("Made")
# Takes its number, and what to tell of its progress.
Job = Callable[[int, Callable[[float], None]], Made]

# Shared memory: each chain's progress, and last a flag that asks them all to stop.
_board: Any = None


def run_chains(
    density: LogDensity,
    space: Space,
    mode: Mode,
    sampling: Sampling,
    on_progress: Callable[[float], None] = lambda _: None,
) -> list[Chain]:
    job = partial(run_chain, density, space, mode, sampling)
    return in_processes(job, sampling.chains, on_progress)


def in_processes(job: Job[Made], count: int, on_progress: Callable[[float], None]) -> list[Made]:
    with started(job, count) as results:
        return results(on_progress)


@contextmanager
def started(
    job: Job[Made], count: int, niceness: int = 0
) -> Iterator[Callable[[Callable[[float], None]], list[Made]]]:
    """Gives the function that waits for the jobs. With `niceness`, they yield to other work."""
    # Forking keeps the loaded kernels, and a user's script needs no __main__ guard.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    board = context.RawArray("d", count + 1)
    processes = max(min(count, os.cpu_count() or 1), 1)

    def results(on_progress: Callable[[float], None]) -> list[Made]:
        while wait(futures, timeout=0.2).not_done:
            on_progress(sum(board) / count)
        return [future.result() for future in futures]

    with ProcessPoolExecutor(processes, context, _join, (board, niceness)) as pool:
        try:
            futures = [pool.submit(_run, job, index) for index in range(count)]
            yield results
        except BrokenExecutor:
            raise EstimationError("A process was killed. Is memory short?") from None
        finally:
            board[-1] = 1


def _join(board: Any, niceness: int) -> None:
    global _board
    _board = board
    os.nice(niceness)
    # Once for all the process's jobs, since finding the libraries takes longer than a short job.
    threadpool_limits(1)
    # The parent handles Ctrl-C, and stops the chains through the board.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(job: Job[Made], index: int) -> Made:
    parent = os.getppid()

    def note(share: float) -> None:
        if _board[-1] or os.getppid() != parent:
            os._exit(1)
        _board[index] = share

    note(0.0)
    made = job(index, note)
    note(1.0)
    return made
