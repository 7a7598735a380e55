"""Whether workers and the scheduler are alive. Each says so from its own main loop."""

import logging
import socket
from datetime import timedelta

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from macrodesk.service.broker import QUEUES
from macrodesk.service.home import Home
from macrodesk.service.operations.tables import Presence
from macrodesk.service.tables import now

SCHEDULER = "beat"
DUTIES = (*QUEUES, SCHEDULER)
EVERY_SECONDS = 10.0
_ALIVE_FOR = timedelta(seconds=60)

log = logging.getLogger(__name__)


def announce(home: Home, duty: str) -> None:
    own = {"host": socket.gethostname(), "duty": duty}
    try:
        with home.database.updating() as connection:
            if not connection.execute(
                update(Presence).filter_by(**own).values(seen_at=now())
            ).rowcount:
                connection.execute(delete(Presence).where(Presence.seen_at < now() - timedelta(1)))
                connection.execute(insert(Presence).values(**own, seen_at=now()))
    except SQLAlchemyError as error:
        log.warning("The %s process could not say that it is alive: %s", duty, error)


def hosts_by_duty(session: Session, host: str | None = None) -> dict[str, int]:
    alive = select(Presence.duty, func.count()).where(Presence.seen_at > now() - _ALIVE_FOR)
    query = (alive.filter_by(host=host) if host else alive).group_by(Presence.duty)
    return dict.fromkeys(DUTIES, 0) | {row[0]: row[1] for row in session.execute(query)}
