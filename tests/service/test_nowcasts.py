import pytest

from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.schedules.firing import advance
from tests.nowcasting.panels import economy
from tests.service.desk import finished, ok

GDP, MONTHLY = economy()
FEW = {"draws": 100, "horizon": 4}
pytestmark = pytest.mark.parametrize("home", ["sqlite"], indirect=True)


def released(api, name, table, date):
    files = {"file": ("data.csv", table.to_csv())}
    return ok(api.post("/datasets", files=files, data={"name": name, "date": date}))["id"]


@pytest.fixture
def desk(api, home, monkeypatch):
    monkeypatch.setattr("macrodesk.families.time_series.track_record._MOST_ORIGINS", 2)
    released(api, "accounts", GDP, "2025-02-01")
    released(api, "months", MONTHLY[:"2024-12"], "2025-02-02")
    found = ok(api.post("/countries/proposal", json={"datasets": ["accounts", "months"]}))
    country = {"name": "Ours", "series": [each["entry"] for each in found["candidates"]]}
    models = {each["name"]: each for each in ok(api.post("/countries", json=country))["models"]}
    request = {
        "model_version_id": models["nowcast"]["version_id"],
        "vintage_id": 1,
        "forecast": FEW,
    }
    finished(api, home, {"kind": "estimation", "saved": []} | request)
    return api


def now_of(answer):
    return ok(answer)["variables"]["gdp_growth"]["quarters"][0]["median"]


def test_a_schedule_updates_it_on_any_vintage_and_the_news_adds_up(desk, home):
    assert ok(desk.get("/runs/1/nowcast/history"))["is_replayed"]
    watching = {"name": "Nowcast", "estimation_id": 1, "on_any_vintage": True, "forecast": FEW}
    ok(desk.post("/schedules", json=watching))
    for month, date in (("2025-01", "2025-02-20"), ("2025-02", "2025-03-20")):
        released(desk, "months", MONTHLY[:month], date)
        advance(home), home.work()
    assert ok(desk.get("/nowcasts/latest"))["provenance"]["run_id"] == 3
    first, second, third = (now_of(desk.get(f"/runs/{run}/nowcast")) for run in (1, 2, 3))
    history = ok(desk.get("/runs/3/nowcast/history"))
    assert [each["label"] for each in history["steps"]] == ["2025-02-20", "2025-03-20"]
    assert [each["news"]["after"] for each in history["steps"]] == pytest.approx([second, third])
    assert ok(desk.get("/runs/3/nowcast/news")) == history["steps"][-1]["news"]
    for query in (
        "3/nowcast/news?before=2",
        "3/nowcast/news?before_run=1",
        "1/nowcast/news?after=4",
    ):
        news = ok(desk.get(f"/runs/{query}"))
        assert (news["before"], news["after"]) == pytest.approx((first, third))
        assert sum(each["effect"] for each in news["releases"]) == pytest.approx(third - first)
    assert "industry" in desk.get("/runs/3/charts/nowcast").text
    assert "not of '2025'" in desk.get("/runs/3/nowcast/news?period=2025").text


def test_a_viewer_gets_only_a_published_one_and_a_round_names_the_series(desk, home):
    with home.database.writing() as session:
        viewer = {"Authorization": f"Bearer {issue_token(session, 'viewer', 'published')}"}
    entries = [{"estimation_id": 1, "forecast": FEW}]
    ok(desk.post("/rounds", json={"name": "First", "vintage_id": 1, "entries": entries}))
    home.work()
    assert desk.get("/nowcasts/latest", headers=viewer).status_code == 404
    ok(desk.post("/rounds/1/publish", json={"accept_unconverged": True}))
    released(desk, "months", MONTHLY[:"2025-02"], "2025-03-20")
    ok(desk.post("/rounds", json={"name": "Second", "vintage_id": 1}))
    home.work()
    seen, own = (ok(desk.get("/nowcasts/latest", headers=each)) for each in (viewer, {}))
    assert [(e["provenance"]["run_id"], e["is_published"]) for e in (seen, own)] == [
        (2, True),
        (3, False),
    ]
    assert desk.get("/runs/3/nowcast", headers=viewer).status_code == 404
    assert desk.get("/runs/2/nowcast/news?after=3", headers=viewer).status_code == 403
    growth = ok(desk.get("/rounds/2/changes"))["variables"]["gdp_growth"]
    effects = {each["series"]: each["effect"][0] for each in growth["news"]}
    assert sum(effects.values()) == pytest.approx(growth["parts"]["new_data"][0])
    assert max(effects, key=lambda name: abs(effects[name])) == "industry"
