import json
import shutil

import pandas as pd
import pytest

from macrodesk.resources import SEED_DATA
from tests.command import macrodesk
from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table, var_table


@pytest.fixture
def oil(tmp_path):
    (tmp_path / "oil.mod").write_text(OIL_MODEL)
    (tmp_path / "oil.toml").write_text(OIL_RECIPE)
    oil_table().to_csv(tmp_path / "oil.csv")
    return [tmp_path / "oil.mod", "--recipe", tmp_path / "oil.toml", "--data", tmp_path / "oil.csv"]


def test_estimate_and_compare(oil, tmp_path):
    common = ["--lags", 1, "--draws", 1000, "--scenario", "brent_40"]
    ran = macrodesk(
        "estimate", *oil, "--as", "bvar", "--exogenous", "oil", *common, "--out", tmp_path / "a"
    )
    assert ran.stderr.count("this takes a shock") == ran.stderr.count("Brent at $40: In") == 1
    macrodesk(
        "estimate", *oil, "--as", "dsge_var", "--weight", "inf", *common, "--out", tmp_path / "b"
    )
    for folder in "ab":
        forecast = pd.read_csv(tmp_path / folder / "forecast.csv")
        assert set(forecast.query("scenario == 'brent_40' and variable == 'brent'").p95) == {40}
    printed = macrodesk("compare", tmp_path / "a", tmp_path / "b").stdout
    assert all(
        words in printed for words in ("Bayes factor", "Standard deviation", "10% of its peak")
    )


def test_evaluate(oil, tmp_path):
    (tmp_path / "tight.toml").write_text('kind = "bvar"\ntightness = 0.05')
    rivals = ["--against", "var", "--against", tmp_path / "tight.toml", "--lags", "aic"]
    ran = macrodesk("evaluate", *oil, *rivals, "--first-origin", "2013Q4", "--out", tmp_path)
    scores = pd.read_csv(tmp_path / "scores.csv")
    assert list(scores.model.unique()) == ["oil", "var", "tight", "random_walk", "pool"]
    assert ("Random walk" in ran.stdout, "at most 4 forecasts" in ran.stderr) == (True, True)
    past = pd.read_csv(tmp_path / "past_forecasts.csv").query("model == 'var' and horizon == 1")
    errors = past.query("variable == 'growth'").eval("outturn - median")
    expected = scores.query("model == 'var' and variable == 'growth'").rmsfe.iloc[0]
    assert (errors**2).mean() ** 0.5 == pytest.approx(expected)


def test_stability_and_moments_of_a_var_on_plain_series(tmp_path):
    var_table().to_csv(tmp_path / "var.csv")
    common = ["var", "--data", tmp_path / "var.csv", "--variables", "oil,growth", "--lags", 1]
    macrodesk("stability", *common, "--step", 20, "--out", tmp_path / "a")
    assert len(pd.read_csv(tmp_path / "a/stability.csv")) == 6 * 3
    macrodesk("moments", *common, "--replications", 100, "--out", tmp_path / "b")
    assert len(pd.read_csv(tmp_path / "b/moments.csv")) == 2 * 5


def test_a_file_with_dsge_var_gives_the_vars_results_too(oil, tmp_path):
    ending = "estimation(dsge_var=1, dsge_varlag=2, first_obs=3, mh_replic=0, forecast=3, irf=5);"
    oil[0].write_text(OIL_MODEL + ending + "shock_decomposition gap;")
    (oil_table().rename(columns={"brent": "oil", "gdp": "gap"}).pct_change()[1:]).to_csv(oil[-1])
    ran = macrodesk("run", oil[0], "--data", oil[-1], "--out", tmp_path)
    assert ("As in Dynare 5.3" in ran.stderr, "not supported" in ran.stderr) == (True, False)
    assert len(pd.read_csv(tmp_path / "dsge_var_irf.csv")) == 2 * 2 * 5
    assert len(pd.read_csv(tmp_path / "dsge_var_forecast.csv")) == 2 * 3


def test_a_joined_file_is_given_or_found_beside_the_data(tmp_path):
    pd.read_csv(SEED_DATA / "data/iran_simulated.csv")[:-1].to_csv(tmp_path / "q.csv", index=False)
    monthly = SEED_DATA / "data/iran_monthly_simulated.csv"
    command = ["loglik", "iran_dsge_current", "--data", tmp_path / "q.csv", "--json"]
    assert "--join iran_monthly=FILE" in macrodesk(*command, status=1).stderr
    given = json.loads(macrodesk(*command, "--join", f"iran_monthly={monthly}").stdout)
    shutil.copy(monthly, tmp_path / "iran_monthly.csv")
    assert json.loads(macrodesk(*command).stdout)["log_posterior"] == given["log_posterior"]
