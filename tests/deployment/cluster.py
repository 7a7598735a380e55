"""The services of docker-compose.yml as local processes, started by that file's own commands.

Only the addresses differ. Redis is the cluster's own, and PostgreSQL is reached through a relay,
so that either can be taken away without harm to anyone else.
"""

import json
import os
import re
import secrets
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import yaml
from sqlalchemy import make_url

from tests.server import Client, wait_until

COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"
DUTIES = ("api", "estimations", "scenarios", "beat")


def composed(variables):
    """With its variables filled in as Compose does. A KeyError names one that has no default."""

    def value(found):
        name, kind, rest = found.groups()
        return variables[name] if kind == "?" else variables.get(name, rest)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, COMPOSE.read_text()))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Relay:
    """Passes connections on to a server. While it `is_cut`, it drops them all."""

    def __init__(self, target):
        self._target, self._listener = target, socket.create_server(("127.0.0.1", 0))
        self.port, self.is_cut = self._listener.getsockname()[1], False
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                threading.Thread(target=self._pass_on, args=[near], daemon=True).start()

    def _pass_on(self, near):
        with suppress(OSError), near, socket.create_connection(self._target) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not self.is_cut:
                for end in select.select([near, far], [], [], 0.2)[0]:
                    if not (data := end.recv(65_536)):
                        return
                    (far if end is near else near).sendall(data)

    def close(self):
        self.is_cut = True
        self._listener.close()


class Cluster(Client):
    """`settings` are what macrodesk.env would hold."""

    def __init__(self, folder, database_url, settings, relayed=True, processes=("2", "1")):
        self.folder, self.processes = folder, {}
        self._ports = {"8000": str(free_port()), "6379": str(free_port())}
        # The letter keeps YAML from reading one as a number.
        variables = {
            f"{name}_PASSWORD": f"p{secrets.token_hex(8)}" for name in ("POSTGRES", "REDIS")
        }
        variables |= dict(
            zip(("ESTIMATION_PROCESSES", "SCENARIO_PROCESSES"), processes, strict=True)
        )
        self.services, url = composed(variables)["services"], make_url(database_url)
        self.relay = Relay((url.host, url.port or 5432))
        url = url.set(host="127.0.0.1", port=self.relay.port) if relayed else url
        self._local = {f"MACRODESK_{name.upper()}": str(value) for name, value in settings.items()}
        self._local |= {
            "MACRODESK_DATABASE_URL": url.render_as_string(hide_password=False),
            "PGPASSWORD": os.environ.get("PGPASSWORD", ""),
            "MACRODESK_HOME": str(folder),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        }

    def environment(self, service="api"):
        own = {
            name: value.replace("@redis:6379", f"@127.0.0.1:{self._ports['6379']}")
            for name, value in self.services[service]["environment"].items()
        }
        return os.environ | own | self._local

    def _words(self, words):
        words = [(self._ports | {"0.0.0.0": "127.0.0.1"}).get(word, word) for word in words]
        if words[0] == "redis-server":
            return [*words, "--bind", "127.0.0.1", "--port", self._ports["6379"]]
        return (
            [words[0], "-p", self._ports["6379"], *words[1:]] if words[0] == "redis-cli" else words
        )

    def execute(self, words, service="api"):
        """As `docker compose exec` would."""
        options = {"env": self.environment(service), "capture_output": True, "text": True}
        return subprocess.run(self._words(words), timeout=180, **options)

    def is_healthy(self, service):
        _, *words = self.services[service]["healthcheck"]["test"]
        return self.execute(words, service).returncode == 0

    def start(self, service):
        with (self.folder / f"{service}.log").open("a") as log:
            self.processes[service] = subprocess.Popen(
                self._words(self.services[service]["command"]),
                env=self.environment(service),
                cwd=self.folder,
                stdout=log,
                stderr=log,
                process_group=0,
            )

    def signal(self, service, number):
        os.killpg(self.processes[service].pid, number)

    def kill(self, service):
        with suppress(ProcessLookupError):
            self.signal(service, signal.SIGKILL)
        self.processes.pop(service).wait()

    def wait_until_ready(self):
        def is_ready():
            for service, process in self.processes.items():
                assert process.poll() is None, (self.folder / f"{service}.log").read_text()
            with suppress(Exception):
                return self.api.get(f"{self.address}/readyz").json()["status"] == "ready"
            return False

        wait_until(is_ready)

    def logged(self, **facts):
        lines = (line for log in self.folder.glob("*.log") for line in log.read_text().splitlines())
        entries = (json.loads(line) for line in lines if line[:7] == '{"time"' and line[-1] == "}")
        return [each for each in entries if facts.items() <= each.items()]

    def __enter__(self):
        try:
            self.start("redis")
            migration = self.execute(self.services["migrate"]["command"])
            assert migration.returncode == 0, migration.stderr
            for service in DUTIES:
                self.start(service)
            token = self.execute(["macrodesk", "token", "tests", "--scope", "admin"]).stdout.strip()
            self.connect(f"http://127.0.0.1:{self._ports['8000']}", token)
            self.wait_until_ready()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for service in list(self.processes):
            self.kill(service)
        self.relay.close()
