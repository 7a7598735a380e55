"""What must hold for every family. A subclass gives the fixture `example`."""

from typing import NamedTuple

import numpy as np
import pytest

import macrodesk as md
from macrodesk.families.interface import ModelText
from macrodesk.families.loading import model_from_text
from macrodesk.families.registry import family_of
from macrodesk.series.recipe import Recipe
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table
from tests.service.desk import finished, ok, upload

DRAWS = 1000
HELD = [70.0, 60.0, 50.0]
CHEAP = {"name": "cheap", "conditions": [{"variable": "brent", "values": HELD}]}


class Example(NamedTuple):
    """A model of `oil_table`, whose outputs include `growth` and the level that is `held`."""

    kind: str
    text: str = OIL_MODEL
    recipe: str = OIL_RECIPE
    form: dict | None = None
    held: str = "brent"

    def model(self):
        own = model_from_text(ModelText("oil", self.text, Recipe.from_toml(self.recipe, "recipe")))
        return own.using(family_of(self.kind).form(**self.form)) if self.form else own

    def table(self):
        table, noise = oil_table(), np.random.default_rng(0).normal(0.01, 0.004, 60)
        return table.assign(cpi=100 * np.exp(noise.cumsum()))

    @property
    def asked(self):
        cheap = {"name": "cheap", "conditions": [{"variable": self.held, "values": HELD}]}
        # The same path is asked of every model, whichever level it holds.
        cheap["insist"] = True
        return {"draws": 100, "horizon": 4, "scenarios": [cheap, {"name": "nothing"}]}


class EveryFamily:
    @pytest.fixture(scope="class")
    @classmethod
    def fitted(cls, example):
        return md.estimate(example.model(), example.table(), draws=DRAWS)

    @pytest.fixture(scope="class")
    @classmethod
    def forecast(cls, example, fitted):
        return fitted.forecast(md.ForecastSettings(**example.asked))

    def test_no_conditions_give_the_baseline(self, example, fitted, forecast):
        alone = fitted.forecast(md.ForecastSettings(**example.asked | {"scenarios": []}))
        baseline = forecast.scenarios["baseline"].bands
        assert forecast.scenarios["nothing"].bands == baseline
        for name, bands in alone.scenarios["baseline"].bands.items():
            assert bands.median == pytest.approx(baseline[name].median, rel=1e-9)
        assert baseline["growth"].p05[-1] < baseline["growth"].p95[-1]

    def test_conditions_hold_in_every_draw_and_in_the_preview(self, example, fitted, forecast):
        bands = forecast.scenarios["cheap"].bands[example.held]
        preview = fitted.preview(md.ForecastSettings(**example.asked)).scenarios["cheap"]
        for path in (bands.p05, bands.p95, preview.paths[example.held]):
            assert path[: len(HELD)] == pytest.approx(HELD, rel=1e-7)

    def test_it_gives_every_result_that_it_lists(self, example, fitted):
        assert fitted.problem.family.kind == example.kind
        for name in fitted.problem.family.results:
            assert type(fitted.result(name)).__name__.lower() == name

    @pytest.mark.parametrize("home", ["sqlite"], indirect=True)
    def test_a_stored_estimation_gives_the_same_forecast(self, example, forecast, api, home):
        stored = {"name": "oil", "text": example.text, "recipe": example.recipe}
        request = {
            "kind": "estimation",
            "model_version_id": ok(api.post("/models", json=stored))["id"],
            "vintage_id": upload(api, example.table()),
            "form": example.form,
            "sampling": {"draws": DRAWS},
            "forecast": example.asked,
        }
        first = finished(api, home, request)
        again = finished(
            api, home, {"kind": "forecast", "estimation_id": first, "forecast": example.asked}
        )
        made, restored = (ok(api.get(f"/runs/{n}/forecast"))["scenarios"] for n in (first, again))
        assert restored == made
        # The stored data has passed through text.
        in_python = forecast.scenarios["cheap"].bands["growth"].median
        assert made["cheap"]["bands"]["growth"]["median"] == pytest.approx(in_python, abs=1e-4)
        run = ok(api.get(f"/runs/{first}"))
        assert run["results"] == run["family"]["results"]

    def test_an_evaluation_cannot_look_ahead(self, example):
        settings = md.EvaluationSettings(
            first_origin="2013Q2", step=2, horizons=(1, 4), paths=200, variables=["growth"]
        )
        changed = (table := example.table()).copy()
        later = changed.loc["2014Q1":]
        changed.loc["2014Q1":] = later * np.linspace(0.7, 1.4, later.size).reshape(later.shape)
        before, after = (
            md.evaluate({"model": example.model()}, each, settings).variables["growth"].forecasts
            for each in (table, changed)
        )
        assert [each.origin for each in before["model"][:3]] == ["2013Q2", "2013Q4", "2014Q2"]
        assert after["model"][:2] == before["model"][:2]
        assert after["model"][2].median != before["model"][2].median
