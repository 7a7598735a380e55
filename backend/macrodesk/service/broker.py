"""The Celery application, which carries jobs' ids to the workers of two queues."""

from pathlib import Path
from typing import Literal, get_args

from celery import Celery
from kombu import Queue as Declared
from kombu.transport import TRANSPORT_ALIASES, sqlalchemy

from macrodesk.errors import MacrodeskError
from macrodesk.service.settings import Settings

Queue = Literal["estimations", "scenarios"]
QUEUES: tuple[Queue, ...] = get_args(Queue)
JOB_TASK = "macrodesk.job"

_PATIENCE_SECONDS = 3
_REDIS = {
    # A worker then takes no second message, which would wait behind its chain.
    "task_acks_late": True,
    "worker_prefetch_multiplier": 1,
    # Redis delivers a long job's message again after this. Its claim fails, so no harm is done.
    "broker_transport_options": {
        "visibility_timeout": 3600,
        "socket_timeout": _PATIENCE_SECONDS,
        "socket_connect_timeout": _PATIENCE_SECONDS,
        "socket_keepalive": True,
    },
    "worker_cancel_long_running_tasks_on_connection_loss": False,
}


class QuickSqlite(sqlalchemy.Transport):  # type: ignore[misc]
    """Kombu's own polls once a second, and takes no setting for that."""

    polling_interval = 0.2


TRANSPORT_ALIASES["macrodesk"] = f"{__name__}:QuickSqlite"


class Broker:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self._prefix, self._file = settings.queue_prefix, folder / "broker.db"
        self.is_embedded = not settings.broker_url
        if not (self.is_embedded or settings.broker_url.startswith(("redis://", "rediss://"))):
            raise MacrodeskError("MACRODESK_BROKER_URL must be like redis://host:6379/0.")
        url = settings.broker_url or f"macrodesk+sqlite:///{self._file}"
        self.celery = Celery("macrodesk", set_as_current=False)
        self.celery.conf.update(
            {} if self.is_embedded else _REDIS,
            beat_scheduler="macrodesk.service.schedules.beat:DatabaseScheduler",
            # Unlike broker_url, these two do not yield to another program's CELERY_BROKER_URL.
            broker_read_url=url,
            broker_write_url=url,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            task_queues=[Declared(name, routing_key=name) for name in map(self.name_of, QUEUES)],
            task_default_queue=self.name_of(QUEUES[0]),
            task_ignore_result=True,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
            # In kilobytes. What one job has left behind must not count against the next.
            worker_max_memory_per_child=500 * settings.job_megabytes,
        )

    def name_of(self, queue: Queue) -> str:
        return f"{self._prefix}.{queue}"

    def send(self, job_id: int, queue: Queue) -> None:
        """It fails at once if the broker is away, since whatever is not sent is sent later."""
        with self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            self.celery.send_task(
                JOB_TASK, [job_id], queue=self.name_of(queue), connection=connection, retry=False
            )

    def length_of(self, queue: Queue) -> int:
        """The messages that no worker has taken."""
        with self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            return int(connection.default_channel.queue_declare(self.name_of(queue)).message_count)

    def require_reachable(self) -> None:
        with self.celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)

    def reset(self) -> None:
        """For the embedded one, with no worker running. The database knows every job."""
        for path in self._file.parent.glob(f"{self._file.name}*"):
            path.unlink()
        # Made here so that the API and the workers do not race to create the broker's tables.
        with self.celery.connection_for_write() as connection:
            for queue in self.celery.conf.task_queues:
                queue(connection.default_channel).declare()
