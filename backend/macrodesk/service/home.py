"""One installation: its settings, database, artifacts and message broker."""

from pathlib import Path

from sqlalchemy import URL

from macrodesk.service.artifacts import ArtifactStore
from macrodesk.service.broker import Broker, Queue
from macrodesk.service.database import Database, database_url
from macrodesk.service.settings import Settings

HOME_VARIABLE = "MACRODESK_HOME"


class Home:
    """Its folder holds whatever the settings do not put elsewhere."""

    def __init__(self, folder: Path, settings: Settings | None = None) -> None:
        self.folder = folder.expanduser().absolute()
        self.settings = settings = settings or Settings.from_environment()
        if not (settings.database_url and settings.broker_url and settings.artifacts_url):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        own = URL.create("sqlite", database=str(self.folder / "macrodesk.db"))
        self.database = Database(
            database_url(settings.database_url) if settings.database_url else own
        )
        self.artifacts = ArtifactStore(settings.artifacts_url or self.folder / "artifacts")
        self.broker = Broker(settings, self.folder)
        self.celery = self.broker.celery
        self.celery.home = self
        # Tells it from any other home in what a process remembers.
        self.identity = object()

    def send_job(self, job_id: int, queue: Queue) -> None:
        self.broker.send(job_id, queue)
