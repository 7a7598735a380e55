"""The Celery application of the home that MACRODESK_HOME names."""

import os
from pathlib import Path

from macrodesk.service.home import HOME_VARIABLE, JOB_TASK, Home
from macrodesk.service.runs.execute import execute_job

home = Home(Path(os.environ[HOME_VARIABLE]))
app = home.celery


def run_job(job_id: int) -> None:
    execute_job(home, job_id)


app.task(name=JOB_TASK)(run_job)
