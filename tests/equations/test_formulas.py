import re
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

import macrodesk as md
from macrodesk.equations.formula import parse_formula
from macrodesk.equations.table import Table
from macrodesk.series.observations import read_observations

PERIODS = pd.period_range("2000Q1", periods=80, freq="Q")
DATA = pd.DataFrame(
    np.exp(0.2 * np.random.default_rng(5).standard_normal((80, 7))),
    PERIODS,
    ["y", "x", "z", "w", "exp", "Цена нефти", "inf"],
)
DATA["y"] += 2 * DATA.x.shift().fillna(1) - DATA.z
X = DATA.x
STATES = (
    "state,y,x,note\nAran,1,2,a\nBakı,2,3,b\nGəncə,4,4.5,c\nLənkəran,3,5,d\nQuba,7,8,\nŞəki,,9,f\n"
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x(-2)", X.shift(2)),
        ("x(+1)", X.shift(-1)),
        ("lag(x, 3)", X.shift(3)),
        ("d(x)", X.diff()),
        ("d(x, 2)", X.diff().diff()),
        ("dlog(x, 0, 4)", np.log(X).diff(4)),
        ("dlog(x / z)(-1)", np.log(X / DATA.z).diff().shift()),
        ("movavg(x(-1), 4)", X.shift().rolling(4).mean()),
        ("(x - z)^2 * w", (X - DATA.z) ** 2 * DATA.w),
        ("(x(-1) > 1)", (X.shift() > 1).where(X.shift().notna())),
        ("exp(-1) / inf", DATA.exp.shift() / DATA.inf),
        ("LOG(`Цена нефти`)", np.log(DATA["Цена нефти"])),
        ("dummy(2005Q2)", PERIODS == "2005Q2"),
        ("dummy(2005 to 2006Q1)", (PERIODS >= "2005Q1") & (PERIODS <= "2006Q1")),
        ("dummy(2005 to 2006)", PERIODS.year.isin([2005, 2006])),
        ("(x > 1 and z < 1 or w > 1.3)", (X > 1) & (DATA.z < 1) | (DATA.w > 1.3)),
        ("step(2010Q1) * x", X * (PERIODS >= "2010Q1")),
        ("season(2)", PERIODS.quarter == 2),
        ("trend(2001Q1)", np.arange(80) - 4),
    ],
)
def test_a_term_is_what_pandas_makes_of_it(text, expected):
    formula = parse_formula(f"y ~ {text}")
    (term,) = formula.terms
    assert term.name == text
    assert_allclose(
        Table(DATA).evaluate(formula.algebra, term.node).values, np.asarray(expected, float)
    )


def test_ranges_and_imposed_coefficients():
    found = md.regress("y ~ 1 + x(0 to -2) - 1*z + (2*w)", DATA, start="2002Q1", end="2015")
    assert list(found.coefficients) == ["Intercept", "x", "x(-1)", "x(-2)", "(2*w)"]
    assert (found.given, found.rows[0], found.rows[-1]) == ({"z": -1}, "2002Q1", "2015Q4")
    moved = md.regress("y + z ~ 1 + x + x(-1) + x(-2) + (2*w)", DATA, start="2002Q1", end="2015Q4")
    assert found.coefficients == pytest.approx(moved.coefficients)
    assert_allclose(np.add(found.fitted, found.residuals), DATA.y["2002Q1":"2015Q4"])


_TERMS = st.sampled_from(
    ["x", "log(z)", "d(w(-1 to -2))", "0.5*inf", "-2{0.1}*exp", "1", "season(1)"]
)


@given(st.lists(_TERMS, min_size=1, unique=True), st.booleans())
def test_a_formula_reads_back_from_its_own_text(terms, is_instrumented):
    first = parse_formula(f"dlog(y) ~ {' + '.join(terms)}" + " + [y(-1) ~ z(-3)]" * is_instrumented)
    again = parse_formula(first.text)
    assert again.text == first.text
    assert [(t.name, t.given, t.error) for t in again.terms] == [
        (t.name, t.given, t.error) for t in first.terms
    ]


_PIECES = [
    "y",
    "x",
    "z",
    "1",
    "0",
    "0.5",
    "-1",
    "(-1)",
    "(0 to -2)",
    "d(",
    "log(",
    "dummy(",
    "2005Q1",
    "1e999",
]


@given(st.lists(st.sampled_from([*_PIECES, *"~+-*/^()[]{},`'", " ", " + "]), max_size=12))
def test_any_text_gives_a_result_or_a_message(pieces):
    try:
        found = md.regress("y ~ " + "".join(pieces), DATA)
    except md.MacrodeskError as error:
        assert str(error).startswith(("The formula, line 1", "The equation for y: "))
    else:
        assert found.observations > 70


