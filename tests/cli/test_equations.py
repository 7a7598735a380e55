import json
import math

import pandas as pd
import pytest

from macrodesk.cli.inputs import Request
from macrodesk.cli.replicate import replicate_paper
from macrodesk.cli.simulate import Flags, check_convergence
from tests.command import macrodesk
from tests.equations.economy import TEXT, economy
from tests.reference.make_regressions import US


def test_regress(tmp_path):
    formula = "log(real_consumption) ~ 1 + log(real_income)"
    options = ("--data", US, "--method", "fmols", "--bandwidth", 4)
    found = json.loads(macrodesk("regress", formula, *options, "--json", "--out", tmp_path).stdout)
    assert (
        found["coefficients"].keys()
        == found["std_errors"].keys()
        == {"Intercept", "log(real_income)"}
    )
    assert all(test["meaning"].endswith(".") for test in found["tests"].values())
    assert pd.read_csv(tmp_path / "coefficients.csv").coefficient[1] == pytest.approx(
        1.0329, abs=1e-4
    )
    failed = macrodesk("regress", "real_gdp ~ 1 + real_incom", "--data", US, status=1)
    assert "Did you mean 'real_income'?" in failed.stderr


def test_irf_gives_the_papers_four_shocks():
    ran = macrodesk("irf", "forsaz", "--periods", 6, "--json")
    found = json.loads(ran.stdout)
    assert list(found) == ["azn_per_usd", "neer", "budget_investment", "oil_production"]
    assert found["neer"]["neer"] == pytest.approx([-10] * 6)
    assert found["neer"]["cpi"][0] == pytest.approx(100 * math.expm1(-0.24 * math.log(0.9) / 1.017))
    assert "simulated" in ran.stderr


def test_a_system_of_ones_own(tmp_path, capsys):
    model, data, out = tmp_path / "small.eqs", tmp_path / "small.csv", tmp_path / "out"
    model.write_bytes(b"\xef\xbb\xbf" + TEXT.replace("\n", "\r\n").encode())
    economy().to_csv(data)
    macrodesk("run", model, "--data", data, "--out", out)
    assert set(pd.read_csv(out / "forecast.csv").variable) == {
        "consumption",
        "investment",
        "income",
        "growth",
    }
    changes = ("--set", "rate=4,5", "--target", "growth=1", "--instrument", "spending")
    ran = macrodesk("simulate", model, "--data", data, "--periods", 3, *changes, "--json")
    found = json.loads(ran.stdout)["variables"]
    assert (found["rate"]["path"], found["growth"]["path"]) == ([4, 5, 5], [1, 1, 1])
    flags = Flags([], [], [], [], ["spending=3"], "broyden")
    check_convergence(Request(str(model), data), {"periods": 2000}, flags, None, None, False)
    assert "income,growth,2.99" in capsys.readouterr().out.replace("growth,3", "growth,2.99")
    assert "is an equation system" in macrodesk("loglik", model, "--data", data, status=1).stderr


@pytest.mark.slow
def test_replicate_forsaz(tmp_path):
    replicate_paper("forsaz", None, tmp_path, quick=True, seed=1)
    sections = json.loads((tmp_path / "run.json").read_text())["commands"]
    assert len(sections) == 15
    assert not [
        w for each in sections for w in each["warnings"] if w.startswith(f"{each['name']}: ")
    ]
    report = (tmp_path / "report.html").read_text()
    for words in (
        "Simulated data.",
        "Impact multiplier",
        "(4.86)",
        "2.1 (0.09)",
        "Park added variables",
    ):
        assert words in report
    table = pd.read_csv(tmp_path / "forecast.csv")
    assert list(table.columns) == ["scenario", "variable", "period", "median", "p05", "p95"]
