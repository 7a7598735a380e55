"""Autoregressions and validations as runs."""

import io

import pandas as pd
import pytest

import macrodesk as md
from macrodesk.service.runs import jobs
from macrodesk.service.seed import load_seed_data
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_model, oil_table, var_table

CHEAP = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}
QUICK = {"first_origin": "2013Q4", "paths": 200}


def finished(api, home, request):
    answer = api.post("/runs", json=request)
    assert answer.status_code == 202, answer.text
    home.work()
    run = api.get(f"/runs/{answer.json()['id']}").json()
    assert (run["status"], run["progress"]) == ("succeeded", 1), run["error"]
    return f"/runs/{run['id']}"


def on_data(request, kind, **fields):
    return (
        {"kind": kind} | {key: request[key] for key in ("vintage_id", "model_version_id")} | fields
    )


@pytest.mark.parametrize(
    "form",
    [md.Var(exogenous=["oil"]), md.Bvar(), md.DsgeVar(lags=1, grid=[0.5, "inf"]), md.BestAr()],
    ids=lambda form: form.kind,
)
def test_each_form_gives_pythons_numbers_and_every_result(form, api, home, estimation_request):
    api.post("/scenarios", json=CHEAP)
    run = finished(api, home, estimation_request | {"form": form.model_dump()})
    ours = md.estimate(oil_model().using(form), oil_table(), draws=1000)
    expected = ours.forecast(md.ForecastSettings(draws=100)).scenarios["baseline"].bands["growth"]
    later = finished(
        api, home, {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}}
    )
    for each in (run, later):
        forecast = api.get(f"{each}/forecast").json()
        assert forecast["provenance"]["form"] == form.kind
        assert forecast["scenarios"]["cheap"]["bands"]["brent"]["p05"] == pytest.approx([40] * 8)
        found = forecast["scenarios"]["baseline"]["bands"]["growth"]["median"]
        # A DSGE-VAR's chains differ with the last digits of the data, which CSV rounds.
        assert found == pytest.approx(expected.median, abs=3 if form.kind == "dsge_var" else 1e-4)
    legend = api.get(f"{run}/legend").json()
    shock, variable = (next(iter(legend[key])) for key in ("shocks", "variables"))
    charts = [f"responses?shock={shock}", f"decomposition?variable={variable}", "variances"]
    for route in (
        "dynamics",
        "variances.csv",
        "parameters.csv",
        "draws.nc",
        *(f"charts/{c}" for c in charts),
    ):
        assert api.get(f"{run}/{route}").status_code == 200, route
    shares = api.get(f"{run}/variances").json()["shares"][variable].values()
    assert sum(each[-1] for each in shares) == pytest.approx(100)
    for route in ("diagnostics", "charts/weights"):
        assert api.get(f"{run}/{route}").status_code == (200 if form.kind == "dsge_var" else 404)


def test_a_var_is_stored_as_a_model_of_its_own(api, home):
    vintage = api.post("/datasets", files={"file": ("var.csv", var_table().to_csv())}).json()
    version = api.post(
        "/models", json={"name": "small", "text": 'kind = "bvar"\nlags = 2\n'}
    ).json()
    request = {"kind": "estimation", "vintage_id": vintage["id"], "model_version_id": version["id"]}
    run = finished(api, home, request)
    summary = api.get(f"{run}/summary").json()
    assert (summary["draws"], summary["autoregression"]["variables"]) == (10_000, list(var_table()))
    moments = finished(
        api, home, {"kind": "moments", "estimation_id": 1, "moments": {"replications": 100}}
    )
    assert not api.get(f"{moments}/moments").json()["moments"]["deviation"]["oil"]["apart"]
    stability = finished(api, home, request | {"kind": "stability", "stability": {"step": 20}})
    assert len(pd.read_csv(io.BytesIO(api.get(f"{stability}/stability.csv").content))) == 3 * 21
    for route in (
        f"{moments}/charts/moments",
        f"{moments}/moments.csv",
        f"{stability}/charts/stability",
    ):
        assert api.get(route).status_code == 200
    assert api.get("/comparison/charts/dynamics?run=1&run=2&shock=e_oil").json()["data"]
    refused = api.post("/models", json={"name": "bad", "text": 'kind = "bvar"\ntightness = -1'})
    assert (refused.status_code, "tightness" in refused.json()["detail"]) == (422, True)


def test_an_evaluation_has_a_job_for_each_origin_and_survives_a_lost_one(
    api, home, estimation_request
):
    models = [{}, {"form": {"kind": "bvar"}}, {"name": "<b>x</b>", "form": {"kind": "var"}}]
    api.post(
        "/runs", json=on_data(estimation_request, "evaluation", models=models, evaluation=QUICK)
    )
    assert len(home.sent) == 5
    lost = home.sent.pop(1)
    home.work()
    for _ in range(jobs.MOST_LOSSES):
        jobs.claim(home, lost)
        jobs.requeue_lost(home, every_worker_is_gone=True)
    jobs.send_waiting(home)
    home.work()

    found = api.get("/runs/1/evaluation").json()
    assert {(each["origin"], "lost" in each["message"]) for each in found["failures"]} == {
        ("2014Q1", True)
    }
    assert found["variables"]["growth"]["scores"]["pool"][0]["count"] == 3
    assert set(pd.read_csv(io.BytesIO(api.get("/runs/1/forecast.csv").content)).scenario) == set(
        found["titles"]
    )
    for route in ("scores.csv", "past_forecasts.csv", "charts/forecast?variable=gdp&scenario=pool"):
        assert api.get(f"/runs/1/{route}").status_code == 200
    for chart in (
        "accuracy",
        "past_forecasts?variable=gdp",
        "past_forecasts?variable=gdp&horizon=2",
    ):
        assert "&lt;b&gt;x" in str(api.get(f"/runs/1/charts/{chart}").json())
    for route in ("summary", "draws.nc", "stability"):
        assert api.get(f"/runs/1/{route}").status_code == 404


