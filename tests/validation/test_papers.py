"""The Kazakh and Iranian models, and their replications cut down to a test's size."""

import numpy as np
import pandas as pd
import pytest

import macrodesk as md
from macrodesk.cli.replicate import replicate_paper
from macrodesk.dsge.calibrated import calibrated_responses, calibrated_system
from macrodesk.errors import IndeterminateError, ModelError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.forecasting.library import model_path
from macrodesk.language.reader import read_model
from macrodesk.replication import dsge
from macrodesk.replication.papers import replication_of, replications
from tests.examples import simulated_observables


def impacts(name, **defines):
    responses = calibrated_responses(md.load_model(name, defines=defines).model, 1)
    return {shock: {k: path[0] for k, path in paths.items()} for shock, paths in responses.items()}


def test_the_kazakh_model_has_one_unit_root_and_the_papers_signs():
    system = calibrated_system(md.load_model("kazakhstan_dsge").model)
    roots = np.abs(np.linalg.eigvals(system.transition[system.states]))
    assert np.isclose(roots, 1, atol=1e-9).sum() == 1
    found = impacts("kazakhstan_dsge")
    for shock, words in replication_of("kazakhstan_dsge").published_responses.items():
        for name, word in words.items():
            assert (found[shock][name] > 0) == word.startswith("up"), (shock, name)


def test_the_oil_link_lifts_exports_and_the_tenge():
    assert "brent" not in md.load_model("kazakhstan_dsge").recipe.outputs
    assert "brent" in md.load_model("kazakhstan_dsge", defines={"oil_link": "1"}).recipe.outputs
    oil = impacts("kazakhstan_dsge", oil_link="1")["e_oil_price"]
    assert oil["real_exchange_rate"] < 0 < oil["exports"]


def test_the_iranian_files_differ_in_their_rule_alone():
    current, forward = (
        model_path(f"iran_dsge_{rule}").read_text() for rule in ("current", "forward")
    )
    assert current.replace('define rule = "current"', 'define rule = "forward"') == forward


def test_the_closure_as_printed():
    oil = impacts("iran_dsge_current", closure='"spending"')["e_oil"]
    assert (
        max(oil["output"], oil["current_spending"]) < 0 < min(oil["consumption"], oil["investment"])
    )
    with pytest.raises(IndeterminateError):
        impacts("iran_dsge_forward", closure='"spending"')
    with pytest.raises(ModelError, match="deposits or spending"):
        impacts("iran_dsge_forward", closure='"debt"')


def test_the_prior_that_the_iranian_paper_prints_is_refused_with_its_limit():
    model = read_model(
        model_path("iran_dsge_current").read_text().replace("0.764, 0.055", "0.764, 0.55")
    )
    with pytest.raises(ModelError, match=r"rho_technology: a beta prior .* deviation below 0.4246"):
        md.estimate(DsgeModel(model), simulated_observables(model, 40))


@pytest.mark.parametrize("name", replications())
def test_each_recipe_runs_on_the_published_series(name, shared_data):
    paper, model = replication_of(name), md.load_model(name)
    data = md.read_file(shared_data / f"{name.split('_')[0]}_quarterly.csv")
    joined = {each: md.read_file(shared_data / f"{each}.csv") for each in model.joins()}
    bvar = md.estimate(
        model.using(md.Bvar(lags=1)), data, joined=joined, **paper.sample.model_dump()
    )
    assert list(bvar.observables().values) == list(model.recipe.observables)
    assert 0 < bvar.forecast().scenarios["baseline"].bands["cpi_inflation"].median[0] < 15


@pytest.mark.parametrize("name", ["kazakhstan_dsge", "iran_dsge_forward"])
@pytest.mark.slow
def test_a_replication_on_the_simulated_sample(name, tmp_path, monkeypatch, one_search):
    paper = replication_of(name)
    sampling = paper.sampling.model_copy(update={"chains": 2})
    smaller = {
        "quick_draws": 3000,
        "sampling": sampling,
        "forecast": md.ForecastSettings(draws=100),
    }
    smaller |= {"variants": dict(list(paper.variants.items())[:2])}
    smaller |= {"form": paper.form and md.DsgeVar(grid=[1, 2])}
    monkeypatch.setattr(dsge, "replication_of", lambda _: paper.model_copy(update=smaller))
    replicate_paper(name, None, tmp_path, quick=True, seed=1)

    report = (tmp_path / "report.html").read_text()
    assert "Simulated data." in report
    assert {"kazakhstan_dsge": "17.8772", "iran_dsge_forward": "-0.0086"}[name] in report
    forecast = pd.read_csv(tmp_path / "forecast.csv")
    assert {"gdp_growth", "cpi_inflation"} <= set(forecast.variable)
    assert (forecast.p05 < forecast.p95).all()
    if paper.variants:
        rules = pd.read_csv(tmp_path / "marginal_likelihood.csv")
        # The sample is a draw from the model with the current rule.
        assert rules.set_index("Model").Probability["Current rule, deposits closure"] > 0.5
        assert len(pd.read_csv(tmp_path / "settling.csv")) == 12
