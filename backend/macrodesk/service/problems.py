"""Errors as RFC 9457 problem details."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from starlette.exceptions import HTTPException

from macrodesk.errors import MacrodeskError, ModelError
from macrodesk.files import is_full
from macrodesk.series.published.options import AmbiguityError
from macrodesk.service.lookup import ConflictError, LimitError, NotFoundError
from macrodesk.specification import describe_problems

_POSTGRES_DISK_FULL = "53100"
_STATUSES: dict[type[MacrodeskError], int] = {NotFoundError: 404, ConflictError: 409}

log = logging.getLogger(__name__)


class Problem(BaseModel):
    """`line` and `column` place an error in a model file. For an ambiguous data file, `option`
    is the one to set, and `choices` says what each value would mean."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    line: int | None = None
    column: int | None = None
    option: str | None = None
    choices: dict[str, str] | None = None


PROBLEMS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "An RFC 9457 problem"}
}


def problem(
    status: int, detail: str, headers: Mapping[str, str] | None = None, **more: object
) -> JSONResponse:
    body = {"title": HTTPStatus(status).phrase, "status": status, "detail": detail, **more}
    content = Problem.model_validate(body).model_dump(exclude_none=True)
    return JSONResponse(content, status, headers, media_type="application/problem+json")


def answer_errors_as_problems(app: FastAPI) -> None:
    @app.exception_handler(MacrodeskError)
    def refused(_: Request, error: MacrodeskError) -> JSONResponse:
        if isinstance(error, ModelError):
            return problem(422, str(error), line=error.line, column=error.column)
        if isinstance(error, AmbiguityError):
            return problem(422, str(error), option=error.option, choices=error.choices)
        if isinstance(error, LimitError):
            return problem(429, str(error), {"Retry-After": str(error.seconds)})
        return problem(_STATUSES.get(type(error), 422), str(error))

    @app.exception_handler(RequestValidationError)
    def malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        return problem(422, describe_problems(error.errors()))

    @app.exception_handler(HTTPException)
    def from_http(_: Request, error: HTTPException) -> JSONResponse:
        return problem(error.status_code, error.detail, error.headers)

    @app.exception_handler(OperationalError)
    @app.exception_handler(PoolTimeoutError)
    @app.exception_handler(OSError)
    def unavailable(_: Request, error: Exception) -> JSONResponse:
        log.error("Storage failed a request: %s", error)
        state = getattr(getattr(error, "orig", None), "sqlstate", None)
        if is_full(error) or "disk is full" in str(error) or state == _POSTGRES_DISK_FULL:
            return problem(507, "The server's disk is full, and nothing was stored.")
        part = "store of files" if isinstance(error, OSError) else "database"
        message = f"The {part} is away or busy. Try again shortly."
        return problem(503, message, {"Retry-After": "5"})

    @app.exception_handler(Exception)
    def unforeseen(_: Request, error: Exception) -> JSONResponse:
        return problem(500, "Macrodesk failed on this request. The server's log has the cause.")
