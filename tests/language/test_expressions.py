import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.language.derivatives import gradient
from macrodesk.language.expressions import parse_expression
from macrodesk.language.graph import OPERATIONS, Graph, Leaf
from macrodesk.language.source import Source
from macrodesk.language.tape import Tape
from macrodesk.language.tokens import Tokens


def lowered(text):
    graph = Graph()
    tree = parse_expression(Tokens(Source.of(text, "test")))
    return graph, graph.lower(tree, lambda name: graph.leaf("xy".index(name.text), 0))


def value(text, x=0.0, y=0.0):
    graph, root = lowered(text)
    return Tape.record(graph, [root], 2).run(np.array([x, y]))[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("x^-y", 1 / 9),
        ("x - y - 1", 0),
        ("12/x/y", 2),
        ("1 + x*y^2", 13),
        ("x*-y", -6),
        ("x - -y", 5),
        ("x > y + 2", 0),
        ("(x >= 3) + (x != y)", 2),
        ("1d1 + .5e1 + 2.", 17),
        ("LOG(Exp(x))", 3),
        ("normcdf(x, x, y)", 0.5),
    ],
)
def test_precedence_and_spelling(text, expected):
    assert value(text, 3.0, 2.0) == pytest.approx(expected)


def test_a_long_sum_needs_no_recursion():
    assert value("+".join(["x"] * 5000), 1.0) == 5000


@given(st.sampled_from(list(OPERATIONS)), st.floats(-3, 3), st.floats(-3, 3))
def test_the_kernel_matches_its_numpy_twin(name, x, y):
    graph = Graph()
    arity = getattr(OPERATIONS[name], "nin", 1)
    root = graph.apply(name, *[graph.leaf(slot, 0) for slot in range(arity)])
    with np.errstate(all="ignore"):
        expected = float(OPERATIONS[name](*[x, y][:arity]))
    tape = Tape.record(graph, [root], 2)
    for run in (tape.run, tape.compiled()):
        np.testing.assert_allclose(run(np.array([x, y])), expected, 1e-13)


def _combine(parts):
    forms = ["({} + {})", "({} - {})", "({}*{})", "({}/(2 + sin({})))", "(2 + cos({}))^atan({})"]
    single = ["exp(erf({}))", "log(1 + ({})^2)", "sqrt(2 + sin({}))", "normcdf({})", "(-{})"]
    return st.builds(str.format, st.sampled_from(forms + single), parts, parts)


@given(
    st.recursive(st.sampled_from(["x", "y", "0", "1", "0.7"]), _combine, max_leaves=10),
    st.floats(-1, 1),
    st.floats(-1, 1),
)
def test_derivatives_match_finite_differences(text, x, y):
    graph, root = lowered(text)
    by_x = gradient(graph, root, lambda _: True).get(Leaf(0, 0), graph.zero)
    exact = Tape.record(graph, [by_x], 2).run(np.array([x, y]))[0]
    numeric = (value(text, x + 1e-6, y) - value(text, x - 1e-6, y)) / 2e-6
    assert math.isclose(exact, numeric, rel_tol=1e-5, abs_tol=1e-6)
