import json

import numpy as np
import pytest
import xarray
from scipy import integrate, stats
from scipy.signal import lfilter

from macrodesk.dynare.folder import read_estimation
from macrodesk.errors import EstimationError
from macrodesk.forecasting.comparison import compare_models
from tests.command import macrodesk

SERIES = lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=80))
MODEL = """
var y; varexo e; parameters rho idle; rho = 0.5; idle = 0;
model(linear); y = rho*y(-1) + (1 + 0*idle)*e; end;
shocks; var e; stderr 1; end;
varobs y;
estimated_params; rho, {prior}; idle, normal_pdf, 0, 1; end;
estimation(datafile='y.csv', {options});
"""


def write(folder, prior="beta_pdf, 0.5, 0.2", options="mh_replic=4000", series=SERIES):
    folder.mkdir(exist_ok=True)
    (folder / "y.csv").write_text("\n".join(["y", *map(str, series)]))
    (folder / "m.mod").write_text(MODEL.format(prior=prior, options=options))
    return folder / "m.mod"


def by_quadrature():
    """The log marginal likelihood and the posterior mean of rho."""
    rho = np.linspace(0.001, 0.999, 999)
    heights = stats.beta(2.625, 2.625).logpdf(rho) + stats.norm(0, (1 - rho**2) ** -0.5).logpdf(
        SERIES[0]
    )
    heights += stats.norm.logpdf(SERIES[1:, None] - rho * SERIES[:-1, None]).sum(axis=0)
    mass = integrate.trapezoid(np.exp(heights), rho)
    return np.log(mass), integrate.trapezoid(rho * np.exp(heights), rho) / mass


@pytest.mark.parametrize("choices", [{}, {"sampler": "smc", "particles": 400}], ids=["mh", "smc"])
def test_both_samplers_agree_with_quadrature(run_file, tmp_path, choices):
    ran = run_file(write(tmp_path), **choices)
    evidence, mean = by_quadrature()
    assert ran.table("parameters").loc["rho", "mean"] == pytest.approx(mean, abs=0.01)
    estimates = ran.table("marginal_likelihood")["value"]
    assert len(estimates) == 2 + bool(choices)
    np.testing.assert_allclose(estimates, evidence, atol=0.2)
    assert "Weakly identified: idle." in ran.said

    with xarray.open_datatree(ran.out / "draws.nc", engine="h5netcdf") as tree:
        assert tree["posterior"]["rho"].dims == ("chain", "draw")
        assert float(tree["posterior"]["rho"].mean()) == pytest.approx(mean, abs=0.01)
        assert tree["posterior"].attrs["converged"] == 1


def test_an_unconverged_run_marks_all_that_follows_from_it(run_file, tmp_path, monkeypatch):
    monkeypatch.setattr("macrodesk.bayes.diagnostics.LEAST_EFFECTIVE_SIZE", 10**6)
    path = write(tmp_path, options="mh_replic=1000, forecast=2, bayesian_irf")
    path.write_text(path.read_text() + "stoch_simul(order=1); shock_decomposition;")
    ran = run_file(path)
    assert ran.failures == []
    tables = {file.stem for file in ran.out.glob("*.csv")}
    assert tables >= {"parameters", "forecast", "irf"}
    for name in tables:
        assert set(ran.table(name)["caveat"]) == {"Chains not converged."}, name
    for section in ran.sections:
        for figure in [*section.charts, *(figure for _, figure in section.folded)]:
            assert "not converged" in figure.to_json()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"series": 100 * SERIES}, "The scale of 'y' does not suit"),
        ({"series": ["NA", *SERIES]}, "have no value, and count as periods: 1."),
        ({"series": SERIES + 50}, "The mean of 'y' does not suit"),
        ({"prior": "0.5, normal_pdf, 1, 0.5"}, "of the prior has no unique stable solution"),
        ({"prior": "1.5, normal_pdf, 0.5, 0.2"}, "The search began elsewhere"),
        ({"prior": "0.2, 0, 0.3, normal_pdf, 0.5, 0.2"}, "The mode lies on a bound of rho"),
    ],
)
def test_trouble_before_and_at_the_mode_is_named(run_file, tmp_path, change, message):
    ran = run_file(write(tmp_path, options="mh_replic=0", **change))
    assert ran.failures == []
    assert message in ran.said


def test_the_share_of_the_prior_that_explodes(run_file, tmp_path):
    ran = run_file(write(tmp_path, "0.5, normal_pdf, 0.75, 0.25", "mh_replic=1000"))
    checks = read_estimation(ran.out).checks
    assert checks.explosive_share == pytest.approx(stats.norm.sf(1), abs=0.05)
    assert checks.unsolved_share == pytest.approx(checks.explosive_share)


def test_models_are_compared_on_the_same_data_alone(run_file, tmp_path):
    wide, wrong, other = (
        run_file(write(tmp_path / str(i), options="mh_replic=0", **change)).out
        for i, change in enumerate([{}, {"prior": "beta_pdf, 0.4, 0.1"}, {"series": SERIES[1:]}])
    )
    printed = macrodesk("compare", wide, wrong, "--odds", "1", "--odds", "3", "--json").stdout
    first, second = json.loads(printed)["models"]
    assert first["log_marginal_likelihood"] == pytest.approx(by_quadrature()[0], abs=0.05)
    assert second["log_bayes_factor"] < -1
    odds = second["probability"] / first["probability"]
    assert odds == pytest.approx(3 * np.exp(second["log_bayes_factor"]))
    with pytest.raises(EstimationError, match="different series or periods"):
        compare_models({"a": read_estimation(wide), "b": read_estimation(other)})
