import pytest
from scipy.io import savemat

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.errors import ModelError
from macrodesk.language.reader import read_model, read_model_file

MODEL = """var y; varexo e; parameters rho unused;
rho = 0.5;
{}
model; y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end;
stoch_simul(order=1);
"""


def persistence(model):
    return calibrated_responses(model, 2)["e"]["y"][1]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("close all; clc\nfigure; plot(1:3, 'it''s; 50%')", 0.5),
        ("options_.nograph = 1;", 0.5),
        ("half = 0.4;\nrho = 2*half;", 0.8),
        ("values = [0.1 0.2 0.3];\nrho = values(2);", 0.2),
        ("set_param_value('rho', 0.25)", 0.25),
        ("M_.params(1) = 0.3;", 0.3),
        ("wide = 1;\nif wide > 0\nrho = 0.9;\nelse\nrho = 0.1;\nend", 0.9),
        ("if 0\nanything_at_all\nend", 0.5),
        ("spare = fzero(@cos, 1);", 0.5),
        ("spare = fzero(@cos, 1);\nunused = spare;", 0.5),
        ("drawn = rand();\nrho = drawn;\nrho = 0.6;", 0.6),
        ("for i = 1:3\ndisp(i)\nend", 0.5),
    ],
)
def test_plain_code_is_followed_and_idle_code_skipped(lines, expected):
    assert persistence(read_model(MODEL.format(lines))) == pytest.approx(expected)


def test_a_skipped_line_is_told():
    assert "line 3" in " ".join(read_model(MODEL.format("close all")).warnings)


@pytest.mark.parametrize(
    "lines",
    [
        "root = fzero(@cos, 1);\nrho = root;",
        "for i = 1:3\nrho = 0.1*i;\nend",
        "if exist('x')\nrho = 0.9;\nend",
        "values = [0.1 0.2]; values(2) = 0.7;\nrho = values(2);",
        "my_calibration",
        "eval('rho = 0.9');",
        "load missing.mat",
        "M_.params = [0.1; 0.2];",
    ],
)
def test_code_that_decides_a_needed_value_is_refused_at_its_line(lines):
    with pytest.raises(ModelError) as caught:
        persistence(read_model(MODEL.format(lines)))
    assert caught.value.line in (3, 4)


def test_values_are_loaded_from_beside_the_model(tmp_path):
    savemat(tmp_path / "values.mat", {"found": [[0.35, 0.45]]}, do_compression=True)
    (tmp_path / "m.mod").write_text(MODEL.format("load values;\nrho = found(2);"))
    assert persistence(read_model_file(tmp_path / "m.mod")) == pytest.approx(0.45)


@pytest.mark.parametrize(
    ("file", "line", "message"),
    [("m_steadystate.m", "", "steady_state_model"), ("tune.m", "x = tune(1);", "line 3")],
)
def test_a_function_beside_the_model_is_not_passed_over(tmp_path, file, line, message):
    (tmp_path / file).write_text("function x = f(a)\nset_param_value('rho', 0.9);")
    (tmp_path / "m.mod").write_text(MODEL.format(line))
    with pytest.raises(ModelError, match=message):
        read_model_file(tmp_path / "m.mod")