@given(st.floats(-9, 9), st.floats(-9, 9), st.sampled_from(["classical", "robust", "hac"]))
def test_the_units_of_the_data_change_no_test(up, down, errors):
    formula, options = "y ~ 1 + x(-1) + [z ~ w + inf]", {"errors": errors}
    scaled = DATA.assign(y=DATA.y * 10**up, x=DATA.x * 10**down, w=DATA.w * 10**-up)
    first, second = md.regress(formula, DATA, **options), md.regress(formula, scaled, **options)
    assert second.t_statistics == pytest.approx(first.t_statistics, rel=1e-6)
    assert [t.statistic for t in second.tests.values()] == pytest.approx(
        [t.statistic for t in first.tests.values()], rel=1e-6
    )


@pytest.mark.parametrize(
    ("formula", "settings", "message"),
    [
        ("y = x", {}, "column 3: expected '~'"),
        ("y ~ 1 + x - z", {}, "Put a difference in brackets"),
        ("y ~ 1 + x", {"where": "0 < x < 1"}, "comparisons do not chain"),
        ("y ~ 1 + x - 1", {}, "says that there is none"),
        ("y ~ 1 + ar(1)", {}, "no AR or MA errors"),
        ("y ~ 1 + dlgo(x)", {}, "Did you mean 'dlog'?"),
        ("y ~ 1 + d(x, 4)", {}, "write d(x, 0, 4)"),
        ("y ~ 1 + x + lag(x, 0)", {}, "'lag(x, 0)' is 'x' again"),
        ("y ~ 1 + [x ~ x]", {}, "'x' is endogenous"),
        ("y ~ c + x", {}, "no series 'c'. The constant is written 1."),
        ("y ~ 1 + [x + z ~ w]", {}, "under-identified: x, z need at least 2 instruments"),
        ("y ~ 1 + w + [x ~ w]", {}, "under-identified"),
        ("y ~ 1 + [x ~ (2*x)]", {}, "make up x exactly"),
        ("y ~ 1 + x + z + (x - 3*z)", {}, "(x - 3*z) is collinear with x, z from 2000Q1 to 2019Q4"),
        (
            "y ~ 1 + season(1) + season(2) + season(3) + season(4)",
            {},
            "season(4) is collinear with Intercept",
        ),
        ("y ~ 1 + dummy(1990Q1)", {}, "dummy(1990Q1) is zero from 2000Q1"),
        ("y ~ 1 + dummy(2005-01)", {}, "is monthly, and the data is quarterly"),
        ("y ~ 1 + x(-100)", {}, "needs 'x' in 1994Q4, which has no value"),
        ("y ~ 1 + x", {"start": "2019Q3"}, "has 2 observations"),
        ("y ~ 1 + x", {"start": "2030Q1"}, "the sample has no rows"),
        ("y ~ 1 + x", {"method": "2sls"}, "2SLS needs instruments"),
        ("y ~ 1 + x", {"bandwidth": 3}, "are for FMOLS"),
        ("y ~ 1 + x", {"method": "fmols", "bandwidth": 300}, "too wide for 79"),
        ("y ~ 1 + trend()", {"method": "fmols"}, "FMOLS needs a series"),
        ("y ~ 1 + x", {"reduce": 0.1, "protect": ["z"]}, "no term z to protect"),
    ],
)
def test_bad_input_is_named(formula, settings, message):
    with pytest.raises(md.MacrodeskError, match=re.escape(message)):
        md.regress(formula, DATA, **settings)


def test_a_bad_value_is_placed_and_a_gap_is_told():
    data = DATA.copy()
    data.loc["2005Q2", "x"], data.loc["2010Q1", "z"] = -3, np.nan
    with pytest.raises(
        md.MacrodeskError, match=r"for y: dlog\(x\(-1\)\) needs log\(-3\).*'x' is -3 in 2005Q2"
    ):
        md.regress("y ~ 1 + dlog(x(-1))", data)
    found = md.regress("y ~ 1 + log(x) + z", data, start="2006Q1")
    assert "1 period (2010Q1)" in found.warnings[0]
    assert found.residuals[found.rows.index("2010Q1")] is None
    with pytest.raises(md.MacrodeskError, match=r"without gaps, and it needs 'z' in 2010Q1"):
        md.regress("y ~ 1 + z", data, method="fmols")


@pytest.mark.parametrize(
    ("formula", "warning"),
    [
        ("y ~ x", "has no constant"),
        ("y ~ 1 + 100*x + z", "To estimate one on the product, write (100*x)"),
        ("(2 + 3*x) ~ 1 + x", "fits exactly"),
        ("trend()^2 ~ 1 + (trend() + x)", "may be spurious"),
        ("y ~ 1 + [x ~ w]", "instruments are weak for x"),
    ],
)
def test_a_likely_mistake_gets_a_warning(formula, warning):
    assert warning in " ".join(md.regress(formula, DATA).warnings)
    assert md.regress("y ~ 0 + x", DATA).warnings == md.regress("y ~ x - 1", DATA).warnings == []


