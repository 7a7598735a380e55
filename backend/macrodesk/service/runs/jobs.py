"""The life of a job. The database owns its state, and Celery carries only its id.

A message may therefore be lost or repeated: a job runs when a worker claims it here, and what
waits too long is sent again.
"""

import logging
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple, cast

from sqlalchemy import ColumnElement, and_, or_, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from macrodesk.service.audit.log import record
from macrodesk.service.broker import QUEUES, Queue
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.admission import require_few_enough_draws, require_room_in_queue
from macrodesk.service.runs.plan import queue_next_stage
from macrodesk.service.runs.tables import OPEN_STATUSES, Job, Run
from macrodesk.service.tables import now

MOST_LOSSES = 3
_RESEND_SHARE = 2 / 3

log = logging.getLogger(__name__)


class Claim(NamedTuple):
    job_id: int
    attempt: int
    run_id: int
    stage: str
    queue: str


class Outcome(NamedTuple):
    """Artifact keys by name. The last stage's become the run's."""

    artifacts: dict[str, str]
    converged: bool | None = None


def send_waiting(home: Home) -> None:
    """Call after a commit. It never fails, since a later call makes up for this one."""
    try:
        again = _perhaps_lost(home)
        with home.database.writing() as session:
            is_due = or_(Job.sent_at.is_(None), and_(Job.id.in_(again), _is_overdue(home)))
            queued = select(Job).filter_by(status="queued").order_by(Job.id)
            due = session.scalars(queued.where(is_due)).all()
            for job in due:
                job.sent_at = now()
        for place, job in enumerate(due):
            try:
                home.send_job(job.id, cast(Queue, job.queue))
            except Exception as error:
                log.warning("Jobs wait, as the broker is away: %s", error)
                unsent = Job.id.in_([each.id for each in due[place:]])
                with home.database.writing() as session:
                    session.execute(update(Job).where(unsent).values(sent_at=None))
                return
    except SQLAlchemyError as error:
        log.warning("Jobs wait, as the database is away: %s", error)


def _is_overdue(home: Home) -> ColumnElement[bool]:
    return Job.sent_at < now() - timedelta(seconds=home.settings.lost_seconds * _RESEND_SHARE)


def _perhaps_lost(home: Home) -> list[int]:
    """As many jobs as the broker lacks messages. A lost one's job comes to be the oldest."""
    sent = select(Job.id, Job.queue, _is_overdue(home)).filter_by(status="queued")
    with home.database.reading() as session:
        rows = session.execute(sent.where(Job.sent_at.is_not(None)).order_by(Job.id)).all()
    lost = []
    for queue in QUEUES:
        if overdue := [job for job, own, is_overdue in rows if own == queue and is_overdue]:
            # While the broker is away, nothing can be sent anyway.
            with suppress(Exception):
                lacking = sum(row.queue == queue for row in rows) - home.broker.length_of(queue)
                lost += overdue[: max(lacking, 0)]
    return lost


def claim(home: Home, job_id: int) -> Claim | None:
    with home.database.writing() as session:
        job = session.get(Job, job_id)
        if job is None or job.status != "queued":
            return None
        job.status = job.run.status = "running"
        job.attempt += 1
        job.heartbeat_at = now()
        return Claim(job.id, job.attempt, job.run_id, job.stage, job.queue)


def heartbeat(home: Home, held: Claim, progress: float) -> bool:
    """False once the job is no longer this worker's: cancelled, or given up for lost."""
    own = update(Job).filter_by(id=held.job_id, attempt=held.attempt, status="running")
    with home.database.updating() as connection:
        return connection.execute(own.values(heartbeat_at=now(), progress=progress)).rowcount == 1


def complete(home: Home, held: Claim, outcome: Outcome) -> bool:
    """False if the job was no longer this worker's."""
    with home.database.writing() as session:
        if job := _held(session, held):
            _finish(job, outcome)
    send_waiting(home)
    return job is not None


def fail(home: Home, held: Claim, message: str) -> None:
    with home.database.writing() as session:
        if job := _held(session, held):
            close(job.run, "failed", message)


def hand_back(home: Home, held: Claim) -> None:
    """By a worker that is told to stop. It counts as no loss."""
    with home.database.writing() as session:
        if job := _held(session, held):
            _requeue(job)
    send_waiting(home)


def cancel(home: Home, run_id: int) -> None:
    with home.database.writing() as session:
        run = find(session, Run, run_id)
        if run.status in OPEN_STATUSES:
            call_off(session, run)
        elif run.status != "cancelled":
            raise ConflictError(f"Run {run_id} has already {run.status}.")


def call_off(session: Session, run: Run) -> None:
    close(run, "cancelled")
    record(session, "run.cancelled", f"{run.kind} {run.id}")


def resume(home: Home, run_id: int) -> None:
    """Finished jobs are kept, and a chain goes on from its checkpoint."""
    with home.database.writing() as session:
        run = find(session, Run, run_id)
        if run.status == "succeeded":
            raise ConflictError(f"Run {run_id} has already succeeded.")
        if run.status in OPEN_STATUSES:
            return
        require_few_enough_draws(home, run)
        require_room_in_queue(home, session, run.started_by)
        record(session, "run.resumed", f"{run.kind} {run.id}")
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
            lost = now() - timedelta(seconds=home.settings.lost_seconds)
            silent = silent.where(Job.heartbeat_at < lost)
        for job in session.scalars(silent).all():
            if job.status != "running":
                continue
            job.losses += 1
            facts = {"run_id": job.run_id, "job_id": job.id, "losses": job.losses}
            log.warning("Job lost with its worker", extra={"facts": facts})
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
    # Its wait counts from here.
    job.heartbeat_at = now()


def _held(session: Session, held: Claim) -> Job | None:
    return session.scalar(
        select(Job).filter_by(id=held.job_id, attempt=held.attempt, status="running")
    )


def close(run: Run, status: str, error: str | None = None) -> None:
    for job in run.jobs:
        if job.status in OPEN_STATUSES:
            job.status = "stopped"
    run.status, run.error, run.finished_at = status, error, now()
