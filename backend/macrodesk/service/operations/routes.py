import logging
import time
from collections.abc import Callable
from typing import Literal

from fastapi import APIRouter, Depends, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from macrodesk.service.accounts.access import admit
from macrodesk.service.accounts.scopes import METRICS
from macrodesk.service.cache import Cache
from macrodesk.service.home import Home
from macrodesk.service.operations.metrics import metrics_text
from macrodesk.service.operations.presence import DUTIES, hosts_by_duty
from macrodesk.service.operations.store import require_own_store
from macrodesk.service.problems import PROBLEMS
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(tags=["health"], responses=PROBLEMS)

# Anyone may ask, so an answer stands for a second.
_recent = Cache[dict[str, bool]](room=1)

log = logging.getLogger(__name__)


class Readiness(BaseModel):
    """While it is `degraded` it serves results and accepts jobs, which wait."""

    status: Literal["ready", "degraded", "unready"]
    parts: dict[str, bool]


@router.get("/healthz")
async def check_health() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/readyz", responses={503: {"model": Readiness}})
def check_readiness(home: CurrentHome, response: Response) -> Readiness:
    """Answers 503 without the database or the store of files."""
    key = home.identity, int(time.monotonic())
    parts = _recent.get(key) or _recent.put(key, _parts(home))
    if not (parts["database"] and parts["artifacts"]):
        response.status_code = 503
        return Readiness(status="unready", parts=parts)
    return Readiness(status="ready" if all(parts.values()) else "degraded", parts=parts)


@router.get(
    "/metrics", response_class=Response, dependencies=[Depends(admit)], openapi_extra=METRICS
)
def get_metrics(session: Reading) -> Response:
    return Response(metrics_text(session), media_type=CONTENT_TYPE_LATEST)


def _parts(home: Home) -> dict[str, bool]:
    alive = dict.fromkeys(DUTIES, 0)

    def look_at_database() -> None:
        home.database.require_current()
        with home.database.reading() as session:
            alive.update(hosts_by_duty(session))

    checks = {"database": look_at_database, "artifacts": lambda: require_own_store(home)}
    checks["broker"] = home.broker.require_reachable
    parts = {name: _passes(name, check) for name, check in checks.items()}
    return parts | {duty: count > 0 for duty, count in alive.items()}


def _passes(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except Exception as error:
        log.warning("The %s is not ready: %s", name, error)
        return False
    return True
