"""One installation's storage: its database, artifacts and message broker."""

from pathlib import Path

from celery import Celery
from sqlalchemy import URL

from macrodesk.service.artifacts import ArtifactStore
from macrodesk.service.database import Database

HOME_VARIABLE = "MACRODESK_HOME"
JOB_TASK = "macrodesk.job"


class Home:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().absolute()
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.database = Database(URL.create("sqlite", database=str(self.folder / "macrodesk.db")))
        self.artifacts = ArtifactStore(self.folder / "artifacts")
        self._broker = self.folder / "broker.db"
        broker_url = f"sqla+sqlite:///{self._broker}"
        self.celery = Celery("macrodesk", set_as_current=False)
        self.celery.home = self
        self.celery.conf.update(
            beat_scheduler="macrodesk.service.schedules.beat:DatabaseScheduler",
            # Unlike broker_url, these two do not yield to another program's CELERY_BROKER_URL.
            broker_read_url=broker_url,
            broker_write_url=broker_url,
            broker_connection_retry_on_startup=True,
            task_ignore_result=True,
            worker_enable_remote_control=False,
        )

    def send_job(self, job_id: int) -> None:
        self.celery.send_task(JOB_TASK, args=[job_id])

    def reset_broker(self) -> None:
        """Messages are only hints, as the database knows every job. Call with no worker running."""
        for path in self.folder.glob(f"{self._broker.name}*"):
            path.unlink()
        # Made here so that the API and the worker do not race to create the broker's tables.
        with self.celery.connection_for_write() as connection:
            self.celery.amqp.default_queue(connection.default_channel).declare()
