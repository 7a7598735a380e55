import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.dsge.doubling import solve_by_doubling
from macrodesk.dsge.solver import Solver
from macrodesk.errors import SolutionError
from macrodesk.families.dsge.model import load_model
from macrodesk.language.reader import read_model


def model_of(variables, equations, rest=""):
    return read_model(
        f"var {variables}; varexo e; model; {equations} end; shocks; var e = 1; end; {rest}"
    )


def test_the_growth_model_with_a_closed_form():
    model = model_of(
        "c k",
        "1/c = 0.95*0.3*k^(0.3 - 1)/c(+1); c + k = exp(e)*k(-1)^0.3;",
        "initval; c = 2; k = 3; end;",
    )
    capital = (0.3 * 0.95) ** (1 / 0.7)
    path = calibrated_responses(model, 6)["e"]["k"]
    np.testing.assert_allclose(path, capital * 0.3 ** np.arange(6), rtol=1e-10)


@pytest.mark.parametrize(
    ("variables", "equations", "expected"),
    [
        ("y", "y = 2*e;", [2, 0, 0]),
        ("y", "y = 0.5*y(+1) + e;", [1, 0, 0]),
        ("y", "y = y(-1) + e;", [1, 1, 1]),
        ("y x", "y = x(+2); x = e(-2);", [1, 0, 0]),
    ],
)
def test_edge_cases_solve_alike_by_both_methods(variables, equations, expected):
    model = model_of(variables, equations)
    solver, values = Solver(model, repeated=True), model.simulation.calibration.values
    assert calibrated_responses(model, 3)["e"]["y"] == pytest.approx(expected)
    for quick, slow in zip(solver.solve(values), solver.solve(values, quick=False), strict=True):
        np.testing.assert_allclose(quick, slow, atol=1e-12)


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize(
    ("variables", "equations", "message"),
    [
        (
            "gap infl",
            "gap = gap(+1) - (0.5*infl - infl(+1)) + e; infl = 0.99*infl(+1) + 0.1*gap;",
            r"indeterminate.*1 root outside.*2 forward-looking variables \(gap, infl\)",
        ),
        (
            "debt price",
            "debt = 1.1*debt(-1) + e; price = 0.9*price(+1) + debt;",
            r"no stable solution.*2 roots outside.*1 forward-looking variable \(price\)",
        ),
        ("a b", "a = 2*a(-1) + e; b = 2*b(+1);", r"\(b\).*rank condition"),
        ("a b c", "a = e; b + c = a; 2*b + 2*c = a;", "do not pin down (b, c|c, b)"),
        ("a", "[name='Root'] a^2 + 1 = e;", r"No steady state.*equation 1 \('Root', line 1\)"),
        ("a", "log(-a^2) = e;", "cannot be sought.*is undefined"),
        ("a", "sqrt(a) = e;", "no finite derivative"),
    ],
)
def test_failures_say_which_case_it_is(variables, equations, message, quick):
    model = model_of(variables, equations)
    with pytest.raises(SolutionError, match=message):
        Solver(model, repeated=True).solve(model.simulation.calibration.values, quick)


def test_wrong_steady_state_formulas_are_refused():
    model = model_of("a", "a = 0.5*a(-1) + 1 + e;", "steady_state_model; a = 3; end;")
    with pytest.raises(SolutionError, match=r"not a steady state.*off by 0\.5"):
        calibrated_responses(model)


def by_both_methods(seed, size, strength):
    """A random model's transition and impact by doubling and by QZ; None where one declines."""
    random = np.random.default_rng(seed)
    equations = ""
    for i in range(size):
        terms = [
            f"{random.normal(0, strength):+.4f}*x{j}({shift})"
            for j in range(size)
            for shift in (-1, 0, 1)
            if random.random() < 0.4
        ]
        equations += f"x{i} = e {' '.join(terms)};"
    model = model_of(" ".join(f"x{i}" for i in range(size)), equations)
    solver, values = Solver(model), model.simulation.calibration.values
    system = solver.system
    transition, impact = np.empty((size, len(system.states))), np.empty((size, 1))
    coefficients = system.coefficients(model.equations.tape.run(values))
    accepted = solve_by_doubling(
        system.rows, system.columns, coefficients, system.states, system.forward, transition, impact
    )
    quick = np.hstack([transition, impact]) if accepted else None
    try:
        return quick, np.hstack(solver.solve(values, quick=False)[1:])
    except SolutionError:
        return quick, None


@given(st.integers(0, 10**6), st.integers(1, 6), st.floats(0.05, 0.8))
def test_doubling_accepts_only_what_schur_confirms(seed, size, strength):
    quick, reference = by_both_methods(seed, size, strength)
    if quick is not None:
        assert reference is not None
        np.testing.assert_allclose(quick, reference, atol=1e-8)


def test_doubling_rarely_declines_a_solvable_model():
    pairs = [by_both_methods(seed, 5, 0.4) for seed in range(200)]
    accepted = [quick is not None for quick, reference in pairs if reference is not None]
    assert len(accepted) > 100
    assert np.mean(accepted) > 0.97


@pytest.mark.parametrize(
    ("name", "defines"), [("iran_dsge_current", {"closure": '"spending"'}), ("kazakhstan_dsge", {})]
)
def test_doubling_takes_a_state_that_only_expectations_pin_down_and_a_unit_root(
    name, defines, monkeypatch
):
    model = load_model(name, defines=defines).model
    solver, values = (
        Solver(model, model.estimation, repeated=True),
        model.estimation.calibration.values,
    )
    expected = solver.solve(values, quick=False)
    monkeypatch.delattr("macrodesk.dsge.solver.solve_by_schur")
    for found, exact in zip(solver.solve(values), expected, strict=True):
        np.testing.assert_allclose(found, exact, atol=1e-7)
