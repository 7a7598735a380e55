"""Reference values come from `tests/reference/make_commands.py`."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.language.reader import read_model_file
from tests.reference.make_commands import FOLDER


def case(name):
    @pytest.fixture(scope="module")
    def both(run_file):
        ran = run_file(FOLDER / f"{name}.mod")
        assert ran.failures == []
        return ran, json.loads((FOLDER / f"{name}.json").read_text())

    return both


calibrated, estimated, likelihood = case("calibrated"), case("estimated"), case("likelihood")


def agree(ours, theirs, tolerance=1e-7):
    theirs = np.array(theirs, dtype=float)
    assert_allclose(np.asarray(ours, dtype=float), theirs, rtol=tolerance, atol=tolerance)


def agree_by_name(table, theirs, tolerance=1e-7):
    assert len(table.columns) > 1
    for name in table.columns:
        agree(table[name], theirs[name], tolerance)


def responses_agree(table, theirs, tolerance=1e-7):
    for key, path in theirs.items():
        variable, shock = key.split("_e_")
        agree(table.loc[f"e_{shock}", variable], path, tolerance)


def forecasts_agree(table, theirs, tolerance=1e-7):
    """Only the first band compares: Dynare's later ones omit the shocks of the period before."""
    for name in table.index.unique():
        agree(table.loc[name, "mean"], theirs["Mean"][name], tolerance)
        ends = sorted([theirs["HPDinf"][name][0], theirs["HPDsup"][name][0]])
        agree(table.loc[name, ["lower", "upper"]].iloc[0], ends, tolerance)


def simulated_forecasts_agree(table, theirs, tolerance=1e-7):
    """Dynare draws 100,000 paths, and begins with the period before the forecast."""
    for name in table.index.unique():
        ours = table.loc[name, ["mean", "lower", "upper"]].to_numpy().T
        found = np.vstack([theirs["Mean"][name], theirs["ci"][name]])[:, 1:]
        assert (np.abs(ours - found) <= 0.01 * (ours[2] - ours[1]) + tolerance).all(), name


def covariance(ran, suffix):
    deviations = ran.table(f"moments{suffix}").deviation
    return ran.table(f"correlations{suffix}") * np.outer(deviations, deviations)


def test_steady_state_and_roots(calibrated):
    ran, dynare = calibrated
    agree(ran.table("steady_state").value, dynare["steady_state"])
    ours, theirs = ran.table("eigenvalues", None).modulus, np.array(dynare["roots"], dtype=float)
    agree(ours[ours.between(1e-4, 1e4)], theirs[(theirs > 1e-4) & (theirs < 1e4)])


def test_moments_and_variance_shares(calibrated):
    ran, dynare = calibrated
    responses_agree(ran.table("irf"), dynare["responses"])
    agree(covariance(ran, ""), dynare["covariance"])
    agree(ran.table("autocorrelations").lag_3, dynare["autocorrelations"])
    agree(ran.table("variance_decomposition"), dynare["shares"])
    agree(
        ran.table("conditional_variance_decomposition", [0, 1]).loc[4] / 100, dynare["shares_at_4"]
    )


def test_filtered_moments_and_relative_responses(calibrated):
    ran, dynare = calibrated
    assert set(ran.table("irf_2").index) == {"e_g"}
    responses_agree(ran.table("irf_2"), dynare["relative_responses"])
    agree(1e4 * covariance(ran, "_2"), 1e4 * np.array(dynare["hp_covariance"]))
    agree(ran.table("autocorrelations_2").lag_3, dynare["hp_autocorrelations"])
    agree(ran.table("variance_decomposition_2"), dynare["hp_shares"])
    agree(1e4 * covariance(ran, "_3"), 1e4 * np.array(dynare["band_covariance"]))


def test_forecasts_with_foreseen_paths_and_history(calibrated):
    ran, dynare = calibrated
    forecasts_agree(ran.table("forecast"), dynare["forecast"])
    forecasts_agree(ran.table("forecast_2"), dynare["forecast_from_history"])


def test_conditional_forecasts(calibrated):
    ran, dynare = calibrated
    simulated_forecasts_agree(ran.table("conditional_forecast"), dynare["conditional"])
    simulated_forecasts_agree(ran.table("unconditional_forecast"), dynare["unconditional"])
    simulated_forecasts_agree(
        ran.table("conditional_forecast_2"), dynare["conditional_from_history"]
    )


def test_the_mode_under_a_diffuse_filter_with_trends(estimated):
    ran, dynare = estimated
    agree(ran.table("mode")["mode"], dynare["mode"], 1e-4)
    agree(ran.table("mode").deviation, dynare["deviations"], 1e-4)
    agree(ran.table("fit").value["log posterior"], dynare["log_posterior"])
    agree(ran.table("fit").value["laplace"], dynare["laplace"], 1e-5)


def test_what_follows_from_the_mode(estimated):
    ran, dynare = estimated
    agree_by_name(ran.table("smoothed_variables"), dynare["smoothed"], 1e-3)
    agree_by_name(ran.table("smoothed_shocks"), dynare["smoothed_shocks"], 1e-3)
    forecasts_agree(ran.table("forecast"), dynare["forecast"], 1e-3)
    responses_agree(ran.table("irf"), dynare["responses"], 1e-4)
    agree(ran.table("moments").variance, dynare["variances"], 1e-3)
    forecasts_agree(ran.table("forecast_2"), dynare["later_forecast"], 1e-3)
    simulated_forecasts_agree(ran.table("conditional_forecast"), dynare["conditional"], 1e-3)


def test_the_decomposition_at_the_prior_mean_and_a_later_smoother(estimated):
    ran, dynare = estimated
    parts = ran.table("shock_decomposition").loc["level"]
    agree(parts.iloc[:, 1:5].T, dynare["decomposition"][:4])
    agree(parts.iloc[:, 1:-1].sum(axis=1), parts.total)
    agree_by_name(ran.table("smoothed_variables_2"), dynare["calibrated_smoothed"], 1e-4)
    agree_by_name(ran.table("updated_variables"), dynare["updated"], 1e-4)
    agree_by_name(ran.table("filtered_variables"), dynare["filtered"], 1e-4)


def test_maximum_likelihood(likelihood):
    ran, dynare = likelihood
    agree(ran.table("mode")["mode"], dynare["mode"], 1e-4)
    agree(ran.table("mode").deviation, dynare["deviations"], 1e-4)
    agree_by_name(ran.table("smoothed_shocks_2"), dynare["smoothed_shocks"], 1e-3)


def test_identification_leaves_its_values_in_force(likelihood):
    ran, dynare = likelihood
    theirs = dynare["responses_after_identification"]
    responses_agree(ran.table("irf"), theirs)
    alone = calibrated_responses(read_model_file(FOLDER / "likelihood.mod"))
    agree(alone["e_demand"]["output"], theirs["output_e_demand"])


def test_a_mode_file_that_dynare_wrote(likelihood, run_text):
    text = (FOLDER / "likelihood.mod").read_text().partition("identification")[0]
    text += f"estimation(mode_compute=0, mode_file='{FOLDER}/likelihood_mode');"
    ran, dynare = run_text(text, data=FOLDER / "likelihood_data.csv"), likelihood[1]
    agree(ran.table("mode")["mode"], dynare["mode"])
    agree_by_name(ran.table("smoothed_shocks"), dynare["smoothed_shocks"])
