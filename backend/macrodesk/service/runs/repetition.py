"""Running a record again, and holding the numbers to the first run's."""

import json
import math
from collections.abc import Iterator

from pydantic import BaseModel

from macrodesk import __version__
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, NotFoundError, find
from macrodesk.service.runs import jobs
from macrodesk.service.runs.admission import require_few_enough_draws
from macrodesk.service.runs.plan import queue_next_stage
from macrodesk.service.runs.submit import store_run
from macrodesk.service.runs.tables import Join, Run

_TOLERANCE = 1e-9


class Repetition(BaseModel):
    """Each difference is relative to the number's size, or to 1 if that is more. It is None where
    a number is missing. Results that only a later release gives are not compared."""

    original_id: int
    original_package_version: str
    package_version: str
    numbers: int
    largest_difference: float | None
    place: str | None
    is_same: bool


def repeat_run(home: Home, run_id: int) -> int:
    with home.database.writing() as session:
        first = find(session, Run, run_id)
        run = Run(
            kind=first.kind,
            model_version_id=first.model_version_id,
            vintage_id=first.vintage_id,
            joins=[Join(name=each.name, vintage_id=each.vintage_id) for each in first.joins],
            estimation_id=first.estimation_id,
            converged=first.converged if first.estimation_id else None,
            settings=first.settings,
            package_version=__version__,
            repeat_of=first.id,
        )
        require_few_enough_draws(home, run)
        queue_next_stage(run)
        store_run(home, session, run)
    jobs.send_waiting(home)
    return run.id


def repetition_of(home: Home, run_id: int) -> Repetition:
    with home.database.reading() as session:
        run = find(session, Run, run_id)
        if run.repeat_of is None:
            raise NotFoundError(f"Run {run_id} repeats no other run.")
        first = find(session, Run, run.repeat_of)
    for each in (each for each in (first, run) if each.status != "succeeded"):
        raise ConflictError(f"Run {each.id} has no results, as it is {each.status}.")
    found: list[tuple[float, str]] = []
    for name, key in first.artifacts.items():
        # Arrays of draws show in the results that are made of them.
        if (content := home.artifacts.get(key)).startswith(b"{"):
            again = home.artifacts.get(run.artifacts[name]) if name in run.artifacts else "null"
            found += _differences(json.loads(content), json.loads(again), name)
    largest, place = max(found, default=(0.0, ""))
    return Repetition(
        original_id=first.id,
        original_package_version=first.package_version,
        package_version=run.package_version,
        numbers=len(found),
        largest_difference=largest if math.isfinite(largest) else None,
        place=place if largest else None,
        is_same=largest <= _TOLERANCE,
    )


def _differences(first: object, again: object, place: str) -> Iterator[tuple[float, str]]:
    if isinstance(first, dict):
        for key, value in first.items():
            other = again.get(key) if isinstance(again, dict) else None
            yield from _differences(value, other, f"{place}.{key}")
    elif isinstance(first, list):
        others = (
            again if isinstance(again, list) and len(again) == len(first) else [None] * len(first)
        )
        for value, other in zip(first, others, strict=True):
            yield from _differences(value, other, place)
    elif isinstance(first, int | float):
        is_number = isinstance(again, int | float)
        yield (abs(first - again) / max(abs(first), 1) if is_number else math.inf), place  # type: ignore[operator]
