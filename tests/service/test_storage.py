import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from macrodesk.errors import MacrodeskError
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.runs.tables import Run
from macrodesk.service.seed import load_seed_data
from macrodesk.service.tables import SealedError, Table
from tests.examples import OIL_MODEL, SIMULATED_AZERBAIJAN


def test_the_migrations_give_the_declared_tables(home):
    home.database.migrate()
    with home.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Table.metadata) == []


def test_a_database_from_a_later_version_is_refused(home):
    with home.database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(MacrodeskError, match="later Macrodesk"):
        home.database.migrate()


def test_uploads_become_numbered_vintages_with_their_files(api):
    def upload(content):
        return api.post("/datasets", data={"name": "Ölçü"}, files={"file": ("a b.csv", content)})

    first, repeat = upload("period,x\n2005,1"), upload("period,x\n2005,1")
    second = upload("period,x\n2005,2\n2006,")
    assert [answer.status_code for answer in (first, repeat, second)] == [201, 200, 201]
    assert repeat.json() == first.json()
    assert second.json()["number"] == 2
    assert second.json()["series"][0]["last_period"] == "2005"
    assert api.get("/datasets/1/vintages/1/file").text == "period,x\n2005,1"
    assert api.get("/datasets/1/vintages/3").status_code == 404


def test_the_simulated_sample_keeps_its_label_under_another_name(api):
    upload = {"file": ("real.csv", SIMULATED_AZERBAIJAN.read_bytes())}
    assert api.post("/datasets", files=upload).json()["simulated"]


def test_bad_uploads_are_problems_and_store_nothing(api, home):
    answer = api.post("/datasets", files={"file": ("a.csv", "period,x\n2005,one")})
    assert answer.headers["content-type"] == "application/problem+json"
    assert (answer.status_code, answer.json()["detail"][:23]) == (422, "a.csv: line 2, column 2")
    assert api.post("/datasets", files={"file": ("a.csv", b"0" * 21_000_000)}).status_code == 413
    answer = api.post("/models", json={"name": "m", "text": OIL_MODEL.replace("rho*", "rho**")})
    assert (answer.json()["line"], answer.json()["column"]) == (7, 15)
    assert api.get("/datasets").json() == api.get("/models").json() == []
    assert not (home.folder / "artifacts").exists()


def test_a_model_with_no_stable_solution_is_saved_with_a_warning(api):
    answer = api.post("/models", json={"name": "m", "text": OIL_MODEL.replace("= 0.7", "= 1.7")})
    assert "no stable solution" in answer.json()["outline"]["warnings"][0]


@pytest.mark.parametrize(
    ("table", "column"), [(Vintage, "file_name"), (ModelVersion, "text"), (Run, "status")]
)
def test_stored_rows_cannot_change(api, home, estimation_request, table, column):
    api.post("/runs", json=estimation_request)
    api.post("/runs/1/cancel")
    with pytest.raises(SealedError), home.database.writing() as session:
        setattr(session.get(table, 1), column, "queued")
    with pytest.raises(SealedError), home.database.writing() as session:
        session.delete(session.get(table, 1))


def test_a_damaged_artifact_is_noticed(home):
    key = home.artifacts.put(b"1.5")
    next((home.folder / "artifacts").glob("*/*")).write_bytes(b"7.5")
    with pytest.raises(MacrodeskError, match="damaged"):
        home.artifacts.get(key)


def test_seeding_again_adds_nothing_and_keeps_edits_on_top(api, home):
    examples = load_seed_data(home)
    api.post("/models", json={"name": "azerbaijan_dsge", "text": OIL_MODEL})
    assert load_seed_data(home) == examples
    assert [version["number"] for version in api.get("/models/1").json()["versions"]] == [2, 1]
    assert [scenario["name"] for scenario in api.get("/scenarios").json()] == [
        "brent_40",
        "brent_120",
    ]
    assert api.get("/datasets").json()[0]["vintages"][0]["simulated"]


def test_an_upgrade_adds_a_shipped_version_unless_the_bank_has_edited_the_model(
    api, home, monkeypatch
):
    load_seed_data(home)
    api.post("/models", json={"name": "azerbaijan_dsge", "text": OIL_MODEL})
    for release in ("// Next.\n", "// Later.\n"):
        monkeypatch.setattr(
            "macrodesk.service.seed.NewVersion",
            lambda text, head=release, **more: NewVersion(text=head + text, **more),
        )
        load_seed_data(home)
    counts = {each["name"]: len(each["versions"]) for each in api.get("/models").json()}
    assert (counts["azerbaijan_dsge"], counts["us_oil"]) == (2, 3)
