import io

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from tests.examples import OIL_RECIPE
from tests.service.desk import BVAR, CHEAP, DATA, SIGNED, estimated, finished, ok, upload

FORECAST = {"kind": "forecast", "estimation_id": 1}


def at(price):
    return CHEAP | {"conditions": [CHEAP["conditions"][0] | {"values": [price]}]}


def brent(api, run, scenario="cheap"):
    return ok(api.get(f"/runs/{run}/forecast"))["scenarios"][scenario]["bands"]["brent"]["p05"]


def test_a_scenario_has_versions_and_a_run_says_which_it_took(api, home):
    estimated(api, home, BVAR)
    ok(api.post("/scenarios", json=at(50)))
    assert [api.put("/scenarios/cheap", json=at(45)).status_code for _ in range(2)] == [201, 200]
    versions = ok(api.get("/scenarios/cheap/versions"))
    assert [(v["number"], v["author"]) for v in versions] == [(1, "tests"), (2, "tests")]
    assert ok(api.get("/scenarios"))[0] == versions[1]["scenario"]
    for saved, version, price in ((None, 2, 45), (["cheap@1"], 1, 50)):
        run = finished(api, home, FORECAST | {"saved": saved, "forecast": {"draws": 100}})
        assert ok(api.get(f"/runs/{run}"))["settings"]["saved"] == {"cheap": version}
        assert brent(api, run) == pytest.approx([price] * 8)
    assert "no version 3" in api.post("/runs", json=FORECAST | {"saved": ["cheap@3"]}).text
    assert "Did you mean 'cheap'" in api.get("/scenarios/cheep").text


def test_a_futures_curve_is_averaged_and_its_source_is_stated(api, home):
    estimated(api, home, BVAR)
    months = pd.period_range("2013-10", periods=10, freq="M", name="period")
    upload(api, pd.DataFrame({"futures": range(70, 80)}, months), "curve")
    condition = {
        "variable": "brent",
        "series": {"dataset": "curve", "name": "futures"},
        "hold": True,
    }
    forecast = {"draws": 100, "scenarios": [CHEAP | {"conditions": [condition]}]}
    run = finished(api, home, FORECAST | {"forecast": forecast})
    assert brent(api, run) == pytest.approx([74, 77, 79, 79, 79, 79, 79, 79])
    told = ok(api.get(f"/runs/{run}/forecast"))["scenarios"]["cheap"]["description"]
    assert "'futures' in curve, vintage 1" in told and "2014Q3 only in part" in told
    condition["series"] = {"dataset": "oil", "name": "brent"}
    assert (
        "has no value from 2014Q1" in api.post("/runs", json=FORECAST | {"forecast": forecast}).text
    )


def test_a_preview_answers_at_once_and_bad_conditions_queue_nothing(api, home):
    estimated(api, home)
    asked = {"estimation_id": 1, "forecast": {"scenarios": [CHEAP]}}
    preview = ok(api.post("/scenarios/preview", json=asked))
    assert preview["scenarios"]["cheap"]["paths"]["brent"] == pytest.approx([50] * 8)
    assert preview["provenance"]["run_id"] == 1
    growth = {"variable": "growth", "values": [1], "shocks": ["e_oil"]}
    forecast = {"scenarios": [CHEAP | {"conditions": [*CHEAP["conditions"], growth]}]}
    afresh = {"kind": "estimation", "vintage_id": 1, "model_version_id": 1}
    afresh["form"] = BVAR
    for request in (FORECAST, afresh):
        answer = api.post("/runs", json=request | {"forecast": forecast})
        assert (answer.status_code, "outnumber" in answer.text) == (422, True), answer.text
    assert len(ok(api.get("/runs"))) == 1


def test_results_come_as_json_csv_xlsx_and_charts(api, home):
    estimated(api, home, BVAR)
    judged = [{"shock": "e_gap", "values": [-1], **SIGNED, "reason": "=1+1 <b>"}]
    forecast = {
        "draws": 100,
        "scenarios": [CHEAP | {"judgement": judged}],
        "sweep": {"values": [40, 80]},
    }
    forecast["events"] = [{"variable": "growth", "below": 0}]
    run = f"/runs/{finished(api, home, FORECAST | {'forecast': forecast})}"
    found = ok(api.get(f"{run}/forecast"))["scenarios"]["cheap"]
    annual = pd.read_csv(io.BytesIO(api.get(f"{run}/tables/annual.csv").content))
    medians = annual.query("scenario == 'cheap' and variable == 'growth'")["median"]
    assert list(medians) == pytest.approx(found["annual"]["growth"]["median"])
    book = CalamineWorkbook.from_filelike(io.BytesIO(api.get(f"{run}/results.xlsx").content))
    assert {"sweep", "probabilities", "contributions", "parameters"} <= set(book.sheet_names)
    assert book.get_sheet_by_name("assumptions").to_python()[2][3] == "=1+1 <b>"
    assert (
        book.get_sheet_by_name("probabilities").to_python()[-1][3]
        == found["chances"][0]["at_any_time"]
    )
    assert b",'=1+1 <b>," in api.get(f"{run}/tables/assumptions.csv").content
    for chart in (
        "scenario?scenario=cheap&",
        "scenario?scenario=cheap&kind=contributions&",
        "sweep?",
        "sweep?period=2014Q2&",
    ):
        assert ok(api.get(f"{run}/charts/{chart}variable=growth"))["data"]


def test_old_estimates_forecast_from_new_data_and_never_from_older(api, home):
    estimated(api, home)
    later = FORECAST | {"vintage_id": upload(api, DATA), "forecast": {"draws": 100}}
    run = finished(api, home, later)
    forecast = ok(api.get(f"/runs/{run}/forecast"))
    assert (forecast["periods"][0], forecast["provenance"]["vintage"]) == ("2015Q1", 2)
    assert ok(api.get(f"/runs/{run}/summary"))["last_period"] == "2013Q4"
    assert api.get(f"/runs/{run}/decomposition").status_code == 404
    assert "would look ahead" in api.post("/runs", json=later | {"end": "2012Q4"}).text


def test_any_run_repeats_with_the_same_numbers(api, home, one_search):
    estimated(api, home)
    soft = {"variable": "brent", "low": [50], "high": [70], "hold": True}
    finished(api, home, FORECAST | {"forecast": {"draws": 100, "baseline": {"conditions": [soft]}}})
    request = {
        "kind": "evaluation",
        "vintage_id": 1,
        "model_version_id": 1,
        "models": [{"form": BVAR}],
    }
    finished(api, home, request | {"evaluation": {"first_origin": "2013Q2", "horizons": [1]}})
    upload(api, 2 * DATA)
    for first in (1, 2, 3):
        again = ok(api.post(f"/runs/{first}/repeat"))["id"]
        assert api.get(f"/runs/{again}/repetition").status_code == 409
        home.work()
        found = ok(api.get(f"/runs/{again}/repetition"))
        assert (found["is_same"], found["largest_difference"], found["numbers"] > 100) == (
            True,
            0,
            True,
        )


def test_joined_data_past_the_sample_is_warned_of(api, home):
    upload(api, DATA, "market")
    estimated(
        api,
        home,
        BVAR,
        recipe=OIL_RECIPE.replace('series = "brent"', 'series = "brent"\ndataset = "market"'),
    )
    (warning,) = ok(api.get("/runs/1/forecast"))["scenarios"]["baseline"]["warnings"]
    assert warning.startswith("'brent' of market has data to 2014Q4")
