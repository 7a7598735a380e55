"""The life of a job. The database owns its state, and Celery carries only its id.

A message may therefore be lost or repeated: a job runs when a worker claims it here, and what
waits too long is sent again.
"""

import logging
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import or_, select, update
from sqlalchemy.orm import Session

from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.plan import queue_next_stage
from macrodesk.service.runs.tables import OPEN_STATUSES, Job, Run
from macrodesk.service.tables import now

RESEND_AFTER = timedelta(seconds=20)
LOST_AFTER = timedelta(seconds=30)
MOST_LOSSES = 3

log = logging.getLogger(__name__)


class Claim(NamedTuple):
    job_id: int
    attempt: int


class Outcome(NamedTuple):
    """Artifact keys by name. The last stage's become the run's."""

    artifacts: dict[str, str]
    converged: bool | None = None


def send_waiting(home: Home) -> None:
    """Call after a commit. A send that fails is made up for by a later call."""
    with home.database.writing() as session:
        overdue = or_(Job.sent_at.is_(None), Job.sent_at < now() - RESEND_AFTER)
        due = session.scalars(
            select(Job).where(Job.status == "queued", overdue).order_by(Job.id)
        ).all()
        for job in due:
            job.sent_at = now()
    for job in due:
        try:
            home.send_job(job.id)
        except Exception:
            log.exception("Job %d could not be sent, and will be sent again.", job.id)


def claim(home: Home, job_id: int) -> Claim | None:
    with home.database.writing() as session:
        job = session.get(Job, job_id)
        if job is None or job.status != "queued":
            return None
        job.status = job.run.status = "running"
        job.attempt += 1
        job.heartbeat_at = now()
        return Claim(job.id, job.attempt)


def heartbeat(home: Home, held: Claim, progress: float) -> bool:
    """False once the job is no longer this worker's: cancelled, or given up for lost."""
    with home.database.writing() as session:
        if job := _held(session, held):
            job.heartbeat_at, job.progress = now(), progress
        return job is not None


def complete(home: Home, held: Claim, outcome: Outcome) -> None:
    with home.database.writing() as session:
        if job := _held(session, held):
            _finish(job, outcome)
    send_waiting(home)


def fail(home: Home, held: Claim, message: str) -> None:
    with home.database.writing() as session:
        if job := _held(session, held):
            close(job.run, "failed", message)


def cancel(home: Home, run_id: int) -> None:
    with home.database.writing() as session:
        run = find(session, Run, run_id)
        if run.status in OPEN_STATUSES:
            close(run, "cancelled")
        elif run.status != "cancelled":
            raise ConflictError(f"Run {run_id} has already {run.status}.")


def resume(home: Home, run_id: int) -> None:
    """Finished jobs are kept, and a chain goes on from its checkpoint."""
    with home.database.writing() as session:
        run = find(session, Run, run_id)
        if run.status == "succeeded":
            raise ConflictError(f"Run {run_id} has already succeeded.")
        if run.status in OPEN_STATUSES:
            return
        for job in run.jobs:
            if job.status == "stopped":
                job.losses = 0
                _requeue(job)
        # Past the guard on sealed rows: a run without results has nothing that could change.
        reopened = {"status": "queued", "error": None, "finished_at": None}
        session.execute(update(Run).filter_by(id=run.id).values(reopened))
    send_waiting(home)


def requeue_lost(home: Home, every_worker_is_gone: bool = False) -> None:
    """Jobs whose worker has gone silent run again, and give the same numbers."""
    with home.database.writing() as session:
        silent = select(Job).where(Job.status == "running")
        if not every_worker_is_gone:
            silent = silent.where(Job.heartbeat_at < now() - LOST_AFTER)
        for job in session.scalars(silent).all():
            if job.status != "running":
                continue
            job.losses += 1
            if job.losses < MOST_LOSSES:
                _requeue(job)
            elif job.stage == "origin":
                # The run reports it as a failed origin, and keeps the others.
                _finish(job, Outcome({}))
            else:
                message = f"Its worker was lost {job.losses} times. It may need more memory."
                close(job.run, "failed", message)


def requeue_all(home: Home) -> None:
    """For a start with no worker running and an empty broker."""
    with home.database.writing() as session:
        for job in session.scalars(select(Job).where(Job.status.in_(OPEN_STATUSES))):
            _requeue(job)


def _finish(job: Job, outcome: Outcome) -> None:
    job.status, job.progress, job.artifacts = "done", 1.0, outcome.artifacts
    run = job.run
    if all(other.status == "done" for other in run.jobs) and not queue_next_stage(run):
        run.artifacts, run.converged = outcome.artifacts, outcome.converged
        close(run, "succeeded")


def _requeue(job: Job) -> None:
    job.status, job.progress, job.sent_at = "queued", 0.0, None


def _held(session: Session, held: Claim) -> Job | None:
    return session.scalar(
        select(Job).filter_by(id=held.job_id, attempt=held.attempt, status="running")
    )


def close(run: Run, status: str, error: str | None = None) -> None:
    for job in run.jobs:
        if job.status in OPEN_STATUSES:
            job.status = "stopped"
    run.status, run.error, run.finished_at = status, error, now()
