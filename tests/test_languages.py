import ast
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import macrodesk.pack
from macrodesk.pack.language import language_of


def texts_of_the_pack():
    for path in Path(macrodesk.pack.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("say", "w.say"):
                yield from (each.value for each in node.args if isinstance(each, ast.Constant))


@pytest.mark.parametrize("code", ["ru", "az"])
def test_a_catalogue_has_every_text_with_its_fields(code):
    texts, used = language_of(code).texts, set(texts_of_the_pack())
    assert len(used) > 80 and used - texts.keys() == set()
    for text, own in texts.items():
        fields = [set(re.findall(r"\{\w+\}", e.replace("roman", "quarter"))) for e in (text, own)]
        assert fields[0] == fields[1], text


def test_numbers_and_periods_are_each_languages_own():
    found = [
        (say.number(-1234.56), say.period("2025Q3")) for say in map(language_of, ("en", "ru", "az"))
    ]
    assert found == [
        ("\N{MINUS SIGN}1,234.6", "2025 Q3"),
        ("\N{MINUS SIGN}1\xa0234,6", "III кв. 2025"),
        ("\N{MINUS SIGN}1.234,6", "2025 III rüb"),
    ]


@given(st.floats(-1e9, 1e9), st.integers(0, 3))
def test_a_printed_number_reads_back_and_zero_has_no_sign(value, digits):
    shown = language_of("ru").number(value, digits, signed=True)
    read = float(shown.translate({0x2212: "-", 0xA0: "", ord(","): "."}))
    assert read == round(value, digits)
    assert shown[0].isdigit() == (read == 0)


def test_a_models_caveat_is_translated_where_a_text_fits_and_is_otherwise_kept():
    caveat = "Real GDP has no value in 2024Q2. Nothing fits this."
    expected = "Реальный ВВП: нет значения за II кв. 2024. Nothing fits this."
    assert language_of("ru").sentences(caveat) == expected
