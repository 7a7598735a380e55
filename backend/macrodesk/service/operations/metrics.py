"""Prometheus metrics. Those of requests are one process's, and the rest come from the database."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session
from starlette.types import Scope

from macrodesk.service.broker import QUEUES
from macrodesk.service.operations.presence import hosts_by_duty
from macrodesk.service.runs.tables import OPEN_STATUSES, Job, Run
from macrodesk.service.tables import now

_own = CollectorRegistry()
ProcessCollector(registry=_own)
_requests = Histogram(
    "macrodesk_request_seconds",
    "The time to answer, by the route's name.",
    ["route", "status"],
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10),
    registry=_own,
)


def observe_request(scope: Scope, status: int, seconds: float) -> None:
    _requests.labels(getattr(scope.get("route"), "name", None) or "other", status).observe(seconds)


def metrics_text(session: Session) -> bytes:
    return generate_latest(_own) + generate_latest(_Stored(session))


class _Stored(Collector):
    def __init__(self, session: Session) -> None:
        self._session = session

    def collect(self) -> Iterator[Metric]:
        session = self._session
        runs = GaugeMetricFamily("macrodesk_runs", "Stored runs.", labels=["kind", "status"])
        by_kind = select(Run.kind, Run.status, func.count()).group_by(Run.kind, Run.status)
        for kind, status, count in session.execute(by_kind):
            runs.add_metric([kind, status], count)
        jobs = GaugeMetricFamily("macrodesk_jobs", "Open jobs.", labels=["queue", "status"])
        waits = GaugeMetricFamily(
            "macrodesk_longest_wait_seconds", "Of the job that was queued first.", labels=["queue"]
        )
        for queue in QUEUES:
            for status in OPEN_STATUSES:
                query = select(
                    func.count(), func.min(func.coalesce(Job.heartbeat_at, Job.created_at))
                )
                count, oldest = session.execute(
                    query.where(Job.queue == queue, Job.status == status)
                ).one()
                jobs.add_metric([queue, status], count)
                if status == "queued":
                    waits.add_metric([queue], (now() - oldest).total_seconds() if oldest else 0)
        alive = GaugeMetricFamily("macrodesk_hosts", "Hosts that are alive.", labels=["duty"])
        for duty, count in hosts_by_duty(session).items():
            alive.add_metric([duty], count)
        again = session.scalar(select(func.sum(Job.attempt - 1)).where(Job.attempt > 1)) or 0
        restarts = CounterMetricFamily(
            "macrodesk_job_restarts", "Jobs begun again, after a loss or a resumption.", again
        )
        yield from (runs, jobs, waits, alive, restarts)
