"""Keeping a request's answer, and giving it again in place of a later one's work."""

from collections.abc import Callable

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_KEEPER = "keep_answer"


class ReplayError(Exception):
    """Raised by a dependency, so only once the caller has been admitted."""

    def __init__(self, response: Response) -> None:
        self.response = response


def keep_answer(request: Request, keeper: Callable[[Response], None]) -> None:
    """`keeper` gets the whole answer before it is sent, unless an unforeseen failure comes."""
    setattr(request.state, _KEEPER, keeper)


def allow_replays(app: FastAPI) -> None:
    @app.exception_handler(ReplayError)
    async def replay(_: Request, error: ReplayError) -> Response:
        return error.response

    app.add_middleware(_Keeping)


class _Keeping:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state, held = scope.setdefault("state", {}), list[Message]()

        async def hold(message: Message) -> None:
            if _KEEPER not in state:
                return await send(message)
            held.append(message)
            if message["type"] == "http.response.body" and not message.get("more_body"):
                start, *parts = held
                body = b"".join(part["body"] for part in parts)
                whole = Response(body, start["status"], Headers(raw=start["headers"]))
                await run_in_threadpool(state[_KEEPER], whole)
                await whole(scope, receive, send)
            return None

        await self._app(scope, receive, hold)
