import base64
import io

import pytest
from scipy.io import savemat

from tests.examples import OIL_MODEL, OIL_RECIPE


def test_a_model_is_estimated_with_the_files_uploaded_with_it(api, home, estimation_request):
    values = io.BytesIO()
    savemat(values, {"found": 0.7})
    part = OIL_MODEL.replace("rho = 0.7;", "\nload values\nrho = found;")
    encoded = base64.b64encode(values.getvalue()).decode()
    files = [
        {"name": "parts/all.inc", "content": part, "encoding": "text"},
        {"name": "values.mat", "content": encoded, "encoding": "base64"},
    ]
    new = {"name": "m", "text": '@#include "parts/all.inc"', "recipe": OIL_RECIPE, "files": files}
    version = api.post("/models", json=new).json()
    assert version["outline"]["warnings"] == []
    assert api.get("/models/2/versions/1").json()["files"] == files
    api.post("/runs", json=estimation_request | {"model_version_id": version["id"]})
    home.work()
    assert api.get("/runs/1").json()["status"] == "succeeded"

    assert api.post("/models", json=new | {"files": files[::-1]}).status_code == 200
    files[0]["content"] += "\n"
    assert api.post("/models", json=new).json()["number"] == 2


@pytest.mark.parametrize(
    "line",
    [
        '@#include "{folder}/beside.mod"',
        '@#include "beside.mod"',
        '@#includepath "{folder}"\n@#include "./beside.mod"',
        "load '{folder}/beside.mod'",
        "load_params_and_steady_state('{folder}/beside.mod');",
    ],
)
def test_a_name_reaches_no_file_on_the_server(api, tmp_path, monkeypatch, line):
    (tmp_path / "beside.mod").write_text("rho = 0.1;")
    monkeypatch.chdir(tmp_path)
    text = f"{OIL_MODEL}\n{line.format(folder=tmp_path)}\nstoch_simul;"
    answer = api.post("/models", json={"name": "m", "text": text})
    assert "not among the files uploaded" in answer.json()["detail"]


def test_a_run_takes_its_data_from_the_vintage_whatever_the_file_names(
    api, home, estimation_request, tmp_path
):
    (tmp_path / "beside.csv").write_text("oil,gap\n1,1")
    text = f"{OIL_MODEL} estimation(datafile='{tmp_path}/beside.csv');"
    version = api.post("/models", json={"name": "m", "text": text, "recipe": OIL_RECIPE}).json()
    run = api.post("/runs", json=estimation_request | {"model_version_id": version["id"]}).json()
    assert run["settings"]["end"] == "2014Q4"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ([{"name": "a", "content": "é", "encoding": "base64"}], "'a' is not valid base64"),
        ([{"name": "a", "content": ""}, {"name": "./a", "content": ""}], "two files are named"),
    ],
)
def test_bad_files_are_refused(api, files, message):
    answer = api.post("/models", json={"name": "m", "text": OIL_MODEL, "files": files})
    assert (answer.status_code, message in answer.json()["detail"]) == (422, True)
