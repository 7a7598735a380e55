import pytest

from macrodesk.errors import InterruptionError
from macrodesk.service.runs import jobs
from macrodesk.service.runs.stages import Work
from tests.service.desk import finished, ok


def first_past(home, job_id, share):
    """Works on a job until its progress passes `share`, and gives that progress."""

    def watch(progress):
        if progress > share:
            raise InterruptionError(progress)

    with pytest.raises(InterruptionError) as stop:
        Work(home, job_id, watch).do()
    return stop.value.args[0]


def stop_a_chain(api, home, request, share):
    """Cancels a run once its first chain has come so far, and gives the run's id."""
    run = ok(api.post("/runs", json=request))["id"]
    home.work(most=1)
    first_past(home, jobs.claim(home, home.sent.pop(0)).job_id, share)
    assert ok(api.post(f"/runs/{run}/cancel"))["status"] == "cancelled"
    return run


@pytest.mark.parametrize("share", [0.05, 0.6], ids=["warming up", "sampling"])
def test_a_resumed_chain_goes_on_to_the_same_draws(api, home, estimation_request, share):
    request = estimation_request | {"sampling": {"draws": 4000}}
    home.set(checkpoint_seconds=0)
    run = stop_a_chain(api, home, request, share)
    home.set(checkpoint_seconds=1e9)
    assert share < first_past(home, 2, -1) < share + 0.07

    steps = ok(api.post(f"/runs/{run}/resume"))["steps"]
    assert [step["status"] for step in steps] == ["done", "queued", "queued", "waiting"]
    home.work()
    whole = finished(api, home, request)
    resumed, unbroken = (api.get(f"/runs/{each}/parameters.csv") for each in (run, whole))
    assert resumed.content == unbroken.content
    assert list((home.folder / "artifacts/checkpoints").iterdir()) == []
    assert api.post(f"/runs/{run}/resume").status_code == 409


def test_a_damaged_checkpoint_is_passed_over(api, home, estimation_request):
    home.set(checkpoint_seconds=0)
    run = stop_a_chain(api, home, estimation_request, 0.5)
    (file,) = (home.folder / "artifacts/checkpoints").iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    ok(api.post(f"/runs/{run}/resume"))
    home.work()
    whole = finished(api, home, estimation_request)
    assert len({api.get(f"/runs/{each}/parameters.csv").content for each in (run, whole)}) == 1
