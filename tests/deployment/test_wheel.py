"""The package as pip builds it from the last commit, installed read-only away from the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from tests import backends
from tests.server import Server
from tests.service.desk import ok

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
# These come with FastAPI and Celery.
IMPLIED = {"anyio", "kombu", "starlette"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    if not (ROOT / ".git").exists():
        backends.lacking("needs a git checkout")
    folder = tmp_path_factory.mktemp("wheel")
    options = ["--no-deps", "--no-build-isolation", "--no-cache-dir", "--wheel-dir", folder]
    subprocess.run([*PIP, "wheel", *options, f"git+{ROOT.as_uri()}"], check=True)
    return next(folder.glob("*.whl"))


def test_it_holds_all_that_it_needs_and_declares_all_that_it_imports(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        sources = [ast.parse(archive.read(name)) for name in names if name.endswith(".py")]
        metadata = archive.read(next(name for name in names if name.endswith("METADATA"))).decode()
    for part in ("static/index.html", "static/licences.md", "0001_", "forsaz.eqs", "LICENSE"):
        assert any(part in name for name in names), part
    nodes = [node for source in sources for node in ast.walk(source)]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    outside = {name.split(".")[0] for name in modules} - sys.stdlib_module_names - IMPLIED
    declared = set(re.findall(r"^Requires-Dist: ([\w-]+)[^;\n]*$", metadata, re.MULTILINE))
    declared |= {"macrodesk", "llvmlite"}
    owners = packages_distributions() | {
        "macrodesk": ["macrodesk"],
        "macrodesk_worker": ["macrodesk"],
    }
    assert {
        n for n in outside if not declared & {o.lower().replace("_", "-") for o in owners[n]}
    } == set()


def test_it_serves_a_forecast_from_a_folder_that_it_cannot_write_to(wheel, tmp_path):
    """The libraries are the tests' own, to spare a download. Their path leaves the checkout out."""
    venv.create(place := tmp_path / "installed")
    python = place / "bin/python"
    subprocess.run([*PIP, "--python", python, "install", "--no-deps", wheel], check=True)
    packages = next(place.glob("lib/*/site-packages"))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    subprocess.run(["chmod", "-R", "a-w", place], check=True)
    # Root writes anywhere, unless it gives that up.
    is_root = os.geteuid() == 0 and shutil.which("setpriv")
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if is_root else []
    before = sorted(place.rglob("*"))
    where = [python, "-P", "-c", "import macrodesk; print(macrodesk.__file__)"]
    try:
        assert subprocess.check_output([*prefix, *where], text=True).startswith(str(place))
        command = [*prefix, place / "bin/macrodesk"]
        with Server(tmp_path / "home", "--no-example", "--workers", "1", command=command) as server:
            script = re.search(r'src="(/assets/[^"]+)"', server.api.get(server.address).text)[1]
            assert server.api.get(server.address + script).status_code == 200
            form = {"kind": "bvar", "variables": ["oil_price", "output", "inflation"]}
            request = {"kind": "estimation", "model_version_id": 1, "vintage_id": 1, "form": form}
            assert (
                server.finished(ok(server.api.post("/runs", json=request))["id"])["error"] is None
            )
            assert "brent_40" in ok(server.api.get("/runs/1/forecast"))["scenarios"]
        assert sorted(place.rglob("*")) == before
    finally:
        subprocess.run(["chmod", "-R", "u+w", place], check=True)
