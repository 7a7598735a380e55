"""Whether this host's own process is ready. It loads little, since it is asked often."""

import http.client
import socket
from pathlib import Path

from macrodesk.errors import MacrodeskError


def require_healthy(folder: Path, duty: str, port: int) -> None:
    if duty == "api":
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=15)
        connection.request("GET", "/readyz")
        if (answer := connection.getresponse()).status != 200:
            raise MacrodeskError(f"The API is not ready: {answer.read().decode()}")
        return
    from macrodesk.service.home import Home
    from macrodesk.service.operations.presence import hosts_by_duty

    with Home(folder).database.reading() as session:
        if not hosts_by_duty(session, socket.gethostname())[duty]:
            raise MacrodeskError(f"No '{duty}' process of this host was heard from in a minute.")
