"""The examples in the docs run as they stand, and their links lead somewhere."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from macrodesk import read_file
from macrodesk.families.loading import read_form
from macrodesk.resources import SEED_DATA
from macrodesk.series.databank import Databank
from macrodesk.series.recipe import Recipe
from macrodesk.series.tracing import trace
from macrodesk.service.settings import Settings
from tests.command import ONE_SEARCH, python
from tests.examples import SIMULATED_AZERBAIJAN
from tests.server import Server

ROOT = Path(__file__).parents[1]


def example(page, language, place=0):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)[place]


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_resolves():
    broken = []
    for page in [ROOT / "README.md", ROOT / "docs/tour.ipynb", *(ROOT / "docs").rglob("*.md")]:
        for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose_of(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert broken == []


@pytest.mark.slow
def test_the_rest_walk_through(tmp_path):
    with Server(tmp_path, "--no-example") as server:
        settings = {"SERVER": server.address, "TOKEN": server.token, "NO_PROXY": "127.0.0.1"}
        settings |= {"DATA": str(SIMULATED_AZERBAIJAN), "DRAWS": "2000", "ROUGH": "true"}
        pages = ("use-rest.md", "run-a-round.md", "schedule-forecasts.md")
        script = "".join(example(f"how-to/{page}", "sh") for page in pages)
        script += example("reference/rest.md", "sh").rstrip() + " >families.json"
        printed = subprocess.check_output(
            ["bash", "-ec", script], cwd=tmp_path, env=os.environ | settings, timeout=300
        )
        assert set(pd.read_csv(tmp_path / "latest.csv").scenario) == {"baseline", "slide"}
        assert "event: end" in (tmp_path / "events.txt").read_text()
        assert zipfile.is_zipfile(tmp_path / "pack.zip")
        assert len(json.loads((tmp_path / "schedule.json").read_text())["next_times"]) == 5
        reference = (ROOT / "docs/reference/rest.md").read_text()
        families = json.loads((tmp_path / "families.json").read_text())
        assert all(f"`{family['kind']}`" in reference for family in families)
        server.api.delete("/schedules/1")
        table = pd.read_csv(io.BytesIO(printed))
        assert set(table.scenario) == {"baseline", "brent_40", "brent_120"}
        assert set(table.query("scenario == 'brent_40' and variable == 'brent'").p05) == {40}

        request = json.loads(example("how-to/use-rest.md", "json")) | {"estimation_id": 1}
        assert server.finished(server.api.post("/runs", json=request).json()["id"])["error"] is None
        assert server.api.get("/runs/3/forecast").json()["trends"]["output"]["chosen"]
        request = json.loads(example("reference/rest.md", "json"))
        evaluation = server.api.post("/runs", json=request)
        assert server.finished(evaluation.json()["id"])["error"] is None
        assert server.api.get("/runs/4/evaluation").json()["pooled"] == ["dsge", "bvar"]
        request = json.loads(example("reference/rest.md", "json", 1))
        regression = server.api.post("/regressions", json=request)
        assert regression.json()["rows"] == ["A", "B", "C", "D"]


@pytest.mark.slow
def test_the_python_example():
    code = example("reference/python.md", "python")
    verdict, medians = python(ONE_SEARCH + code, ROOT).splitlines()
    assert verdict.startswith("The chains have")
    assert len(json.loads(medians)) == 8


@pytest.mark.slow
def test_the_notebook(tmp_path):
    cells = json.loads((ROOT / "docs/tour.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    code += "\nprint(len(medians['cheap']), list(second.scenarios))"
    assert python(ONE_SEARCH + code, tmp_path) == "8 ['baseline', 'cheap']\n"


def test_the_settings_are_all_listed():
    text = (ROOT / "docs/reference/settings.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in text] == []


def test_the_examples_of_autoregressions_and_validation():
    code = example("reference/autoregressions.md", "python")
    code += example("how-to/evaluate-forecasts.md", "python")
    printed = python(code, ROOT)
    assert [float(line) > 0 for line in printed.splitlines()] == [True, True]
    form = read_form(example("reference/autoregressions.md", "toml"), "docs")
    assert form.exogenous == ("oil_price",)


def test_the_example_of_scenarios():
    command = [sys.executable, "-c", example("how-to/build-scenarios.md", "python")]
    differences, chance = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    assert (len(json.loads(differences)), 0 < float(chance) < 1) == (2, True)


def test_the_recipe_example():
    us, brent = (read_file(SEED_DATA / f"data/{n}.csv") for n in ("us_quarterly", "brent_monthly"))
    recipe = Recipe.from_toml(example("reference/recipes.md", "toml"), "recipes.md")
    gaps = trace(recipe, Databank.of(us, {"brent_monthly": brent}))[-1].result
    assert (gaps.label(0), abs(gaps.values.mean()) < 1e-9) == ("1987Q3", True)


def test_the_examples_of_regressions_and_systems(tmp_path):
    (tmp_path / "small.eqs").write_text(example("reference/equation-systems.md", "text"))
    (tmp_path / "seed_data").symlink_to(SEED_DATA)
    code = example("reference/regressions.md", "python")
    code += example("reference/equation-systems.md", "python")
    printed = python(code, tmp_path)
    *lines, deviations = printed.splitlines()
    prose = (ROOT / "docs/reference/regressions.md").read_text().split("```")[-1]
    assert all(line.split(" The ")[0].split(" OLS ")[0] in prose for line in lines)
    assert len(json.loads(deviations)) == 8