def test_an_evaluation_takes_stored_vintages_and_keeps_them(api, home, estimation_request):
    table = oil_table()
    for date, values in (("2014-02-15", table[:"2013Q4"] * 1.01), ("2015-02-15", table)):
        fields = {"name": "dated", "date": date, "update": "all"}
        vintage = api.post(
            "/datasets", files={"file": ("oil.csv", values.to_csv())}, data=fields
        ).json()
    request = on_data(estimation_request, "evaluation", evaluation=QUICK) | {
        "vintage_id": vintage["id"]
    }
    found = api.get(finished(api, home, request) + "/evaluation").json()
    assert [each["vintage"] for each in found["origins"][:2]] == [
        "dated, vintage 1 of 2014-02-15",
        None,
    ]
    assert found["variables"]["gdp"]["forecasts"]["oil"][0]["last"] == pytest.approx(
        1.01 * table.gdp["2013Q4"]
    )
    assert api.delete(f"/datasets/{vintage['dataset_id']}/vintages/1").status_code == 409

    ahead = finished(api, home, request | {"evaluation": QUICK | {"filtering": "full_sample"}})
    assert api.get(f"{ahead}/forecast").json()["provenance"]["looks_ahead"]
    assert "looks-ahead" in api.get(f"{ahead}/scores.csv").headers["content-disposition"]
    assert "Looks ahead." in str(api.get(f"{ahead}/charts/accuracy").json())


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        ("estimation", {"form": {"kind": "dsge_var", "weight": 0.1}}, "below its bound"),
        ("estimation", {"form": {"kind": "var", "lags": 4}, "end": "2002Q4"}, "too short"),
        ("estimation", {"form": {"kind": "bvar"}, "sampling": {"draws": 10**7}}, "too much memory"),
        (
            "evaluation",
            {"models": [{}, {"form": {"kind": "var", "variables": ["x"]}}]},
            "no observable 'x'",
        ),
        ("evaluation", {"models": [{}, {}]}, "Two models are named 'oil'"),
        ("evaluation", {"evaluation": {"units": "model"}}, "need filtering 'full_sample'"),
        ("stability", {"stability": {"first_origin": "2014Q4"}}, "first origin before 2014Q4"),
    ],
)
def test_bad_requests_are_refused_before_they_are_queued(
    kind, fields, message, api, home, estimation_request
):
    answer = api.post("/runs", json=on_data(estimation_request, kind, **fields))
    assert (answer.status_code, home.sent) == (422, [])
    assert message in answer.json()["detail"]


def test_every_shipped_model_runs_on_its_simulated_sample_from_the_first_start(api, home):
    load_seed_data(home)
    vintages = {each["name"]: each["vintages"][0]["id"] for each in api.get("/datasets").json()}
    models = {each["name"]: each["versions"][0]["id"] for each in api.get("/models").json()}
    for name in (
        "kazakhstan_dsge",
        "kazakhstan_dsge_oil",
        "iran_dsge_current",
        "iran_dsge_forward",
    ):
        country = name.split("_")[0]
        request = {"model_version_id": models[name], "vintage_id": vintages[f"{country}_simulated"]}
        run = api.post("/runs", json={"kind": "estimation"} | request).json()
        assert (run["simulated"], run["status"]) == (True, "queued")
        assert run["joined"][f"{country}_monthly"]["dataset_name"] == f"{country}_monthly_simulated"
        assert len(run["settings"]["forecast"]["scenarios"]) == 2 * name.endswith("oil")


def test_each_joined_dataset_has_its_own_vintages(api, home):
    table = oil_table()
    for name, date, values in (
        ("world", "2014-02-15", 2 * table[["brent"]][:"2013Q4"]),
        ("world", "2015-02-15", table[["brent"]]),
        ("own", "2014-05-15", 2 * table[["gdp"]][:"2014Q1"]),
        ("own", "2015-02-15", table[["gdp"]]),
    ):
        files, fields = {"file": ("x.csv", values.to_csv())}, {"name": name, "date": date}
        vintage = api.post("/datasets", files=files, data=fields).json()
    recipe = OIL_RECIPE.replace('series = "brent"', 'dataset = "world"\nseries = "brent"')
    version = api.post(
        "/models", json={"name": "v", "text": 'kind = "var"', "recipe": recipe}
    ).json()
    request = {"kind": "evaluation", "vintage_id": vintage["id"], "model_version_id": version["id"]}
    found = api.get(finished(api, home, request | {"evaluation": QUICK}) + "/evaluation").json()
    for name, factors in (("brent", [2, 1]), ("gdp", [1, 2])):
        known = [each["last"] for each in found["variables"][name]["forecasts"]["v"][:2]]
        assert known == pytest.approx(list(factors * table[name]["2013Q4":"2014Q1"]))
    warnings = " ".join(found["warnings"])
    assert "'world' has no vintage for 2014Q1" in warnings
    assert "own dataset has no vintage for 2013Q4" in warnings


def test_a_files_dsge_var_is_labelled_as_one(api, home, estimation_request):
    text = OIL_MODEL + "estimation(dsge_var=1);"
    version = api.post("/models", json={"name": "h", "text": text, "recipe": OIL_RECIPE}).json()
    run = finished(api, home, estimation_request | {"model_version_id": version["id"]})
    assert api.get(f"{run}/forecast").json()["provenance"]["form"] == "dsge_var"
