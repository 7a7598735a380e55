"""An estimation as stages of jobs, which the service queues and Python runs in processes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from macrodesk.bayes.metropolis import Chain, Checkpoints, Sampling
from macrodesk.bayes.parallel import in_processes

# What the jobs have left: by name, a set of arrays, numbers and text. `chain_0` and so on are the
# fields of a `Chain`.
Stored = Mapping[str, Mapping[str, Any]]
# Called with the stage's label and the share of it that is done.
Progress = Callable[[str, float], None]


class Stage(NamedTuple):
    """Its `jobs` run side by side. `weight` is roughly its share of the run's time.

    One that `is_quick` takes seconds, and need not wait behind long estimations.
    """

    name: str
    label: str
    jobs: int
    weight: float
    is_quick: bool = False


@dataclass(frozen=True)
class StageJob:
    """`position` counts the stage's jobs from 0, and `stored` is what earlier stages have left."""

    stage: str
    position: int
    sampling: Sampling
    stored: Stored
    on_progress: Callable[[float], None]
    checkpoints: Checkpoints = field(default_factory=Checkpoints)


def run_stages(
    run: Callable[[StageJob], Stored],
    stages: Sequence[Stage],
    sampling: Sampling,
    on_progress: Progress,
    given: Stored | None = None,
    in_parallel: bool = True,
) -> Stored:
    """A stage that is `given` under its own name is skipped."""
    stored = dict(given or {})
    for stage in (stage for stage in stages if stage.name not in (given or {})):
        job = partial(_run_job, run, stage.name, sampling, dict(stored))
        tell = partial(on_progress, stage.label)
        if in_parallel and stage.jobs > 1:
            parts = in_processes(job, stage.jobs, tell)
        else:
            parts = [job(position, tell) for position in range(stage.jobs)]
        for part in parts:
            stored |= part
    return stored


def stored_chains(stored: Stored, count: int) -> list[Chain]:
    return [Chain(**stored[f"chain_{i}"]) for i in range(count)]


def _run_job(
    run: Callable[[StageJob], Stored],
    stage: str,
    sampling: Sampling,
    stored: Stored,
    position: int,
    on_progress: Callable[[float], None],
) -> Stored:
    return run(StageJob(stage, position, sampling, stored, on_progress))
