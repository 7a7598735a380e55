import base64
import io

import pandas as pd
import pytest

import macrodesk as md
from tests.equations.economy import TEXT, economy, system

FORMULA = "consumption ~ 1 + consumption(-1) + rate + [income ~ spending + income(-1)]"


@pytest.fixture
def source(api):
    vintage = api.post("/datasets", files={"file": ("small.csv", economy().to_csv())}).json()
    version = api.post("/models", json={"name": "small", "text": TEXT}).json()
    assert (version["outline"]["kind"], version["outline"]["estimated"]) == ("system", 6)
    return {"vintage_id": vintage["id"], "model_version_id": version["id"]}


@pytest.fixture
def finish(api, home):
    def finish(**request):
        answer = api.post("/runs", json=request)
        assert answer.status_code == 202, answer.text
        home.work()
        run = api.get(f"/runs/{answer.json()['id']}").json()
        assert run["status"] == "succeeded", run["error"]
        return f"/runs/{run['id']}"

    return finish


def test_a_regression_on_a_vintage(api, source):
    request = {"formula": FORMULA, "vintage_id": source["vintage_id"], "reduce": 0.05}
    found = api.post("/regressions", json=request).json()
    assert found["coefficients"] == pytest.approx(
        md.regress(FORMULA, economy(), reduce=0.05).coefficients
    )
    assert (found["vintage"]["dataset_name"], found["simulated"]) == ("small", False)
    for kind in ("fit", "coefficients", "reduction"):
        assert api.post(f"/regressions/chart?kind={kind}", json=request).json()["data"]
    refused = api.post("/regressions", json=request | {"formula": "consumption ~ 1 + )"})
    assert (refused.status_code, refused.json()["column"]) == (422, 19)
    assert (
        "either 'vintage_id' or 'file'" in api.post("/regressions", json={"formula": "y ~ 1"}).text
    )


def test_a_cross_section_is_sent_along_and_its_text_stays_text(api):
    table = "name,y,=cmd\n<b>A</b>,1,2\nB,2,3\nC,4,4.5\nD,3,5\nE,7,8\n"
    file = {
        "name": "a.csv",
        "content": base64.b64encode(table.encode()).decode(),
        "encoding": "base64",
    }
    request = {"formula": "y ~ 1 + `=cmd`", "file": file}
    assert api.post("/regressions", json=request).json()["rows"][0] == "<b>A</b>"
    assert (
        api.post("/regressions/chart", json=request).json()["data"][1]["text"][0]
        == "&lt;b&gt;A&lt;/b&gt;"
    )
    terms = pd.read_csv(
        io.BytesIO(api.post("/regressions/coefficients.csv", json=request).content)
    ).term
    assert not any(term.startswith("=") for term in terms)


def test_each_kind_of_run_gives_pythons_numbers(api, source, finish):
    ours, run = md.estimate(system(), economy()), finish(kind="estimation", **source)
    assert api.get(f"{run}/summary").json()["provenance"]["form"] == "system"
    equation = api.get(f"{run}/equations").json()["equations"][0]
    assert equation["regression"]["coefficients"] == pytest.approx(
        ours.equations.equations[0].regression.coefficients
    )
    median = api.get(f"{run}/forecast").json()["scenarios"]["baseline"]["bands"]["income"]["median"]
    assert median == pytest.approx(ours.forecast().scenarios["baseline"].bands["income"].median)
    charts = [
        "responses?shock=rate",
        "decomposition?variable=income",
        "observables",
        "equation?variable=investment",
    ]
    assert {api.get(f"{run}/charts/{chart}").status_code for chart in charts} == {200}
    assert {
        api.get(f"{run}/{name}").status_code for name in ("variances", "draws.nc", "diagnostics")
    } == {404}

    settings = {
        "periods": 4,
        "replications": 50,
        "contributions": True,
        "fixed": [{"variable": "investment", "values": [40]}],
    }
    run = finish(kind="simulation", estimation_id=1, simulation=settings)
    expected = ours.simulate(md.SimulationSettings(**settings)).variables["income"]
    assert api.get(f"{run}/simulation").json()["variables"]["income"]["bands"][
        "p05"
    ] == pytest.approx(expected.bands.p05)
    charts = ["simulation", "simulation?deviation=true", "contributions?variable=growth"]
    assert {api.get(f"{run}/charts/{chart}").status_code for chart in charts} == {200}
    assert len(pd.read_csv(io.BytesIO(api.get(f"{run}/simulation.csv").content))) == 5 * 4
    run = finish(kind="convergence", estimation_id=1, convergence={"periods": 100})
    assert api.get(f"{run}/convergence").json()["converged"]
    assert api.get(f"{run}/charts/convergence").json()["data"]

    scenario = {"name": "dear", "conditions": [{"variable": "rate", "values": [9], "hold": True}]}
    run = finish(kind="forecast", estimation_id=1, forecast={"scenarios": [scenario], "draws": 100})
    assert (
        api.get(f"{run}/forecast").json()["scenarios"]["dear"]["bands"]["income"]["median"][-1]
        < median[-1]
    )
    models = [{}, {"form": {"kind": "var", "variables": ["income"], "lags": 1}}]
    run = finish(
        kind="evaluation",
        models=models,
        evaluation={"first_origin": "2019Q3", "paths": 200},
        **source,
    )
    assert api.get(f"{run}/evaluation").json()["pooled"] == ["small", "var"]


def test_what_cannot_be_done_is_refused_before_it_is_queued(api, home, source, finish):
    short = api.post(
        "/models", json={"name": "short", "text": TEXT.replace("growth=0,", "")}
    ).json()
    source |= {"model_version_id": short["id"]}
    run = finish(kind="estimation", **source)
    assert "no forecast" in " ".join(api.get(f"{run}/summary").json()["warnings"])
    assert "from the history" in api.get(f"{run}/responses").json()["warnings"][0]
    for request, message in (
        (
            {"kind": "estimation", "forecast": {"horizon": 4}} | source,
            "path of 'rate' ends in 2019Q4",
        ),
        (
            {"kind": "simulation", "estimation_id": 1, "simulation": {"periods": 4}},
            "path of 'rate' ends",
        ),
        ({"kind": "convergence", "estimation_id": 1}, "path of 'rate' ends"),
        ({"kind": "moments", "estimation_id": 1}, "no moments"),
        ({"kind": "estimation", "form": {"kind": "dsge_var"}} | source, "needs a DSGE model"),
    ):
        answer = api.post("/runs", json=request)
        assert (answer.status_code, message in answer.json()["detail"]) == (422, True), answer.text
    assert home.sent == []
    broken = api.post("/models", json={"name": "broken", "text": "identity y = x(+1);"}).json()
    assert (broken["status"], broken["line"]) == (422, 1)
