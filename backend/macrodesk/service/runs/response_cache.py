"""A run that has succeeded never changes, so what was said of it once is said again at once."""

from collections.abc import Sequence

from fastapi import Depends, Request, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.service.cache import Cache
from macrodesk.service.home import Home
from macrodesk.service.replays import ReplayError, keep_answer
from macrodesk.service.runs.plan import describe
from macrodesk.service.runs.schemas import RunDetail
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome

_LARGEST_ANSWER = 4_000_000
_answers = Cache[Response](room=64_000_000)
_details = Cache[RunDetail](room=1_000)


async def _from_cache(request: Request, home: CurrentHome) -> None:
    key = home.identity, request.scope["path"], request.scope["query_string"]
    if kept := _answers.get(key):
        raise ReplayError(Response(kept.body, headers=kept.headers))

    def keep(answer: Response) -> None:
        if answer.status_code == 200 and len(answer.body) <= _LARGEST_ANSWER:
            _answers.put(key, answer, len(answer.body) + len(request.scope["query_string"]) + 1_000)

    keep_answer(request, keep)


# For routes that answer 200 only with a finished run's results, and the same for every caller.
CACHED = [Depends(_from_cache)]


def described(home: Home, session: Session, ids: Sequence[int]) -> list[RunDetail]:
    """Those that exist."""
    found = {each: _details.get((home.identity, each)) for each in ids}
    if missing := [each for each, detail in found.items() if detail is None]:
        for run in session.scalars(select(Run).where(Run.id.in_(missing))):
            found[run.id] = detail = describe(run)
            if run.status == "succeeded":
                _details.put((home.identity, run.id), detail)
    return [detail for detail in found.values() if detail]
