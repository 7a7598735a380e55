"""Lists in pages. `X-Total-Count` counts all that match, and `Link` names the next page."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Query, Request, Response
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from macrodesk.service.lookup import LARGEST_ID

Item = TypeVar("Item")
Offset = Annotated[int, Query(ge=0, le=LARGEST_ID)]


class Page:
    def __init__(
        self, request: Request, response: Response, limit: int | None, offset: int
    ) -> None:
        self._request, self._response, self._limit, self._offset = request, response, limit, offset

    def of(self, session: Session, query: Select[Any]) -> Sequence[Any]:
        rows = session.scalars(query.limit(self._limit).offset(self._offset)).all()
        total = self._offset + len(rows)
        # A page that is neither full nor past the end tells the total by itself.
        if len(rows) == self._limit or (self._offset and not rows):
            counted = select(func.count()).select_from(query.order_by(None).subquery())
            total = session.scalar(counted) or 0
        self._note(total)
        return rows

    def of_list(self, items: list[Item]) -> list[Item]:
        self._note(len(items))
        return items[self._offset :][: self._limit]

    def _note(self, total: int) -> None:
        self._response.headers["X-Total-Count"] = str(total)
        if self._limit and self._offset + self._limit < total:
            url = self._request.url.include_query_params(offset=self._offset + self._limit)
            self._response.headers["Link"] = f'<{url.path}?{url.query}>; rel="next"'


async def _paged(
    request: Request,
    response: Response,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    offset: Offset = 0,
) -> Page:
    return Page(request, response, limit, offset)


async def _whole_by_default(
    request: Request,
    response: Response,
    limit: Annotated[int | None, Query(ge=1, le=200)] = None,
    offset: Offset = 0,
) -> Page:
    return Page(request, response, limit, offset)


Paged = Annotated[Page, Depends(_paged)]
WholeByDefault = Annotated[Page, Depends(_whole_by_default)]
