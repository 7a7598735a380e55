import json

import pytest

from tests.command import macrodesk
from tests.examples import OIL_MODEL, SIMULATED_AZERBAIJAN
from tests.reference.make_reference import HERE


def test_irf_prints_json_alone():
    ran = macrodesk("irf", "azerbaijan_dsge", "--periods", "3", "--json", fresh=True)
    responses = json.loads(ran.stdout)
    assert len(responses) == 14
    assert responses["e_oil_price"]["oil_price"] == pytest.approx([0.15, 0.075, 0.0375])
    # The signs that the paper describes for a dearer barrel.
    impact = {name: path[0] for name, path in responses["e_oil_price"].items()}
    for name in ("output", "consumption", "investment", "gov_consumption", "inflation", "money"):
        assert impact[name] > 0
    assert impact["real_exchange_rate"] < 0


def test_irf_prints_a_table():
    assert "period 12" in macrodesk("irf", HERE / "models/growth.mod").stdout


def test_loglik_reads_a_dynare_data_file():
    model, data = HERE / "models/growth.mod", HERE / "results/growth.csv"
    ran = macrodesk("loglik", model, "--data", data, "--repeat", "3", "--json", fresh=True)
    ours = json.loads(ran.stdout)
    dynare = json.loads((HERE / "results/growth.json").read_text())
    assert ours["log_posterior"] == pytest.approx(dynare["log_posterior"], abs=1e-6)
    assert ours["log_posterior"] == pytest.approx(ours["log_likelihood"] + ours["log_prior"])
    assert ours["seconds_per_evaluation"] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["irf", "nothing"], "neither a file nor a shipped model"),
        (["irf", "{folder}/broken.mod", "--json"], "broken.mod, line 7, column 15"),
        (["loglik", "azerbaijan_dsge", "--data", "{folder}/none.csv"], "Cannot read"),
        (["loglik", "{folder}/oil.mod", "--data", SIMULATED_AZERBAIJAN], "needs: oil, gap"),
        (["replicate", "nothing", "--out", "{folder}/out"], "no paper to replicate"),
        (["replicate", "azerbaijan_dsge", "--out", "{folder}/oil.mod/out"], "Cannot write"),
        (
            ["replicate", "azerbaijan_dsge", "--data", "{folder}/x.csv", "--out", "{folder}/out"],
            "needs: brent, oil_production",
        ),
        (["token", "nightly", "--revoke", "--home", "{folder}/home"], "no token named"),
    ],
)
def test_failures_are_messages_without_a_traceback(tmp_path, arguments, message):
    (tmp_path / "oil.mod").write_text(OIL_MODEL)
    (tmp_path / "broken.mod").write_text(OIL_MODEL.replace("rho*", "rho**"))
    (tmp_path / "x.csv").write_text("period,x\n2003Q1,1\n")
    ran = macrodesk(*(str(part).format(folder=tmp_path) for part in arguments), status=1)
    assert message in ran.stderr
    assert ran.stdout == ""
    assert not (tmp_path / "out").exists()
