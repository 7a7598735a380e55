"""A family that is defined here alone, and works everywhere: each series is its own AR(1)."""

import io
import zipfile
from typing import Annotated, Literal

import numpy as np
import pytest
from pydantic import Field
from typer.testing import CliRunner

from macrodesk.cli.main import app
from macrodesk.families.family import Family
from macrodesk.families.form import Form, Shown
from macrodesk.families.independent_draws import IndependentDraws
from macrodesk.families.recipe_model import RecipeModel, RecipeProblem
from macrodesk.families.registry import registered
from macrodesk.families.stages import Stage
from macrodesk.families.state_space import StateSpaceProblem
from macrodesk.statespace.system import StateSpace
from tests.examples import OIL_RECIPE, oil_table
from tests.families.common import CHEAP, EveryFamily, Example
from tests.service.desk import DATA, estimated, finished, ok, upload


class Toy(Form):
    kind: Literal["toy"] = "toy"
    most_persistence: Annotated[float, Shown("Largest root")] = Field(default=0.95, gt=0, lt=1)


class ToyProblem(RecipeProblem, StateSpaceProblem):
    """A point has each series' root, and then each one's standard deviation."""

    def run_stage(self, job):
        """A job draws one series' root from its least-squares distribution."""
        column = self.data[:, job.position]
        before, now = column[:-1], column[1:]
        root = before @ now / (before @ before)
        deviation = np.std(now - root * before)
        random = np.random.default_rng([job.sampling.seed, job.position])
        roots = random.normal(root, deviation / np.linalg.norm(before), job.sampling.draws)
        most = self.form.most_persistence
        return {f"roots_{job.position}": {"roots": roots.clip(-most, most), "deviation": deviation}}

    @property
    def grid_size(self):
        return len(self.model.variables)

    def fitted(self, sampling, stored):
        parts = [stored[f"roots_{place}"] for place in range(self.grid_size)]
        deviations = [np.full(sampling.draws, part["deviation"]) for part in parts]
        names = [f"{what} of {n}" for what in ("root", "deviation") for n in self.model.variables]
        draws = np.column_stack([*(part["roots"] for part in parts), *deviations])
        return IndependentDraws(self, names, draws)

    def system(self, point):
        roots, deviations = np.split(point, 2)
        size, every = len(roots), np.arange(len(roots))
        return StateSpace(
            steady_state=np.zeros(size),
            transition=np.diag(roots),
            impact=np.diag(deviations),
            states=every,
            shock_covariance=np.eye(size),
            observed=every,
            error_covariance=np.zeros((size, size)),
        )


TOY = Family(
    "toy",
    "Toy",
    "Each series is its own AR(1).",
    RecipeModel,
    ToyProblem,
    form=Toy,
    stages=lambda sampling, series: [Stage("roots", "Drawing the roots", series, 0.5)],
)


@pytest.fixture(scope="module", autouse=True)
def known():
    with registered(TOY):
        yield


class TestTheToyFamily(EveryFamily):
    @pytest.fixture(scope="class")
    @classmethod
    def example(cls):
        return Example("toy", 'kind = "toy"')


def test_it_is_estimated_forecast_evaluated_and_published_over_rest(api, home):
    (field,) = ok(api.get("/families"))[-1]["fields"]
    assert (field["label"], field["kind"], field["usual"]) == ("Largest root", "number", "0.95")
    estimated(api, home, {"kind": "toy", "most_persistence": 0.5})
    run = ok(api.get("/runs/1"))
    assert run["settings"]["form"] == {"kind": "toy", "most_persistence": 0.5}
    assert [step["stage"] for step in run["steps"]] == [
        *["Drawing the roots"] * 2,
        "Computing results",
    ]
    assert ok(api.get("/runs/1/summary"))["parameters"][0]["p95"] == 0.5
    for route in ("charts/responses?shock=e_oil", "charts/variances", "draws.nc", "results.xlsx"):
        assert api.get(f"/runs/1/{route}").is_success, route

    on_data = {"model_version_id": 1, "vintage_id": 1}
    refused = {"kind": "estimation", "form": {"kind": "toy", "most_persistence": 2}} | on_data
    assert "most_persistence" in api.post("/runs", json=refused).json()["detail"]
    rivals = {"models": [{"form": {"kind": "toy"}}, {"form": {"kind": "var"}}]}
    scored = {"kind": "evaluation", "evaluation": {"step": 6, "paths": 200}} | on_data | rivals
    evaluation = ok(api.get(f"/runs/{finished(api, home, scored)}/evaluation"))
    assert (evaluation["pooled"], evaluation["failures"]) == (["toy", "var"], [])
    assert evaluation["variables"]["growth"]["scores"]["toy"][0]["rmsfe"] > 0
    finished(api, home, {"kind": "stability", "form": {"kind": "toy"}} | on_data)
    finished(api, home, {"kind": "moments", "estimation_id": 1, "moments": {"replications": 100}})

    entry = {"estimation_id": 1, "forecast": {"draws": 100, "scenarios": [CHEAP]}}
    for number, draft in enumerate(
        [{"vintage_id": 1, "entries": [entry]}, {"vintage_id": upload(api, DATA[:"2014Q1"])}], 1
    ):
        ok(api.post("/rounds", json={"name": f"Round {number}"} | draft))
        home.work()
        ok(api.post(f"/rounds/{number}/publish"))
    published = ok(api.get("/rounds/latest/forecast"))
    assert (published["periods"][0], published["provenance"]["form"]) == ("2014Q2", "toy")
    assert published["scenarios"]["cheap"]["bands"]["brent"]["median"][0] == pytest.approx(60)
    assert any(ok(api.get("/rounds/2/changes"))["variables"]["growth"]["parts"]["new_data"])
    with zipfile.ZipFile(io.BytesIO(api.get("/rounds/2/pack.zip").content)) as pack:
        assert b"as a Toy" in pack.read("round-2.html")


def test_the_command_line_takes_it_by_name(tmp_path):
    oil_table().to_csv(tmp_path / "oil.csv")
    (tmp_path / "oil.toml").write_text(OIL_RECIPE)
    files = ["--data", tmp_path / "oil.csv", "--recipe", tmp_path / "oil.toml", "--out", tmp_path]
    ran = CliRunner().invoke(app, ["estimate", "toy", "--draws", "1000", *map(str, files)])
    assert ran.exit_code == 0, ran.exception
    assert "root of oil" in (tmp_path / "parameters.csv").read_text()
