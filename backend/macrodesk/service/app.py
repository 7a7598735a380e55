"""The FastAPI application: the REST interface, and the frontend beside it."""

from pathlib import Path

from fastapi import Depends, FastAPI, HTTPException, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from macrodesk import __version__
from macrodesk.service.accounts import routes as accounts
from macrodesk.service.accounts import sign_in
from macrodesk.service.accounts.access import admit
from macrodesk.service.audit import routes as audit
from macrodesk.service.countries import routes as countries
from macrodesk.service.datasets import routes as datasets
from macrodesk.service.datasets import value_routes
from macrodesk.service.documentation import serve_documentation
from macrodesk.service.families import routes as families
from macrodesk.service.guard import Guard
from macrodesk.service.help import router as manual
from macrodesk.service.home import Home
from macrodesk.service.models import routes as models
from macrodesk.service.nowcasts import routes as nowcasts
from macrodesk.service.operations import routes as operations
from macrodesk.service.overview import routes as overview
from macrodesk.service.packs import routes as packs
from macrodesk.service.problems import PROBLEMS, answer_errors_as_problems
from macrodesk.service.recipes import routes as recipes
from macrodesk.service.regressions import routes as regressions
from macrodesk.service.replays import allow_replays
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
from macrodesk.service.runs.response_cache import CACHED
from macrodesk.service.scenarios import routes as scenarios
from macrodesk.service.schedules import routes as schedules

_FRONTEND = Path(__file__).parent / "static"
_AREAS = (
    "data",
    "countries",
    "recipes",
    "models",
    "regressions",
    "runs",
    "scenarios",
    "rounds",
    "schedules",
    "account",
    "administration",
)
_FEATURES = (
    accounts,
    audit,
    datasets,
    value_routes,
    nowcasts,
    packs,
    countries,
    recipes,
    families,
    models,
    scenarios,
    regressions,
    rounds,
    schedules,
    overview,
    runs,
    check_routes,
)
_RESULTS = (
    result_routes,
    outlook_routes,
    chart_routes,
    comparison_routes,
    validation_routes,
    system_routes,
)


def create_app(home: Home) -> FastAPI:
    app = FastAPI(title="Macrodesk", version=__version__, docs_url=None, redoc_url=None)
    app.state.home = home
    answer_errors_as_problems(app)
    allow_replays(app)
    app.add_middleware(Guard)
    serve_documentation(app)

    # Each straight into the application: every level of routers matches a request once more.
    for feature in (*_FEATURES, *_RESULTS):
        first = [Depends(admit), *CACHED * (feature in _RESULTS)]
        app.include_router(feature.router, prefix="/api/v1", dependencies=first, responses=PROBLEMS)
    for router in (sign_in.router, operations.router, manual):
        app.include_router(router)

    app.mount("/assets", StaticFiles(directory=_FRONTEND / "assets", check_dir=False))
    for page in ("/", *(f"/{area}{rest}" for area in _AREAS for rest in ("", "/{rest:path}"))):
        app.get(page, include_in_schema=False)(_frontend)
    return app


def _frontend() -> Response:
    if not (_FRONTEND / "index.html").exists():
        raise HTTPException(503, "The frontend is not built. Run 'make install'.")
    return FileResponse(_FRONTEND / "index.html", headers={"Cache-Control": "no-cache"})
