"""What the routes of every feature share."""

from collections.abc import AsyncIterator
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import quote

from anyio import CancelScope, Semaphore
from anyio.lowlevel import RunVar
from fastapi import Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel
from sqlalchemy.orm import Session

from macrodesk.charts.style import plain
from macrodesk.service.database import MOST_READERS
from macrodesk.service.home import Home

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Figure(BaseModel):
    """As plotly.js draws it."""

    data: list[dict[str, Any]]
    layout: dict[str, Any]

    @classmethod
    def of(cls, figure: "go.Figure", source: str = "") -> "Figure":
        """`source` names the model and data behind it, and goes into the layout's `meta`."""
        made = cls.model_validate_json(figure.to_json())
        made.layout["meta"]["source"] = plain(source)
        return made


After = Annotated[
    int | None,
    Query(ge=0, description="The version that you began from, or 0. If outdated, it answers 409."),
]

_seats: RunVar[Semaphore] = RunVar("seats")


async def _home(request: Request) -> Home:
    home: Home = request.app.state.home
    return home


CurrentHome = Annotated[Home, Depends(_home)]


async def _reading(home: CurrentHome) -> AsyncIterator[Session]:
    """Requests wait for a seat here, where that holds no thread. Waiting in the pool, they could
    take every thread from those that have a connection to give back."""
    if (seats := _seats.get(None)) is None:
        _seats.set(seats := Semaphore(MOST_READERS))
    async with seats:
        session = Session(home.database.engine)
        try:
            yield session
        finally:
            with CancelScope(shield=True):
                await run_in_threadpool(session.close)


# It closes before the answer is sent, so a slow client or a stream holds no connection.
Reading = Annotated[Session, Depends(_reading, scope="function")]


def download(content: bytes, file_name: str, media_type: str = "text/csv") -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})
