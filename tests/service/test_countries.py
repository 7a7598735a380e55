import io
import zipfile

import pandas as pd
import pytest

from macrodesk.service.accounts.credentials import issue_token
from tests.country.economy import tables
from tests.service.desk import finished, ok, upload

GDP, MONTHLY = tables()
GDP = GDP.set_axis(["PIB real"], axis=1)
MONTHLY = MONTHLY.rename(columns={"cpi": "IPC", "brent": "Petróleo Brent"})
CHEAP = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}


@pytest.fixture
def token(home):
    with home.database.writing() as session:
        return issue_token(session, "tests", "admin")


@pytest.fixture
def country(api, monkeypatch):
    monkeypatch.setattr("macrodesk.families.time_series.track_record._MOST_ORIGINS", 3)
    upload(api, GDP[:"2024Q3"], "cuentas"), upload(api, MONTHLY[:"2024-10"], "precios")
    found = ok(api.post("/countries/proposal", json={"datasets": ["precios", "cuentas"]}))
    assert found["questions"] == []
    return {"name": "<b>País", "series": [each["entry"] for each in found["candidates"]]}


def test_a_country_has_versions_and_gives_each_model_its_recipe(api, country):
    first = api.post("/countries", json=country)
    assert (first.status_code, api.post("/countries", json=country).status_code) == (201, 200)
    models = {each["name"]: each for each in first.json()["models"]}
    assert [name for name, each in models.items() if each["version_id"]] == [
        "pool",
        "oil_exporter_qpm",
        "nowcast",
        "us_oil",
    ]
    assert "real_non_oil_gdp" in models["azerbaijan_dsge"]["reason"]

    pegged = country | {"regime": "peg"}
    assert api.post("/countries?after=0", json=pegged).status_code == 409
    second = ok(api.post("/countries?after=1", json=pegged))
    assert [each["number"] for each in ok(api.get("/countries/1/versions"))] == [2, 1]
    assert ok(api.get("/countries")) == [second]
    assert ok(api.get("/audit?action=country.saved"))[0]["subject"] == "<b>País, version 2"
    assert 'regime = "peg"' in ok(api.get("/models/1/versions/2"))["text"]
    subject = {
        "model_version_id": models["us_oil"]["version_id"],
        "vintage_id": second["vintage_id"],
    }
    assert api.post("/runs", json={"kind": "estimation"} | subject).status_code == 202


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_a_country_that_cannot_be_forecast_is_refused_and_nothing_is_stored(api, country):
    def refusal(series):
        return api.post("/countries", json=country | {"series": series}).json()["detail"]

    *others, gdp = country["series"]
    assert "choose the series for the role real_gdp" in refusal(others)
    assert "Did you mean 'PIB real'" in refusal([*others, gdp | {"series": "PIB rael"}])
    assert "no dataset 'cuenta'" in refusal([*others, gdp | {"dataset": "cuenta"}])
    upload(api, GDP["2023Q1":], "corto")
    assert "has 8 quarters" in refusal([*others, gdp | {"dataset": "corto"}])
    assert ok(api.get("/models")) == ok(api.get("/countries")) == []


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_the_pool_serves_in_scenarios_rounds_schedules_and_evaluations(api, home, country):
    saved = ok(api.post("/countries", json=country))
    ok(api.post("/scenarios", json=CHEAP))
    subject = {
        "model_version_id": saved["models"][0]["version_id"],
        "vintage_id": saved["vintage_id"],
    }
    finished(api, home, {"kind": "estimation"} | subject)
    assert set(home.queues.values()) == {"scenarios"}
    forecast = ok(api.get("/runs/1/forecast"))
    assert (forecast["periods"][0], len(forecast["periods"])) == ("2024Q4", 12)
    assert forecast["scenarios"]["baseline"]["warnings"] == []
    assert forecast["scenarios"]["cheap"]["bands"]["brent"]["median"][0] == pytest.approx(40)
    for route in ("charts/responses?shock=e_brent", "charts/decomposition?variable=cpi_inflation"):
        ok(api.get(f"/runs/1/{route}"))

    entry = {"estimation_id": 1, "saved": ["cheap"], "forecast": {"draws": 200}}
    ok(api.post("/rounds", json={"name": "November", "vintage_id": 1, "entries": [entry]}))
    home.work()
    ok(api.post("/rounds/1/publish"))
    ok(api.post("/schedules", json=entry | {"name": "Nightly", "on_vintage_of": 1}))
    upload(api, MONTHLY, "precios")
    ok(api.post("/rounds", json={"name": "February", "vintage_id": upload(api, GDP, "cuentas")}))
    home.work()
    ok(api.post("/rounds/2/publish"))
    later = ok(api.get("/rounds/latest/forecast"))
    assert later["periods"][0] == "2025Q1"
    assert "Consumer prices to 2025-01" in later["scenarios"]["baseline"]["description"]
    assert any(ok(api.get("/rounds/2/changes"))["variables"]["cpi_inflation"]["parts"]["new_data"])
    with zipfile.ZipFile(io.BytesIO(api.get("/rounds/2/pack.zip").content)) as pack:
        assert b"Track record" in pack.read("round-2.html")
    ok(api.post("/schedules/1/run"))
    home.work()
    assert {each["status"] for each in ok(api.get("/runs"))} == {"succeeded"}

    models = [{"form": {"kind": "pool"}}, {"form": {"kind": "arima"}}]
    scoring = {"kind": "evaluation", "models": models, "evaluation": {"step": 12, "paths": 200}}
    evaluation = ok(api.get(f"/runs/{finished(api, home, scoring | subject)}/evaluation"))
    assert (evaluation["pooled"], evaluation["failures"]) == (["model_pool", "arima"], [])
    repeat = ok(api.post("/runs/1/repeat"))["id"]
    home.work()
    assert ok(api.get(f"/runs/{repeat}/repetition"))["is_same"]


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_the_projection_model_answers_refuses_and_enters_rounds(api, home, country):
    saved = ok(api.post("/countries", json=country))
    ok(
        api.post(
            "/scenarios",
            json=CHEAP | {"conditions": [{"variable": "oil_fund_transfers", "values": [1]}]},
        )
    )
    subject = {
        "model_version_id": saved["models"][1]["version_id"],
        "vintage_id": saved["vintage_id"],
    }
    finished(api, home, {"kind": "estimation"} | subject)
    (warning,) = ok(api.get("/runs/1/forecast"))["scenarios"]["baseline"]["warnings"]
    assert "'cheap' is left out" in warning and "a series in that role" in warning
    for route in (
        "charts/forecast?variable=output_gap",
        "charts/decomposition?variable=output_gap",
        "results.xlsx",
    ):
        assert api.get(f"/runs/1/{route}").is_success, route

    wild = {"name": "wild", "conditions": [{"variable": "policy_rate", "values": [40]}]}
    asked = {"kind": "forecast", "estimation_id": 1, "forecast": {"scenarios": [wild]}}
    assert "takes a shock (Monetary policy)" in api.post("/runs", json=asked).json()["detail"]
    finished(
        api, home, asked | {"forecast": {"draws": 100, "scenarios": [wild | {"insist": True}]}}
    )

    gap = {
        "variable": "output_gap",
        "start": "2024Q3",
        "values": [-2],
        "author": "Unit",
        "reason": "Surveys",
    }
    pegged = {"name": "peg", "regime": {"to": "peg"}}
    entry = {
        "estimation_id": 1,
        "saved": ["devaluation_20"],
        "forecast": {"draws": 100, "history": [gap], "scenarios": [pegged]},
    }
    ok(api.post("/rounds", json={"name": "November", "vintage_id": 1, "entries": [entry]}))
    home.work()
    ok(api.post("/rounds/1/publish"))
    upload(api, MONTHLY, "precios")
    ok(api.post("/rounds", json={"name": "February", "vintage_id": upload(api, GDP, "cuentas")}))
    home.work()
    ok(api.post("/rounds/2/publish"))
    later = ok(api.get("/rounds/latest/forecast"))
    assert set(later["scenarios"]) == {"baseline", "peg", "devaluation_20"}
    assert later["variables"]["output_gap"]["history"][-2] == pytest.approx(-2, abs=1e-3)
    assert not any(ok(api.get("/rounds/2/changes"))["variables"]["output_gap"]["is_outturn"])
    assert {each["variable"] for each in ok(api.get("/rounds/1/scores"))[0]["outturns"]} >= {
        "gdp_growth"
    }
    assert api.get("/rounds/2/pack.zip").is_success


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_series_that_have_a_shipped_recipes_own_names_can_be_saved(api, shared_data):
    upload(api, pd.read_csv(shared_data / "azerbaijan_quarterly.csv", index_col=0), "az")
    found = ok(api.post("/countries/proposal", json={"datasets": ["az"]}))
    series = [each["entry"] for each in found["candidates"] if each["entry"]]
    saved = ok(api.post("/countries", json={"name": "Azerbaijan", "series": series}))
    assert {each["name"]: each for each in saved["models"]}["azerbaijan_dsge"]["version_id"]
