"""The routes behind the overview, the studio's chart and the comparisons."""

import pytest

from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.service.desk import BVAR, CHEAP, DATA, estimated, finished, ok, upload


def test_the_overview_follows_the_published_round_and_sees_newer_data(api, home):
    assert ok(api.get("/overview"))["forecast"] is None
    estimated(api, home, BVAR)
    entries = [{"estimation_id": 1, "forecast": {"draws": 100}}]
    ok(api.post("/rounds", json={"name": "March", "vintage_id": 1, "entries": entries}))
    found = ok(api.get("/overview"))
    assert (found["forecast"]["id"], found["open_count"], len(found["drafts"])) == (1, 1, 1)
    home.work()
    ok(api.post("/rounds/1/publish"))
    finished(api, home, {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
    upload(api, DATA)
    found = ok(api.get("/overview"))
    assert (found["forecast"]["id"], found["round"]["name"]) == (2, "March")
    assert [(each["latest"]["number"], each["used"]) for each in found["datasets"]] == [(2, 1)]


def test_a_preview_on_newer_data_starts_after_it_and_says_so(api, home):
    estimated(api, home, BVAR)
    asked = {
        "estimation_id": 1,
        "vintage_id": upload(api, DATA),
        "forecast": {"scenarios": [CHEAP]},
    }
    chart = {"variables": ["growth"], "difference": True}
    found = ok(api.post("/scenarios/preview", json=asked | {"chart": chart}))
    assert (found["periods"][0], found["provenance"]["vintage"]) == ("2015Q1", 2)
    assert found["chart"]["layout"]["meta"]["source"].endswith("oil, vintage 2")
    (line,) = found["chart"]["data"]
    assert line["y"] == found["scenarios"]["cheap"]["difference"]["growth"]
    assert ok(api.post("/scenarios/preview", json={"estimation_id": 1}))["periods"][0] == "2014Q1"


def test_an_overlay_matches_by_label_and_warns_of_other_units(api, home):
    estimated(api, home)
    text = OIL_MODEL.replace("e_oil e_gap", "e_gap e_oil (long_name='Other')")
    recipe = OIL_RECIPE + '[display]\nscale = 100\nunit = "%"\n'
    model = ok(api.post("/models", json={"name": "other", "text": text, "recipe": recipe}))
    request = {"kind": "estimation", "model_version_id": model["id"], "vintage_id": 1, "form": BVAR}
    finished(api, home, request | {"forecast": {"draws": 100}})
    address = "/comparison/charts/responses?run=1&run=2&bands=false&shock=e_oil"
    figure = ok(api.get(address))
    theirs = ok(api.get("/runs/2/responses"))["bands"]["e_oil"]["oil"]["median"]
    assert figure["data"][1]["y"] == pytest.approx([100 * each for each in theirs])
    assert "The units differ" in figure["layout"]["meta"]["note"]
    assert "Run 2 has no shock 'e_x'" in api.get(f"{address}&shock=e_x").json()["detail"]

    forecast = {"kind": "forecast", "estimation_id": 1, "saved": [], "forecast": {"draws": 100}}
    forecast["forecast"]["scenarios"] = [CHEAP]
    run = finished(api, home, forecast)
    assert "counts as its estimation" in api.get(f"/comparison?run=1&run={run}").json()["detail"]
    colours = {
        ok(api.get(f"/runs/{run}/charts/{chart}"))["data"][0][part]["color"]
        for chart, part in (
            ("responses?shock=e_oil", "line"),
            ("decomposition?variable=gap", "marker"),
            ("variances", "marker"),
            ("scenario?variable=growth&scenario=cheap&kind=contributions", "marker"),
        )
    }
    assert len(colours) == 1


def test_a_cron_line_is_timed_before_it_is_saved(api, home):
    clock = {"cron": "30 8 15 * *", "time_zone": "Asia/Tehran"}
    times = ok(api.get("/schedules/times", params=clock))
    assert [time[8:] for time in times] == ["15T08:30:00+03:30"] * 5
    estimated(api, home, BVAR)
    made = ok(api.post("/schedules", json=clock | {"name": "Monthly", "estimation_id": 1}))
    assert made["next_times"] == times
    assert ok(api.post("/schedules/1/secret"))["secret"] != made["secret"]
