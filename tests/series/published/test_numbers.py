import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.errors import DataError
from macrodesk.series.published.options import AmbiguityError
from tests.series.published.reading import read, seen, xlsx


def table(cells, between="\t"):
    rows = (f'{2001 + i}{between}"{cell}"' for i, cell in enumerate(cells.split("|")))
    return "\n".join([f"year{between}gdp", *rows])


def values(cells, between="\t", **options):
    return [value for _, value in read(table(cells, between), **options).series[0].observations()]


@pytest.mark.parametrize(
    "cells",
    [
        "1,234.5|-2,000|7",
        "1.234,5|-2.000|7",
        "1 234,5|−2 000|7",
        "1\xa0234.5|- 2\u202f000|+7",
        "1'234.5|(2'000)|7.",
        "1234,5|2000-|7,0",
        "۱٬۲۳۴٫۵|-۲٬۰۰۰|۷",
        "۱۲۳۴/۵|-۲۰۰۰|٧",
        "1.2345e3|-2E+03|7",
        "$1,234.50|-$2,000.00|$7.00",
        "1234.5%|-2000%|7 %",
        "1234.5*|-2000 p|7¹",
        "1234,51)|-2000 (e)|7 [1]",
    ],
)
def test_spellings_of_numbers(cells):
    assert values(cells) == [1234.5, -2000, 7]


@pytest.mark.parametrize(
    "marker",
    ["NA", "n/a", "#N/A", "NaN", "null", ".", "..", "…", "-", "—", ":", ": c", "x", "н/д", "(D)"],
)
def test_markers_of_a_gap(marker):
    assert seen(table(f"1|{marker}|3")) == {"gdp": "2001=1 2003=3"}


@pytest.mark.parametrize(
    ("cells", "between"),
    [("1,234|2,345", ","), ("1,234|2,345", "\t"), ("1.234|2.345", ";"), ("987|1.234", "\t")],
)
def test_a_mark_that_could_be_either_is_asked(cells, between):
    with pytest.raises(AmbiguityError, match=r"'1[.,]234' may hold a decimal mark or a thousands"):
        values(cells, between)
    both = {tuple(values(cells, between, decimal=mark)) for mark in ("point", "comma")}
    assert {1.234, 1234} <= {value for reading in both for value in reading}


def test_other_numbers_settle_the_mark_and_a_series_own_come_first():
    assert seen("year;a;b\n2001;1,234;0,5") == {"a": "2001=1.234", "b": "2001=0.5"}
    assert seen("year;a;b\n2001;1,234;1,000,000")["a"] == "2001=1234"
    assert seen("year;a;b\n2001;1,234;1,234\n2002;0,5;0.5") == {
        "a": "2001=1.234 2002=0.5",
        "b": "2001=1234 2002=0.5",
    }
    with pytest.raises(AmbiguityError):
        read("year;a;b;c\n2001;1,234;0,5;0.5")


def test_a_workbooks_own_numbers_are_never_in_doubt():
    book = xlsx(a=[["year", "y"], [2001, 1.234], [2002, "1647,0"], [2003, "13 089.9"]])
    assert seen(book, decimal=None) == {"y": "2001=1.234 2002=1647 2003=13089.9"}


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        ("1|12l0|3", {}, r"line 3, column 2 \('gdp'\): '12l0' is not a number"),
        ("1|1.2.3|3", {}, "'1.2.3' is not a number"),
        ("1|12 34|3", {}, "'12 34' is not a number"),
        ("1|<0.1|3", {}, "add this marker to missing"),
        ("1|1/2|3", {}, "set decimal to slash"),
        ("1 mln|2 bn", {}, "unit differs"),
        ("900|1.2k", {}, "unit differs"),
        ("0.5|1", {"decimal": "comma"}, "set to comma"),
    ],
)
def test_what_is_not_a_number_is_placed(cells, options, message):
    with pytest.raises(DataError, match=message):
        values(cells, **options)


def test_the_user_may_add_markers_and_choose_the_slash():
    assert values("1|<0.1|-999.0|4", missing=["<0.1", "-999"]) == [1, 4]
    assert values("0/25|12/5", decimal="slash") == [0.25, 12.5]


def test_units_and_flags_are_reported():
    reading = read(table("1.5 mln|2 mln*"))
    assert reading.series[0].unit == "mln"
    assert "footnote or flag '*'" in reading.warnings[0]


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=6),
    st.sampled_from([",.", ".,", " ,", " .", "'.", "٬٫"]),
    st.sampled_from(",;\t|"),
)
def test_any_grouping_with_two_decimals_is_read_exactly(cents, marks, between):
    numbers = [cent / 100 for cent in cents]
    cells = "|".join(f"{n:,.2f}".translate(str.maketrans(",.", marks)) for n in numbers)
    assert values(cells, between) == numbers
