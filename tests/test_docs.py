"""The examples in the docs run as they stand."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd

from macrodesk import read_file
from macrodesk.resources import SEED_DATA
from macrodesk.series.databank import Databank
from macrodesk.series.recipe import Recipe
from macrodesk.series.tracing import trace
from macrodesk.service.settings import Settings
from macrodesk.var.forms import read_form
from tests.command import ONE_SEARCH, python
from tests.examples import SIMULATED_AZERBAIJAN
from tests.server import Server

ROOT = Path(__file__).parents[1]


def example(page, language, place=0):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)[place]


def test_the_rest_walk_through(tmp_path):
    with Server(tmp_path, "--no-example") as server:
        settings = {"SERVER": server.address, "TOKEN": server.token, "NO_PROXY": "127.0.0.1"}
        settings |= {"DATA": str(SIMULATED_AZERBAIJAN), "DRAWS": "2000", "ROUGH": "true"}
        script = example("rest.md", "sh") + example("rest.md", "sh", 1)
        printed = subprocess.check_output(
            ["bash", "-ec", script], cwd=tmp_path, env=os.environ | settings, timeout=300
        )
        assert set(pd.read_csv(tmp_path / "latest.csv").scenario) == {"baseline", "slide"}
        assert "event: end" in (tmp_path / "events.txt").read_text()
        assert zipfile.is_zipfile(tmp_path / "pack.zip")
        assert len(json.loads((tmp_path / "schedule.json").read_text())["next_times"]) == 5
        server.api.delete("/schedules/1")
        table = pd.read_csv(io.BytesIO(printed))
        assert set(table.scenario) == {"baseline", "brent_40", "brent_120"}
        assert set(table.query("scenario == 'brent_40' and variable == 'brent'").p05) == {40}

        request = json.loads(example("rest.md", "json")) | {"estimation_id": 1}
        assert server.finished(server.api.post("/runs", json=request).json()["id"])["error"] is None
        assert server.api.get("/runs/3/forecast").json()["trends"]["output"]["chosen"]
        evaluation = server.api.post("/runs", json=json.loads(example("rest.md", "json", 1)))
        assert server.finished(evaluation.json()["id"])["error"] is None
        assert server.api.get("/runs/4/evaluation").json()["pooled"] == ["dsge", "bvar"]
        regression = server.api.post("/regressions", json=json.loads(example("rest.md", "json", 2)))
        assert regression.json()["rows"] == ["A", "B", "C", "D"]


def test_the_python_example():
    verdict, medians = python(ONE_SEARCH + example("commands.md", "python"), ROOT).splitlines()
    assert verdict.startswith("The chains have")
    assert len(json.loads(medians)) == 8


def test_the_notebook(tmp_path):
    cells = json.loads((ROOT / "docs/tour.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    code += "\nprint(len(medians['cheap']), list(second.scenarios))"
    assert python(ONE_SEARCH + code, tmp_path) == "8 ['baseline', 'cheap']\n"


def test_the_settings_are_all_listed():
    text = (ROOT / "docs/operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in text] == []


def test_the_examples_of_autoregressions_and_validation():
    code = example("autoregressions.md", "python") + example("validation.md", "python")
    printed = python(code, ROOT)
    assert [float(line) > 0 for line in printed.splitlines()] == [True, True]
    assert read_form(example("autoregressions.md", "toml"), "docs").exogenous == ("oil_price",)


def test_the_example_of_scenarios():
    command = [sys.executable, "-c", example("scenarios.md", "python")]
    differences, chance = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    assert (len(json.loads(differences)), 0 < float(chance) < 1) == (2, True)


def test_the_recipe_example():
    us, brent = (read_file(SEED_DATA / f"data/{n}.csv") for n in ("us_quarterly", "brent_monthly"))
    recipe = Recipe.from_toml(example("recipes.md", "toml"), "recipes.md")
    gaps = trace(recipe, Databank.of(us, {"brent_monthly": brent}))[-1].result
    assert (gaps.label(0), abs(gaps.values.mean()) < 1e-9) == ("1987Q3", True)


def test_the_examples_of_regressions_and_systems(tmp_path):
    (tmp_path / "small.eqs").write_text(example("systems.md", "text"))
    (tmp_path / "seed_data").symlink_to(SEED_DATA)
    code = example("regressions.md", "python") + example("systems.md", "python")
    printed = python(code, tmp_path)
    *lines, deviations = printed.splitlines()
    prose = (ROOT / "docs/regressions.md").read_text().split("```")[-1]
    assert all(line.split(" The ")[0].split(" OLS ")[0] in prose for line in lines)
    assert len(json.loads(deviations)) == 8
