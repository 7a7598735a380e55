"""The long-running processes: all in one, or the API and the scheduler each by itself."""

import gc
import signal
import socket
import sys
import threading
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from macrodesk.cli.home import distributed
from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.credentials import issue_start_token, withdraw_start_token
from macrodesk.service.embedded import running_beat, sole_server, supervised_worker
from macrodesk.service.home import Home
from macrodesk.service.operations.logs import start_logging
from macrodesk.service.runs.lost_jobs import sweeping


def serve_application(
    folder: Path, host: str, port: int, workers: int, example: bool, link: bool = True
) -> None:
    home = Home(folder)
    _start(home, "warning")
    with sole_server(home), _listen(host, port) as listener:
        home.database.migrate()
        with supervised_worker(home, workers):
            from macrodesk.service.seed import load_seed_data, start_examples

            examples, app = load_seed_data(home), _application(home)
            # On the side, since the very first check of a model compiles the kernels.
            starter = threading.Thread(target=start_examples, args=(home, examples), daemon=True)
            if example:
                starter.start()
            with home.database.writing() as session:
                token = issue_start_token(session) if link else None
                if not link:
                    withdraw_start_token(session)
            ways = f"  Sign in:  {_address(host, listener)}"
            if token:
                ways += f"/sign-in?token={token}\n  REST:     Authorization: Bearer {token}"
            print(
                f"Macrodesk is running on {home.folder}. Stop it with Ctrl-C.\n\n{ways}\n",
                flush=True,
            )
            with running_beat(home):
                _run(app, listener)


def prepare(folder: Path) -> None:
    from macrodesk.service.seed import load_seed_data

    home = Home(folder)
    home.artifacts.require_writable()
    home.database.migrate()
    load_seed_data(home)
    print("The database is up to date.")


def serve_api(folder: Path, host: str, port: int) -> None:
    home = distributed(folder)
    _start(home, "info")
    with _listen(host, port) as listener, sweeping(home):
        app = _application(home)
        print(f"Macrodesk's API is at {_address(host, listener)}", flush=True)
        _run(app, listener)


def run_scheduler(folder: Path) -> None:
    home = distributed(folder)
    _start(home, "info")
    with sweeping(home), running_beat(home):
        threading.Event().wait()


def _start(home: Home, log_level: str) -> None:
    start_logging(home.settings.log_level or log_level)
    # So that it tidies up as after Ctrl-C. As a container's first process, it would not even stop.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))


def _application(home: Home) -> FastAPI:
    from macrodesk.service.app import create_app

    app = create_app(home)
    # Builds the routes now: that sets warning filters, which compiling would race with.
    app.openapi()
    # Or each full collection would walk all the loaded libraries, while every request waits.
    gc.freeze()
    # At the default, it would collect in nearly every request.
    gc.set_threshold(20_000)
    return app


def _run(app: FastAPI, listener: socket.socket) -> None:
    # Its own access log would hold the sign-in link.
    configuration = uvicorn.Config(
        app, log_config=None, access_log=False, timeout_graceful_shutdown=3, timeout_keep_alive=75
    )
    uvicorn.Server(configuration).run([listener])


def _address(host: str, listener: socket.socket) -> str:
    shown = "127.0.0.1" if host == "0.0.0.0" else f"[{host}]" if ":" in host else host
    return f"http://{shown}:{listener.getsockname()[1]}"


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        raise MacrodeskError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --port."
        ) from None
    # Connections inherit it. Without it, a short answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
