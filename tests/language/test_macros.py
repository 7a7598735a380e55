from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrodesk.errors import ModelError
from macrodesk.language.companions import Folder, Uploads
from macrodesk.language.macros.expansion import expand
from macrodesk.language.reader import read_model
from macrodesk.language.source import Source
from tests.examples import OIL_MODEL
from tests.reference.make_macros import FOLDER


def expanded(text, companions=None, **defines):
    return expand(Source.of(text, "m.mod"), companions or Uploads(), defines).text.split()


def test_the_expansion_is_dynares():
    ours = expanded((FOLDER / "tour.mod").read_text(), Folder(FOLDER))
    assert ours == (FOLDER / "tour.txt").read_text().split()


def test_values_come_from_the_command_line_before_the_first_line():
    text = "// --+ options: -Da=1 -Db=2 +--\n@{a} @{b} @{c}"
    assert expanded(text, b="[3]", c="US")[-3:] == ["1", "[3]", "US"]


def test_an_error_is_placed_where_it_was_written():
    files = Uploads({"parts/broken.inc": b"\n@#for i in 1:3\nrho = @{i}**;\n@#endfor"})
    with pytest.raises(ModelError, match=r"broken.inc, line 3"):
        read_model(OIL_MODEL + '@#include "parts\\broken.inc"\nstoch_simul;', "m.mod", files)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@#if 1\nx", "never closed with '@#endif'"),
        ("@#endfor", "no open '@#for'"),
        ("@#definee a = 1", "not a macro directive"),
        ("@#define size = 1\n@{sise}", "line 2.*Did you mean 'size'"),
        ('@{1 + "a"}', "does not apply to a real and a string"),
        ("@#define a = [1]\n@{a[2]}", "not from 1 to 1"),
        ('@#error "choose a rule"', "choose a rule"),
        ('@#include "m.mod"', "Does a file include itself"),
        ("@#define f(x) = f(x)\n@{f(1)}", "more than 30 deep"),
        ("@#for i in 1:1e12\n@#endfor", "limit of 1,000,000 steps"),
        ("@{(1:50)^50}", "limit of 1,000,000 steps"),
        ('@#define s = "ab"\n@#for i in 1:99\n@#define s = s + s\n@#endfor', "limit of"),
        ("@#for i in 1:9999\n" + "x" * 999 + "\n@#endfor", "limit of 2,000,000 characters"),
        ("@{" + "(" * 999 + "1" + ")" * 999 + "}", "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_mistakes_and_excesses_are_named(text, message):
    with pytest.raises(ModelError, match=message):
        expanded(text, Uploads({"m.mod": text.encode()}))


@given(st.integers(-5, 5), st.integers(-3, 3).filter(bool), st.integers(-5, 9))
def test_a_loop_visits_its_range(first, step, last):
    words = expanded(f"@#for i in ({first}):({step}):({last})\n@{{i}}\n@#endfor")
    assert list(map(int, words)) == list(range(first, last + (1 if step > 0 else -1), step))


PIECES = [*'()[],:+-*/^|&!<"', "1", "0", "1e308", "a", "f(", " in ", " for ", " when ", "(real)"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=9))
def test_any_expression_gives_text_or_a_message(pieces):
    with suppress(ModelError):
        words = expanded(f"@#define a = [1, 2]\n@#define f(x) = x\nx@{{{''.join(pieces)}}}")
        assert words[0].startswith("x")
        assert "@{" not in words[0]
