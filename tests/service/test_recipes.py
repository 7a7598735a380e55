import pandas as pd
import pytest

from macrodesk.language.reader import read_model
from macrodesk.service.seed import load_seed_data
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table, simulated_observables
from tests.series.published.reading import seen
from tests.service.test_vintages import upload

JOINING = OIL_RECIPE.replace(
    'series = "brent"\nsteps = [',
    'dataset = "oil"\nseries = "brent"\nsteps = [{ step = "aggregate", by = "mean" }, ',
)


def monthly_brent(factor=1.0):
    quarterly = factor * oil_table().brent
    return quarterly.set_axis(quarterly.index.asfreq("M")).resample("M").bfill().to_csv()


def test_recipes_are_checked_and_versioned(api):
    statuses = [
        api.post("/recipes", json={"name": "r", "text": text}).status_code
        for text in (OIL_RECIPE, OIL_RECIPE, JOINING, "[series.x]")
    ]
    assert statuses == [201, 200, 201, 422]
    assert [(v["number"], v["text"]) for v in api.get("/recipes/1").json()["versions"]] == [
        (2, JOINING),
        (1, OIL_RECIPE),
    ]


def test_the_real_samples_are_credited_and_prepared_step_by_step(api, home):
    load_seed_data(home)
    assert "BSD 3-Clause" in api.get("/datasets?name=ardfm").json()[0]["vintages"][0]["source"]
    trial = {"recipe_version_id": 1, "vintage_id": 2, "start": "2000Q1"}
    results = api.post("/recipes/results", json=trial).json()
    assert not results["simulated"]
    assert "Energy Information Administration" in results["joined"]["brent_monthly"]["source"]
    monthly, quarterly = results["series"][0]["steps"]
    assert (quarterly["title"], quarterly["periods"][0]) == ("Quarterly mean", "2000Q1")
    assert quarterly["values"][0] == pytest.approx(sum(monthly["values"][:3]) / 3)
    chart = api.post("/recipes/chart?series=output_gap", json=trial).json()
    assert len(chart["layout"]["annotations"]) == len(results["series"][-1]["steps"]) == 5
    assert api.post("/recipes/diagnostics?series=inflation", json=trial).json()["unit_roots"]
    for suffix in ("csv", "xlsx"):
        exported = seen(api.post(f"/recipes/results.{suffix}", json=trial).content)
        assert list(exported) == [each["name"] for each in results["series"]]
    diagnosed = api.get("/datasets/3/diagnostics?transform=log_difference").json()
    assert (diagnosed["name"], len(diagnosed["garch"]["volatility"])) == ("brent", 424)


def test_seeding_leaves_the_banks_names_alone_and_restores_nothing_deleted(api, home):
    upload(api, "year,brent\n2005,1", name="brent_monthly")
    assert len(load_seed_data(home)) == 2
    for dataset in (2, 3, api.get("/datasets?name=ardfm").json()[0]["id"]):
        assert api.delete(f"/datasets/{dataset}/vintages/1").status_code == 204
    assert load_seed_data(home) == []
    left = {dataset["name"]: len(dataset["vintages"]) for dataset in api.get("/datasets").json()}
    suite = [
        f"{name}{part}_simulated" for name in ("iran", "kazakhstan") for part in ("", "_monthly")
    ]
    assert left == dict.fromkeys(["brent_monthly", "forsaz_simulated", *suite], 1)


def test_a_run_records_and_keeps_the_vintages_that_it_joins(api, home, estimation_request):
    version = api.post(
        "/models",
        json={
            "name": "joining",
            "text": OIL_MODEL,
            "recipe": JOINING.replace('"oil"\nseries', '"prices"\nseries'),
        },
    )
    request = estimation_request | {"model_version_id": version.json()["id"], "start": "2000Q2"}
    assert "'prices', which is not stored" in api.post("/runs", json=request).json()["detail"]
    first = upload(api, monthly_brent(), name="prices", simulated="true").json()
    run = api.post("/runs", json=request).json()
    assert (run["joined"]["prices"]["id"], run["simulated"]) == (first["id"], True)
    upload(api, monthly_brent(2), name="prices")
    home.work()
    api.post("/runs", json={"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
    home.work()
    forecast = api.get("/runs/2/forecast").json()
    assert (forecast["provenance"]["joined"], forecast["provenance"]["simulated"]) == (
        {"prices": 1},
        True,
    )
    assert forecast["variables"]["brent"]["history"] == pytest.approx(list(oil_table().brent[1:]))
    assert "use it: 1, 2" in api.delete("/datasets/2/vintages/1").json()["detail"]
    assert api.post("/runs", json=request).json()["joined"]["prices"]["number"] == 2
    chosen = request | {"joined": {"prices": first["id"]}}
    assert api.post("/runs", json=chosen).json()["joined"]["prices"]["number"] == 1


def test_a_model_without_a_recipe_takes_the_frequency_that_came_last(api):
    model = api.post("/models", json={"name": "plain", "text": OIL_MODEL}).json()["id"]
    table = simulated_observables(read_model(OIL_MODEL), 20)
    upload(api, table.set_axis(pd.period_range("2000-01", periods=20, freq="M")).to_csv())
    vintage = upload(api, table.to_csv()).json()
    assert "was monthly" in vintage["warnings"][0]
    request = {"kind": "estimation", "model_version_id": model, "vintage_id": vintage["id"]}
    assert api.post("/runs", json=request).json()["settings"]["end"] == "2004Q4"
