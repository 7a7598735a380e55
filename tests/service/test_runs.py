import errno

import pytest

from macrodesk import estimate
from macrodesk.service.models.versions import link
from macrodesk.service.runs import jobs
from macrodesk.service.runs.execute import execute_job
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table

CHEAP_OIL = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}


def test_an_estimation_runs_one_job_for_each_chain(api, home, estimation_request, monkeypatch):
    # Out of reach, so that the marks of an unconverged run show.
    monkeypatch.setattr("macrodesk.bayes.diagnostics.LEAST_EFFECTIVE_SIZE", 10_000)
    api.post("/scenarios", json=CHEAP_OIL)
    api.post("/scenarios", json={"name": "alien", "conditions": [{"variable": "x", "values": [1]}]})
    estimation_request["sampling"] = {"draws": 1500, "chains": 3}
    answer = api.post("/runs", json=estimation_request)
    assert (answer.status_code, answer.headers["location"]) == (202, "/api/v1/runs/1")
    assert api.get("/runs/1/summary").status_code == 409
    execute_job(home, home.sent.pop())
    assert len(home.sent) == 3
    home.work()

    run = api.get("/runs/1").json()
    assert (run["status"], run["progress"], run["converged"]) == ("succeeded", 1, False)
    assert (run["settings"]["start"], run["settings"]["end"]) == ("2000Q1", "2014Q4")
    forecast = api.get("/runs/1/forecast").json()
    assert list(forecast["scenarios"]) == ["baseline", "cheap"]
    assert forecast["provenance"]["converged"] is False
    assert "unconverged" in api.get("/runs/1/forecast.csv").headers["content-disposition"]
    assert list(api.get("/runs/1/responses?shock=e_oil").json()["bands"]) == ["e_oil"]
    assert api.get("/runs/1/charts/decomposition?variable=nothing").status_code == 404
    assert api.post("/runs/1/cancel").status_code == 409

    local = estimate(link("oil", OIL_MODEL, OIL_RECIPE), oil_table(), draws=1500, chains=3)
    assert (
        api.get("/runs/1/summary").json()["parameters"] == local.summary.model_dump()["parameters"]
    )


def test_a_forecast_reuses_the_draws(api, home, estimation_request):
    api.post("/runs", json=estimation_request)
    request = {
        "kind": "forecast",
        "estimation_id": 1,
        "forecast": {"draws": 100, "scenarios": [CHEAP_OIL]},
    }
    assert api.post("/runs", json=request).status_code == 409
    home.work()
    api.post("/runs", json=request)
    home.work()
    first, second = (api.get(f"/runs/{i}/forecast").json()["scenarios"] for i in (1, 2))
    assert second["baseline"] == first["baseline"]
    assert second["cheap"]["bands"]["brent"]["p95"] == pytest.approx([40] * 8)
    assert [run["id"] for run in api.get("/runs?estimation_id=1").json()] == [2]


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"vintage_id": 9}, 404, "no vintage 9"),
        ({"end": "2030Q1"}, 422, "2030Q1"),
        ({"sampling": {"draws": 5}}, 422, "sampling.draws"),
        ({"sampeling": {}}, 422, "sampeling"),
        ({"forecast": {"trends": {"gapp": 1}}}, 422, "Did you mean 'gap'"),
        ({"forecast": {"scenarios": [{"name": "baseline"}]}}, 422, "'baseline' is taken"),
    ],
)
def test_bad_requests_are_refused_before_queueing(
    api, home, estimation_request, change, status, message
):
    answer = api.post("/runs", json=estimation_request | change)
    assert answer.status_code == status
    assert message in answer.json()["detail"]
    assert api.get("/runs").json() == home.sent == []


@pytest.mark.parametrize(
    ("text", "recipe", "message"),
    [
        (OIL_MODEL, OIL_RECIPE.replace('"gdp"', '"non_oil_gdp"'), "needs: non_oil_gdp"),
        (OIL_MODEL.replace("0.3*gap(+1)", "3*gap(+1)"), OIL_RECIPE, "indeterminate"),
        (
            OIL_MODEL.replace("stderr e_gap, inv_gamma_pdf, 0.02, inf;", "").replace("0.01", "0"),
            OIL_RECIPE,
            "more observables than shocks",
        ),
    ],
)
def test_a_model_that_cannot_be_estimated_is_refused(
    api, estimation_request, text, recipe, message
):
    version = api.post("/models", json={"name": "oil", "text": text, "recipe": recipe}).json()
    answer = api.post("/runs", json=estimation_request | {"model_version_id": version["id"]})
    assert message in answer.json()["detail"]


def test_a_failed_run_keeps_its_message_and_nothing_half_written(
    api, home, estimation_request, monkeypatch
):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    api.post("/runs", json=estimation_request)
    execute_job(home, home.sent.pop())
    before = set(home.folder.glob("artifacts/*/*"))
    monkeypatch.setattr("os.fsync", full_disk)
    home.work()
    run = api.get("/runs/1").json()
    assert run["status"] == "failed"
    assert "No space left" in run["error"]
    assert "No space left" in api.get("/runs/1/forecast").json()["detail"]
    assert set(home.folder.glob("artifacts/*/*")) == before


def test_a_message_that_is_lost_or_repeated_does_no_harm(api, home, estimation_request):
    api.post("/runs", json=estimation_request)
    home.sent.clear()
    home.set(lost_seconds=0)
    jobs.send_waiting(home)
    jobs.send_waiting(home)
    assert home.sent == [1, 1]
    home.work()
    assert api.get("/runs/1").json()["status"] == "succeeded"
    assert jobs.claim(home, 1) is None


def test_a_worker_given_up_for_lost_cannot_report(api, home, estimation_request):
    api.post("/runs", json=estimation_request)
    home.set(lost_seconds=0)
    for _ in range(jobs.MOST_LOSSES):
        held = jobs.claim(home, 1)
        jobs.requeue_lost(home)
        assert not jobs.heartbeat(home, held, 0.5)
        jobs.fail(home, held, "too late")
    assert "lost 3 times" in api.get("/runs/1").json()["error"]
