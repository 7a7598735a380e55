import numpy as np
import pytest

from macrodesk import estimate, load_model
from macrodesk.dsge.estimation import _eased_in, _search
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import DataError, EstimationError, ModelError, SolutionError
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.language.reader import read_model
from tests.examples import OIL_MODEL, simulated_observables


def standard_errors_from_truth(estimation):
    truth = [parameter.calibrated for parameter in estimation.problem.posterior.parameters]
    rows = estimation.summary.parameters
    return {
        row.name: (row.mean - true) / row.deviation for row, true in zip(rows, truth, strict=True)
    }


def test_a_small_model_recovers_its_parameters():
    model = read_model(OIL_MODEL)
    estimation = estimate(DsgeModel(model), simulated_observables(model, 600), draws=8000)
    assert estimation.summary.converged
    assert max(map(abs, standard_errors_from_truth(estimation).values())) < 3
    assert all(row.deviation < 0.06 * abs(row.mean) for row in estimation.summary.parameters)


def eased_in_search(posterior, on_progress):
    """One search, from the initial values. A plain climb from them is long, and often sticks."""
    return _search(posterior, [_eased_in(posterior, posterior.initial, on_progress)], on_progress)


@pytest.mark.slow
def test_the_azerbaijan_model_recovers_its_parameters(monkeypatch):
    monkeypatch.setattr("macrodesk.families.dsge.stages.posterior_mode", eased_in_search)
    model = load_model("azerbaijan_dsge").model
    estimation = estimate(DsgeModel(model), simulated_observables(model, 400), draws=24_000)
    errors = standard_errors_from_truth(estimation)
    rows = {row.name: row for row in estimation.summary.parameters}
    # These start far from the truth, and the data must carry them there.
    for name in ("kappa_money", "habit", "risk_aversion", "stderr e_oil_price", "spending_speed"):
        assert abs(errors[name]) < 3, name
        assert rows[name].deviation < 0.45 * (rows[name].prior_deviation or 0.05), name
    assert np.mean(np.abs(list(errors.values())) < 2) > 0.85


def posterior(text):
    model = read_model(text)
    return Posterior(model, np.random.default_rng(0).normal(size=(20, len(model.observables))))


def test_more_observables_than_shocks_are_named():
    text = OIL_MODEL.replace("var e_gap; stderr 0.01;", "")
    text = text.replace("stderr e_gap, inv_gamma_pdf, 0.02, inf;", "")
    with pytest.raises(
        EstimationError, match=r"2 observables \(oil, gap\), but 1 shock.*\(e_oil\)"
    ):
        posterior(text)


def test_a_hidden_singularity_names_the_observable():
    singular = posterior(
        OIL_MODEL.replace("+ e_oil", "+ e_oil + e_gap").replace("oil + e_gap;\nend", "oil;\nend")
    )
    with pytest.raises(SolutionError, match=r"stochastically singular.*'gap'"):
        singular.evaluate(singular.initial)


def test_the_density_is_zero_outside_the_prior_and_without_a_solution():
    density = posterior(OIL_MODEL.replace("beta_pdf, 0.5, 0.2", "normal_pdf, 0.5, 0.5")).log_density
    assert density(np.array([0.5, 0, 0.1, 0.1])) > -np.inf
    assert density(np.array([1.2, 0, 0.1, 0.1])) == -np.inf
    assert density(np.array([0.5, 0, -0.1, 0.1])) == -np.inf


@pytest.mark.parametrize("option", ["dsge_var=1", "lik_init=5", "order=2", "endogenous_prior"])
def test_options_that_would_change_the_answer_are_refused(option):
    with pytest.raises(ModelError, match="not supported"):
        posterior(f"{OIL_MODEL} estimation({option});")


def test_a_missing_series_is_named():
    model = read_model(OIL_MODEL)
    with pytest.raises(DataError, match=r"needs: gap\. Did you mean 'gapp'"):
        estimate(DsgeModel(model), simulated_observables(model, 20).rename(columns={"gap": "gapp"}))
