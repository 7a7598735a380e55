"""The FastAPI application: the REST interface, and the frontend beside it."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from macrodesk import __version__
from macrodesk.series.limits import MAX_BYTES
from macrodesk.service.accounts import routes as accounts
from macrodesk.service.datasets import routes as datasets
from macrodesk.service.datasets import value_routes
from macrodesk.service.documentation import serve_documentation
from macrodesk.service.home import Home
from macrodesk.service.idempotency.keys import remember_answers
from macrodesk.service.models import routes as models
from macrodesk.service.overview import routes as overview
from macrodesk.service.problems import PROBLEMS, answer_errors_as_problems, problem
from macrodesk.service.recipes import routes as recipes
from macrodesk.service.regressions import routes as regressions
from macrodesk.service.rounds import routes as rounds
from macrodesk.service.runs import (
    chart_routes,
    check_routes,
    comparison_routes,
    outlook_routes,
    result_routes,
    system_routes,
    validation_routes,
)
from macrodesk.service.runs import routes as runs
from macrodesk.service.scenarios import routes as scenarios
from macrodesk.service.schedules import routes as schedules

_FRONTEND = Path(__file__).parent / "static"
_AREAS = ("data", "recipes", "models", "regressions", "runs", "scenarios", "rounds", "schedules")
_FORM_OVERHEAD = 100_000
_HEADERS = {
    # Plotly styles its charts inline, and exports them through blobs.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'; object-src 'none'; "
    "form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


def create_app(home: Home) -> FastAPI:
    app = FastAPI(title="Macrodesk", version=__version__, docs_url=None, redoc_url=None)
    app.state.home = home
    answer_errors_as_problems(app)
    remember_answers(app, home)
    app.middleware("http")(_guard)
    serve_documentation(app)

    api = APIRouter(
        prefix="/api/v1",
        dependencies=[Depends(accounts.require_credentials)],
        responses=PROBLEMS,
    )
    of_runs = (
        runs,
        result_routes,
        outlook_routes,
        chart_routes,
        check_routes,
        comparison_routes,
        validation_routes,
        system_routes,
    )
    for feature in (
        accounts,
        datasets,
        value_routes,
        recipes,
        models,
        scenarios,
        regressions,
        rounds,
        schedules,
        overview,
        *of_runs,
    ):
        api.include_router(feature.router)
    app.include_router(api)
    app.include_router(accounts.public_router)

    @app.get("/healthz", tags=["health"])
    def check_health() -> dict[str, str]:
        return {"status": "ok"}

    app.mount("/assets", StaticFiles(directory=_FRONTEND / "assets", check_dir=False))
    for page in ("/", *(f"/{area}{rest}" for area in _AREAS for rest in ("", "/{rest:path}"))):
        app.get(page, include_in_schema=False)(_frontend)
    return app


def _frontend() -> Response:
    if not (_FRONTEND / "index.html").exists():
        raise HTTPException(503, "The frontend is not built. Run 'make install'.")
    return FileResponse(_FRONTEND / "index.html", headers={"Cache-Control": "no-cache"})


async def _guard(request: Request, proceed: Callable[[Request], Awaitable[Response]]) -> Response:
    """Bounds a body before any of it is read."""
    response: Response
    if "transfer-encoding" in request.headers:
        response = problem(411, "Send the body with a Content-Length header.")
    elif int(request.headers.get("content-length", 0)) > MAX_BYTES + _FORM_OVERHEAD:
        response = problem(413, f"The limit on a request is {MAX_BYTES // 1_000_000} MB.")
    else:
        response = await proceed(request)
    response.headers.update(_HEADERS)
    return response
