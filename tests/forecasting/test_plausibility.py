import pytest

import macrodesk as md
from macrodesk.errors import ScenarioError
from macrodesk.forecasting.plausibility import require_plausible
from macrodesk.resources import SEED_DATA
from macrodesk.series.databank import Databank
from tests.command import macrodesk
from tests.country.economy import with_accounts
from tests.country.test_projection_model import fitted


def refusal(model, **condition):
    scenario = {"name": "asked", "conditions": [condition]}
    settings = md.ForecastSettings(scenarios=[scenario])
    preview = model.preview(settings)
    require_plausible(preview, md.ForecastSettings(scenarios=[scenario | {"insist": True}]))
    with pytest.raises(ScenarioError, match="To see it anyway, set 'insist'") as error:
        require_plausible(preview, settings)
    assert preview.scenarios["asked"].refusal in preview.scenarios["asked"].warnings[0]
    return str(error.value)


def test_a_weak_instrument_is_refused_for_a_stronger_one():
    model = fitted(with_accounts())
    said = refusal(model, variable="policy_rate", how="add", values=[0.001], shocks=["e_spending"])
    assert "(Government spending) that hardly moves Policy rate" in said
    assert "the shock 'e_policy' (Monetary policy)" in said


@pytest.mark.parametrize("name", ["azerbaijan_dsge", "kazakhstan_dsge", "iran_dsge_current"])
def test_every_variable_has_a_unit_and_a_shock(name):
    model = md.load_model(name)
    data, *joined = (
        md.read_data(SEED_DATA / "data" / f"{each}_simulated.csv")
        for each in (name.split("_")[0], *model.joins())
    )
    problem = model.problem(Databank.of(data, dict(zip(model.joins(), joined, strict=True))))
    preview = problem.forecaster(md.ForecastSettings()).central(problem.usual_point())
    assert len(preview.conditionable) > 0.8 * len(problem.model.variables)
    for each in preview.conditionable.values():
        assert each.shock in problem.model.shocks
        assert not any(word in each.unit.lower() for word in ("own unit", "natural", "as '"))


def test_estimate_leaves_out_what_is_implausible_unless_told(tmp_path):
    (path := tmp_path / "wild.toml").write_text(
        'name = "wild"\nconditions = [{ variable = "gdp_growth", values = [60] }]'
    )
    data = SEED_DATA / "data" / "us_quarterly.csv"
    asked = ["estimate", "bvar", "--recipe", "us_oil", "--data", data, "--scenario", path]
    said = macrodesk(*asked, "--draws", 1000, "--out", tmp_path / "a").stderr
    assert "Scenario 'wild' takes a shock" in said and "It is left out" in said
    macrodesk(*asked, "--draws", 1000, "--out", tmp_path / "b", "--insist")
    has = ["wild" in (tmp_path / each / "forecast.csv").read_text() for each in "ab"]
    assert has == [False, True]
