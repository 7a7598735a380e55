import io

import pytest
import xarray

from macrodesk.charts.curves import DIAGNOSTICS
from tests.examples import oil_table


def test_checks_need_no_run(api, estimation_request):
    query = {key: estimation_request[key] for key in ("model_version_id", "vintage_id")}
    assert api.get("/checks", params=query).json()["warnings"] == []
    table = oil_table().assign(brent=lambda table: (table.brent / 80) ** 100)
    vintage = api.post("/datasets", files={"file": ("wild.csv", table.to_csv())}).json()
    checks = api.get("/checks", params=query | {"vintage_id": vintage["id"]}).json()
    assert "The scale of 'oil'" in checks["warnings"][0]
    assert api.get("/checks", params=query | {"end": "2030Q1"}).status_code == 422


def test_a_tempered_run_is_diagnosed_exported_and_compared(api, home, estimation_request):
    tempered = {"sampling": {"method": "smc", "particles": 200}}
    for change in (tempered, {"sampling": {"draws": 4000}}, {"end": "2013Q4"}):
        api.post("/runs", json=estimation_request | change)
    home.work()
    steps = [step["label"] for step in api.get("/runs/1").json()["steps"]]
    assert steps[1:3] == ["Sampling, population 2", "Finding the mode"]
    summary = api.get("/runs/1/summary").json()
    assert summary["evidence"]["smc"] == pytest.approx(summary["evidence"]["laplace"], abs=0.7)

    curves = api.get("/runs/1/diagnostics").json()["parameters"]["rho"]
    last_means = [line[-1] for line in curves["running_mean"]["lines"].values()]
    assert sum(last_means) / 2 == pytest.approx(summary["parameters"][0]["mean"])
    assert max(curves["neighbourhood"]["lines"]["Log posterior"]) == pytest.approx(0, abs=1e-4)
    for kind, (title, _) in DIAGNOSTICS.items():
        assert title in api.get(f"/runs/1/charts/diagnostics?kind={kind}").text
    with xarray.open_datatree(io.BytesIO(api.get("/runs/1/draws.nc").content)) as tree:
        assert tree["posterior"]["rho"].shape == (2, 200)

    comparison = api.get("/comparison?run=1&run=2").json()
    assert comparison["estimator"] == "harmonic_mean"
    assert comparison["models"][0]["probability"] == pytest.approx(0.5, abs=0.15)
    for query, message in (
        ("run=1&run=3", "different series or periods"),
        ("run=1&run=2&estimator=smc", "Not every model"),
        ("run=1&run=2&odds=1", "once for each run"),
        ("run=1&run=1", "each run once"),
    ):
        assert message in api.get(f"/comparison?{query}").json()["detail"]
