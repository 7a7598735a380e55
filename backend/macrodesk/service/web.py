"""What the routes of every feature share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import quote

from fastapi import Depends, Request, Response
from pydantic import BaseModel
from sqlalchemy.orm import Session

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
        made.layout["meta"]["source"] = source
        return made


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
