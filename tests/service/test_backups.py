import zipfile
from contextlib import ExitStack

import boto3
import pytest
from fastapi.testclient import TestClient
from moto.server import ThreadedMotoServer

from macrodesk.errors import MacrodeskError
from macrodesk.service.home import Home
from macrodesk.service.operations.backups import back_up, restore
from macrodesk.service.settings import Settings
from tests import backends
from tests.command import macrodesk
from tests.service.conftest import HandWorkedHome
from tests.service.desk import CHEAP, DATA, estimated, finished, ok, upload

ENTRIES = [{"estimation_id": 1, "saved": ["cheap"], "forecast": {"draws": 100}}]
ROUTES = [
    "/datasets",
    "/datasets/1/values.csv",
    "/datasets/1/vintages/1/file",
    "/models/1/versions/1",
]
ROUTES += [
    "/runs",
    "/runs/1/parameters.csv",
    "/scenarios",
    "/rounds",
    "/rounds/latest/forecast",
    "/schedules",
]


@pytest.fixture
def bucket(monkeypatch):
    """On a mock of S3. With these settings no other address is asked for credentials."""
    (server := ThreadedMotoServer("127.0.0.1", 0, verbose=False)).start()
    settings = {"ENDPOINT_URL": "http://{}:{}".format(*server.get_host_and_port())}
    settings |= {"ACCESS_KEY_ID": "id", "SECRET_ACCESS_KEY": "key", "DEFAULT_REGION": "us-east-1"}
    for name, value in (settings | {"EC2_METADATA_DISABLED": "true"}).items():
        monkeypatch.setenv(f"AWS_{name}", value)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    boto3.Session().client("s3").create_bucket(
        Bucket=(name := f"desk-{server.get_host_and_port()[1]}")
    )
    yield f"s3://{name}/artifacts"
    server.stop()


@pytest.mark.slow
def test_a_round_trip_moves_everything_to_the_other_database_and_to_s3(
    api, home, serving, environment, monkeypatch, bucket, tmp_path
):
    estimated(api, home)
    ok(api.post("/scenarios", json=CHEAP))
    for name in ("Mart \uffff", "Discarded"):
        ok(
            api.post(
                "/rounds", json={"name": name, "notes": "\0", "vintage_id": 1, "entries": ENTRIES}
            )
        )
    home.work()
    ok(api.post("/rounds/1/publish", json={"accept_unconverged": True}))
    api.delete("/rounds/2")
    ok(api.post("/schedules", json={"name": "s", "estimation_id": 1, "on_vintage_of": 1}))
    upload(api, DATA)
    waiting = ok(api.post("/runs/2/repeat"))["id"]
    before = {route: api.get(route).raise_for_status().content for route in ROUTES}
    file = tmp_path / "backup.zip"
    assert "rows and" in macrodesk("backup", file).stdout
    assert file.stat().st_mode & 0o077 == 0
    assert "not empty" in macrodesk("restore", file, status=1).stderr

    with ExitStack() as stack:
        url = stack.enter_context(backends.database()) if home.database.is_sqlite else ""
        monkeypatch.setenv("MACRODESK_DATABASE_URL", url)
        monkeypatch.setenv("MACRODESK_ARTIFACTS_URL", bucket)
        macrodesk("restore", file, "--home", tmp_path / "moved")
        moved = HandWorkedHome(tmp_path / "moved", Settings(database_url=url, artifacts_url=bucket))
        stack.callback(moved.database.engine.dispose)
        api = TestClient(serving(moved), api.base_url, headers=api.headers)
        assert {route: api.get(route).content for route in ROUTES} == before
        moved.set(lost_seconds=0)
        finished(api, moved, {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
        assert ok(api.get(f"/runs/{waiting}/repetition"))["is_same"]
        assert ok(api.post("/rounds", json={"name": "Next", "vintage_id": 2}))["id"] == 3
        assert not (moved.folder / "artifacts").exists()


def test_a_damaged_backup_restores_nothing(api, home, tmp_path):
    upload(api, DATA)
    back_up(home, whole := tmp_path / "whole.zip")
    target = Home(tmp_path / "target", Settings())
    for part in ("tables/vintages", "artifacts/"):
        with zipfile.ZipFile(whole) as source, zipfile.ZipFile(tmp_path / "cut.zip", "w") as cut:
            for name in source.namelist():
                cut.writestr(name, b"" if name.startswith(part) else source.read(name))
        with pytest.raises(MacrodeskError, match="damaged"):
            restore(target, tmp_path / "cut.zip")
    assert restore(target, whole).artifacts == 2
    with pytest.raises(MacrodeskError, match="exists"):
        back_up(home, whole)


def test_a_backup_names_a_file_that_was_already_lost(api, home, tmp_path):
    upload(api, DATA)
    (lost := next(home.folder.glob("artifacts/*/*"))).unlink()
    assert back_up(home, tmp_path / "backup.zip").missing == [lost.name]


def test_a_vintage_that_is_deleted_meanwhile_is_not_missed(api, home, tmp_path, monkeypatch):
    def delete_first(key):
        monkeypatch.undo()
        assert api.delete("/datasets/1/vintages/1").is_success
        return home.artifacts.get(key)

    upload(api, DATA)
    monkeypatch.setattr(home.artifacts, "get", delete_first)
    assert back_up(home, tmp_path / "backup.zip")[1:] == (0, [])
    assert restore(Home(tmp_path / "target", Settings()), tmp_path / "backup.zip").artifacts == 0
