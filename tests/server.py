"""A real `macrodesk serve` on a loopback port."""

import re
import subprocess
import sys
import time

import httpx


def wait_until(probe, seconds=180):
    """It asks less often as it waits, since asking takes the processor from what is awaited."""
    began = time.monotonic()
    while not (result := probe()):
        waited = time.monotonic() - began
        assert waited < seconds, "timed out"
        time.sleep(min(0.1 + waited / 50, 1))
    return result


class Client:
    def connect(self, address, token):
        self.address, self.token = address, token
        headers = {"Authorization": f"Bearer {token}"}
        self.api = httpx.Client(
            base_url=f"{address}/api/v1", headers=headers, timeout=120, trust_env=False
        )

    def run(self, run_id):
        return self.api.get(f"/runs/{run_id}").json()

    def finished(self, run_id):
        wait_until(lambda: self.run(run_id).get("finished_at"))
        return self.run(run_id)


class Server(Client):
    def __init__(self, home, *options, command=(sys.executable, "-m", "macrodesk"), env=None):
        home.mkdir(exist_ok=True)
        self.log = home / "output.txt"
        words = [*command, "serve", "--home", home, "--port", "0", *options]
        with self.log.open("w") as output:
            self.process = subprocess.Popen(words, stdout=output, stderr=output, env=env, cwd=home)
        self.link, *found = wait_until(self._printed_link).group(0, 1, 2)
        self.connect(*found)

    def _printed_link(self):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(r"(http://\S+)/sign-in\?token=(\w+)(?=\n)", self.log.read_text())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.api.close()
        self.process.terminate()
        self.process.wait(30)