def test_reduction_finds_the_true_terms_and_keeps_the_protected():
    general = "y ~ 1 + x(0 to -4) + z(0 to -2) + w"
    found = md.regress(general, DATA, reduce=0.01, protect=["w"])
    assert found.formula == "y ~ 1 + x(-1) + z + w"
    assert [step.terms for step in found.reduction] == [10, 9, 8, 7, 6, 5, 4]
    assert found.rows[0] == "2001Q1"
    assert not found.tests["reduction"].is_concern
    first = md.regress(general, DATA).p_values
    assert found.reduction[1].p_value == max(p for name, p in first.items() if name != "w")
    by_lag = md.regress(general, DATA, reduce=0.01, rule="longest_lag")
    assert [step.dropped for step in by_lag.reduction[1:3]] == ["x(-4)", "x(-3)"]


def test_a_cross_section_keeps_its_labels():
    data, _ = read_observations(STATES.encode(), "states.csv", ["y", "x"])
    found = md.regress("y ~ 1 + x + dummy(Bakı)", data)
    assert (found.rows, found.is_dated) == (["Aran", "Bakı", "Gəncə", "Lənkəran", "Quba"], False)
    assert found.residuals[1] == pytest.approx(0, abs=1e-12)
    assert "1 row (Şəki)" in found.warnings[0]
    assert "breusch_godfrey" not in found.tests
    assert md.regress("y ~ 1 + x", data, where="x > 2").rows[0] == "Bakı"
    totalled, _ = read_observations(f"{STATES}Total,17,31.5,".encode(), "a.csv", ["y", "x"])
    assert "'Total' looks like a sum" in md.regress("y ~ 1 + x", totalled).warnings[-1]
    assert md.regress("y ~ 1 + x", totalled, where='dummy("Total") == 0').observations == 5
    for formula, settings, message in (
        ("y ~ 1 + notes", {}, "no series 'notes'. Did you mean 'note'"),
        ("y ~ 1 + x(-1)", {}, "'x' has no lags or differences"),
        ("y ~ 1 + x", {"errors": "hac"}, "are for time series"),
        ("y ~ 1 + log(x - 3)", {}, "'x' is 2 in the row 'Aran'"),
    ):
        with pytest.raises(md.MacrodeskError, match=message):
            md.regress(formula, data, **settings)


def test_rows_that_repeat_a_year_need_the_word_that_they_are_a_cross_section():
    panel = b"year,y,x\n2001,1,2\n2001,2,3\n2002,4,4.5\n2002,3,5\n"
    with pytest.raises(md.MacrodeskError, match="say that it is a cross-section"):
        read_observations(panel, "panel.csv", ["y", "x"])
    data, _ = read_observations(panel, "panel.csv", ["y", "x"], is_cross_section=True)
    assert data.y.tolist() == [1, 2, 4, 3]


def test_a_chosen_bandwidth_does_not_depend_on_the_order_of_the_terms():
    orders = permutations(["1", "x", "z(-1)", "dummy(2005Q1)"])
    options = {"errors": "hac", "bandwidth": "newey_west"}
    assert len({md.regress("y ~ " + " + ".join(o), DATA, **options).bandwidth for o in orders}) == 1
    assert "is wide for 80" in md.regress("y ~ 1 + x", DATA, errors="hac", bandwidth=40).warnings[0]


@pytest.mark.parametrize("errors", ["robust", "hac"])
def test_a_dummy_does_not_pass_for_a_strong_instrument(errors):
    found = md.regress("y ~ 1 + [x ~ w + dummy(2005Q1)]", DATA, errors=errors)
    assert "instruments are weak" in found.warnings[0]
    assert "go by Hansen's J" in found.tests["sargan"].meaning


def test_fmols_knows_a_constant_and_a_trend_among_the_series():
    data = DATA.cumsum().assign(one=1.0, time=np.arange(80.0))
    stored, written = (
        md.regress(f"y ~ {t} + x", data, method="fmols") for t in ("one + time", "1 + trend()")
    )
    assert [t.statistic for t in stored.tests.values()] == pytest.approx(
        [t.statistic for t in written.tests.values()]
    )
    known = md.regress("y ~ 1 + trend() + 2*x", data, cointegration=True).tests["unit_root"]
    assert known.statistic == pytest.approx(
        adfuller(data.y - 2 * data.x, regression="ct", autolag="BIC", result_object=False)[0]
    )


def test_the_sample_is_what_was_asked_for():
    days = DATA.set_axis(pd.period_range("2020-01-01", periods=80, freq="D"))
    found = md.regress("y ~ 1 + x", days, start="2020-01-20", end="2020-03-05")
    assert (found.rows[0], found.rows[-1]) == ("2020-01-20", "2020-03-05")
    rows = DATA.reset_index(drop=True).assign(z=[np.nan] * 3 + [1.0] * 77)
    assert "3 rows (1, 2, 3)" in md.regress("y ~ 1 + x", rows, where="z > 0").warnings[0]
    newest_first = (
        DATA[["y", "x"]].set_axis(pd.Index(range(1920, 2000), name="year"))[::-1].to_csv()
    )
    data, _ = read_observations(newest_first.encode(), "a.csv", ["y", "x", "year"])
    found = md.regress("y ~ 1 + x(-1)", data, where="year > 1900")
    assert found.coefficients == pytest.approx(md.regress("y ~ 1 + x(-1)", DATA).coefficients)
