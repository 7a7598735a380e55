"""The limits that a run must keep to before it is queued."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.service.audit.log import actor
from macrodesk.service.home import Home
from macrodesk.service.lookup import LimitError
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import OPEN_STATUSES, Run

_RETRY_SECONDS = 30


def require_few_enough_draws(home: Home, run: Run) -> None:
    settings, most = RunSettings.model_validate(run.settings), home.settings.most_draws
    sampling, is_sampled = settings.sampling, settings.family.sampling != "none"
    own = sampling.particles * sampling.chains if sampling.method == "smc" else sampling.draws
    asked = {
        "estimation": max(own * is_sampled, settings.forecast.draws),
        "forecast": settings.forecast.draws,
        "evaluation": settings.evaluation.draws if settings.evaluation else 0,
        "simulation": settings.simulation.replications if settings.simulation else 0,
    }.get(run.kind, 0)
    if asked > most:
        raise MacrodeskError(f"This asks for {asked:,} draws, and the limit here is {most:,}.")


def require_room_in_queue(home: Home, session: Session, starter: str) -> None:
    mine = select(func.count(Run.id)).filter_by(started_by=starter)
    most = home.settings.most_queued
    if (session.scalar(mine.where(Run.status.in_(OPEN_STATUSES))) or 0) >= most:
        whose = "You have" if starter == actor().name else f"Its starter, {starter}, has"
        raise LimitError(
            f"{whose} {most} runs waiting or running, which is the limit. Wait for some, or "
            "cancel some.",
            _RETRY_SECONDS,
        )
