"""What the routes of every feature share."""

from collections.abc import Iterator
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session

from macrodesk.service.home import Home


def _home(request: Request) -> Home:
    home: Home = request.app.state.home
    return home


CurrentHome = Annotated[Home, Depends(_home)]


def _reading(home: CurrentHome) -> Iterator[Session]:
    with home.database.reading() as session:
        yield session


Reading = Annotated[Session, Depends(_reading)]


def download(content: bytes, file_name: str, media_type: str = "text/csv") -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})
