import logging
import socket
import threading
from pathlib import Path

import uvicorn

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.credentials import issue_token, revoke_token
from macrodesk.service.home import Home


def serve_application(folder: Path, host: str, port: int, workers: int, example: bool) -> None:
    from macrodesk.service.app import create_app
    from macrodesk.service.embedded import running_beat, sole_server, supervised_worker
    from macrodesk.service.seed import load_seed_data, start_examples

    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    home = Home(folder)
    with sole_server(home), _listen(host, port) as listener:
        home.database.migrate()
        with supervised_worker(home, workers):
            examples = load_seed_data(home)
            app = create_app(home)
            # Builds the routes now: that sets warning filters, which compiling would race with.
            app.openapi()
            # On the side, since the very first check of a model compiles the kernels.
            starter = threading.Thread(target=start_examples, args=(home, examples), daemon=True)
            if example:
                starter.start()
            with home.database.writing() as session:
                token = issue_token(session, "start", kind="sign-in")
            shown = "127.0.0.1" if host == "0.0.0.0" else f"[{host}]" if ":" in host else host
            print(
                f"Macrodesk is running on {home.folder}. Stop it with Ctrl-C.\n\n"
                f"  Sign in:  http://{shown}:{listener.getsockname()[1]}/sign-in?token={token}\n"
                f"  REST:     Authorization: Bearer {token}\n",
                flush=True,
            )
            # No access log: it would hold the sign-in link.
            configuration = uvicorn.Config(
                app, log_config=None, access_log=False, timeout_graceful_shutdown=3
            )
            with running_beat(home):
                uvicorn.Server(configuration).run([listener])


def manage_token(folder: Path, name: str, revoke: bool) -> None:
    home = Home(folder)
    home.database.migrate()
    with home.database.writing() as session:
        if revoke:
            revoke_token(session, name)
            return
        token = issue_token(session, name)
    print(token)


def manage_webhooks(folder: Path, allow: list[str], forbid: list[str]) -> None:
    from macrodesk.service.schedules import webhooks

    home = Home(folder)
    home.database.migrate()
    with home.database.writing() as session:
        for url in allow:
            webhooks.allow(session, url)
        for url in forbid:
            webhooks.forbid(session, url)
        print(*webhooks.allowed(session) or ["No host is allowed."], sep="\n")


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        raise MacrodeskError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --port."
        ) from None
