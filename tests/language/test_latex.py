import operator
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.equations.systems.latex import written_system
from macrodesk.equations.systems.reader import read_system
from macrodesk.language.expressions import Call, Name, Number, parse_expression
from macrodesk.language.latex import Writer, words, written_equations
from macrodesk.language.reader import read_model
from macrodesk.language.source import Source
from macrodesk.language.tokens import Tokens

SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
SIGNS["^"] = lambda base, power: (abs(base) + 0.1) ** (power % 2) + (base < 0)
TEXTS = st.recursive(
    st.sampled_from(["a", "x", "x(-1)", "x(+2)", "3", "0.25", "2e-7"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("({})^({})".format, inner, inner)
        | st.builds("({})".format, inner)
        | st.builds("-{}".format, inner)
    ),
    max_leaves=8,
)


def parsed(text):
    return parse_expression(Tokens(Source(text, "test")))


def value(expression):
    match expression:
        case Number(number):
            return number
        case Name(text, _, shift):
            return {"a": 1.37, "x": 0.61}[text] + 0.113 * shift
        case Call("neg", (inside,)):
            return -value(inside)
    result = value(expression.first)
    for sign, other in expression.rest:
        operand = value(other)
        result = SIGNS[sign](result, operand if operand or sign != "/" else 1.0)
    return result


def as_read(latex):
    """As a reader takes it: a fraction or an exponent is one thing."""
    text = re.sub(r"\\textit\{x\}_\{t([-+]\d)?\}", lambda found: f"x({found[1] or 0})", latex)
    text = text.replace(r" \cdot 10^{-7}", " * 1e-7").replace(r"\text{a}", "a")
    text = re.sub(r"\\left|\\right", "", text).replace(r"\cdot", "*")
    while "{" in text:
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
    return text


@given(TEXTS)
def test_what_is_typeset_has_the_value_of_what_was_written(text):
    latex = Writer({"x"}).write(parsed(text))
    assert value(parsed(as_read(latex))) == pytest.approx(value(parsed(text)), rel=1e-6, abs=1e-9)


@given(st.text())
def test_no_name_becomes_a_command(name):
    inner = words(name).removeprefix(r"\text{").removesuffix("}")
    left = re.sub(r"\\text(backslash|asciicircum|asciitilde)\{\}|\\[{}$&#%_]", "", inner)
    assert not set(left) & set("\\{}$&#%_^~")


def test_a_model_has_its_tags_lines_and_greek():
    text = """var pi y; varexo e_y; parameters beta rho_y; beta = 0.99; rho_y = 0.5;
    model;
        # k = 1/beta;
        [name='Prices'] pi = beta*pi(+1) + k*(y - steady_state(y));
        y = rho_y*y(-1) + e_y;
    end;"""
    definition, prices, output = written_equations(read_model(text))
    assert definition.latex == r"\text{k} \equiv \frac{1}{\beta}"
    assert (prices.label, prices.line) == ("Prices", 4)
    assert r"\beta \cdot \pi_{t+1}" in prices.latex
    assert r"\overline{\textit{y}}" in prices.latex
    assert output.latex.endswith(r"\rho_{\text{y}} \cdot \textit{y}_{t-1} + \textit{e\_y}_{t}")


def test_a_system_has_its_lags_and_its_coefficients():
    text = "equation dlog(c) ~ 1 - 0.5*log(y(-1))(-1);\nidentity y = c // all\n + g;"
    behaviour, identity = (each.latex for each in written_system(read_system(text, "system")))
    assert behaviour.startswith(r"\Delta \text{log}\left(\textit{c}_{t}\right) = \beta_{1} - 0.5")
    assert r"\textit{y}_{t-2}" in behaviour
    assert identity == r"\textit{y}_{t} = \textit{c}_{t} + \textit{g}_{t}"
