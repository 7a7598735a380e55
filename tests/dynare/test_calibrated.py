import json

import numpy as np
import pytest
from scipy import stats

from tests.command import macrodesk

MODEL = """
var y (long_name='</script><b>Output') z; varexo e u; parameters rho pass weight idle;
rho = 0.8; pass = 0.5; weight = 2; idle = 1;
model(linear); y = rho*y(-1) + e; z = pass*weight*y + 0*idle*y + u; end;
shocks; var e; stderr 0.1; var u; stderr 0.2; end;
varobs y z;
"""


def test_a_forecast_band_is_that_of_an_autoregression(run_text):
    ran = run_text(MODEL + "histval; y(0) = 1; end; forecast(periods=4, conf_sig=0.8) y;")
    table, steps = ran.table("forecast"), np.arange(1, 5)
    deviations = 0.1 * np.sqrt((1 - 0.64**steps) / (1 - 0.64))
    np.testing.assert_allclose(table["mean"], 0.8**steps)
    np.testing.assert_allclose(table["upper"], stats.norm(0.8**steps, deviations).ppf(0.9))


def test_a_simulation_has_the_theoretical_spread(run_text):
    ran = run_text(MODEL + "stoch_simul(order=1, periods=40000, irf=0);")
    assert ran.table("simulation")["y"].std() == pytest.approx(0.1 / 0.6, rel=0.03)


def test_identification_names_what_is_idle_and_what_is_confounded(run_text):
    assert "no equation depends on them: idle" in run_text(MODEL + "identification;").said
    ran = run_text(
        MODEL + "estimated_params; rho, 0.8; pass, 0.5; weight, 2; idle, 1; end; identification;"
    )
    table = ran.table("identification")
    for criterion in ("by_solution", "by_moments", "by_spectrum"):
        assert set(table.index[~table[criterion]]) == {"pass", "weight", "idle"}
    assert "no effect of idle" in ran.said
    # The asymptotic standard error of an autoregressive coefficient.
    assert table.loc["rho", "least_error"] == pytest.approx(np.sqrt(0.36 / 300), rel=0.01)


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        ("stoch_simul(order=1, one_sided_hp_filter=1600);", "one_sided_hp_filter"),
        ("stoch_simul(order=1) q;", "'q' is not a variable"),
        ("calib_smoother;", "needs data"),
        ("calib_smoother(datafile=absent);", "no file 'absent'"),
        ("conditional_forecast(parameter_set=calibration);", "one shock for each variable"),
        ("shock_decomposition(parameter_set=posterior_mean);", "no earlier estimation"),
    ],
)
def test_what_is_not_carried_out_is_said(run_text, commands, message):
    ran = run_text(f"{MODEL} steady; {commands}")
    assert message in " ".join([ran.said, *ran.failures])


def test_a_higher_order_is_answered_at_first_order_and_says_so(run_text):
    curved = MODEL.replace("model(linear)", "model").replace("+ e;", "+ exp(e) - 1;")
    assert "first order" in run_text(curved + "stoch_simul(order=2);").said


def test_labels_stay_text_in_the_report(run_text):
    page = (run_text(MODEL + "stoch_simul(order=1);").out / "report.html").read_text()
    assert "Output" in page
    assert "<b>Output" not in page


def test_files_of_an_earlier_run_are_kept_and_pointed_out(run_text):
    run_text(MODEL + "forecast;")
    ran = run_text(MODEL + "steady;")
    assert ran.stale == ["forecast.csv"]
    assert (ran.out / "forecast.csv").exists()


def test_a_failed_command_leaves_the_others_and_fails_the_run(tmp_path):
    commands = "rho = @{first}; stoch_simul(order=1); simul(periods=9); rho = 2; stoch_simul;"
    (tmp_path / "m.mod").write_text(MODEL + commands)
    out = tmp_path / "out"
    ran = macrodesk("run", tmp_path / "m.mod", "-D", "first=0.25", "--out", out, status=1)
    assert "no stable solution" in ran.stderr
    assert "'simul' is not supported" in ran.stderr
    first, second = json.loads((out / "run.json").read_text())["commands"]
    assert (first["error"], second["files"]) == (None, [])
    assert "e,2,0.025," in (out / "irf.csv").read_text()
