from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.dsge.parameters import estimated_parameters
from macrodesk.dsge.posterior import require_observables
from macrodesk.errors import MacrodeskError, ModelError
from macrodesk.language.reader import read_model
from tests.examples import OIL_MODEL


def test_a_syntax_error_has_its_line_column_and_caret():
    with pytest.raises(ModelError) as caught:
        read_model("var y;\nmodel;\n\ty = 2 * ) ;\nend;", "bad.mod")
    assert (caught.value.line, caught.value.column) == (3, 10)
    assert str(caught.value).splitlines() == [
        "bad.mod, line 3, column 10: expected a number, a name or '(' but found ')'.",
        "     y = 2 * ) ;",
        "             ^",
    ]


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("+ e_oil;", "+ e_oil", 7, "expected ';' but found 'gap'"),
        ("varexo e_oil e_gap;", "varexo e_oil e_gap", 3, "expected ';'"),
        ("parameters rho pass;", "parameters rho pass", 4, "expected ';'"),
        ("rho*oil(-1)", "rhoo*oil(-1)", 7, "'rhoo' is not declared. Did you mean 'rho'?"),
        ("rho*oil(-1)", "rho(oil(-1))", 7, "Is a '\\*' missing"),
        ("rho*oil(-1)", "oil(-1)^2", 7, "not linear"),
        ("rho*oil(-1)", "2^3^2*oil(-1)", 7, "ambiguous"),
        ("rho*oil(-1)", "max(oil(-1))", 7, "takes 2 argument"),
        ("rho*oil(-1)", "(" * 500 + "oil(-1)" + ")" * 500, 7, "nested"),
        ("e_gap;\nend;", "e_gap;", 6, "never closed"),
        ("parameters rho", "paramters rho", 4, "Did you mean 'parameters'"),
        ("parameters rho", "parameters oil rho", 4, "already declared as a variable"),
        ("var oil", "var spare oil", 6, "2 equations for 3 variables"),
        ("varobs oil gap", "varobs oil e_gap", 11, "is a shock, but a variable belongs"),
        ("stderr 0.1;", "stderr 0.1; corr e_oil, e_gap = 2;", 10, "between -1 and 1"),
        ("varobs oil gap;", "/* varobs", 11, "never closed"),
        ("beta_pdf, 0.5, 0.2", "beta_pdf, 0.764, 0.55", 13, "needs a deviation below"),
        ("beta_pdf", "betta_pdf", 13, "Did you mean 'beta_pdf'"),
        ("rho, beta_pdf", "rho, 2, beta_pdf", 13, "initial value 2 is not between"),
    ],
)
def test_mistakes_are_named_and_placed(old, new, line, message):
    assert old in OIL_MODEL
    with pytest.raises(ModelError, match=message) as caught:
        estimated_parameters(read_model(OIL_MODEL.replace(old, new)))
    assert caught.value.line == line


@pytest.mark.parametrize(
    "content",
    [
        OIL_MODEL.replace("\n", "\r\n").encode("utf-16"),
        ("% caf\xe9\n/* a\nb */ // c\n" + OIL_MODEL).replace("\n", "\r").encode("cp1252"),
        OIL_MODEL.replace("model(linear)", "MODEL(Linear)").encode("utf-8-sig"),
        "close all\nclc;\n" + OIL_MODEL.replace("rho = 0.7;", "half = 0.35; rho = 2*half;"),
        OIL_MODEL + "stoch_simul(order=1) oil;\nrho = 0.1;\nstoch_simul;",
    ],
)
def test_untidy_files_give_the_same_responses(content):
    assert calibrated_responses(read_model(content)) == calibrated_responses(read_model(OIL_MODEL))


@pytest.mark.parametrize("code", ["my_script;", "eval(text);", "M_.Sigma_e(1, 1) = 2;"])
def test_matlab_code_stops_only_the_commands_after_it(code):
    with pytest.raises(ModelError) as caught:
        read_model(f"{OIL_MODEL}{code}\nstoch_simul;")
    assert caught.value.line == 18

    model = read_model(f"{OIL_MODEL}stoch_simul;\n{code}\nestimation;")
    assert calibrated_responses(model) == calibrated_responses(read_model(OIL_MODEL))
    assert "line 19" in model.warnings[0]
    with pytest.raises(ModelError, match="line 19"):
        require_observables(model)


@pytest.mark.parametrize("name", ["y", "size"])
def test_a_value_that_the_steady_state_has_changed_is_not_used_stale(name):
    text = "var y; varexo e; parameters size; size = 1; model; y = size + e; end;"
    formulas = "steady_state_model; size = 2; y = size; end;"
    model = read_model(f"{text} {formulas} steady; shocks; var e; stderr 0.1*{name}; end;")
    assert calibrated_responses(model, 1) == {"e": {"y": [pytest.approx(0.2)]}}
    with pytest.raises(ModelError, match="'y' is a result of an earlier command"):
        read_model(f"{text} steady; shocks; var e; stderr 0.1*y; end; stoch_simul;")


def test_a_mistyped_parameter_is_pointed_out():
    (warning,) = read_model(OIL_MODEL + "rhoo = 0.9;").warnings
    assert "'rhoo' is set, but is neither declared nor used" in warning


def test_an_unset_parameter_is_named():
    with pytest.raises(ModelError, match="no value: pass"):
        calibrated_responses(read_model(OIL_MODEL.replace("pass = 0.2;", "")))


PIECES = [
    *"();,=*^-#[]'$%0",
    "end;",
    "var",
    "model;",
    "/*",
    "1e999",
    "(+1)",
    "oil",
    "\n",
    "\x00",
    "",
]


@settings(max_examples=400)
@given(
    st.lists(st.tuples(st.integers(0, 520), st.integers(0, 9), st.sampled_from(PIECES)), max_size=3)
)
def test_a_damaged_file_is_solved_or_refused_in_words(edits):
    text = OIL_MODEL
    for at, length, piece in edits:
        text = text[:at] + piece + text[at + length :]
    with suppress(MacrodeskError):
        model = read_model(text)
        estimated_parameters(model)
        for paths in calibrated_responses(model, 3).values():
            assert all(value == value for path in paths.values() for value in path)
