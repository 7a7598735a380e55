"""Files that are too large, too deep or damaged get a message."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.errors import MacrodeskError
from macrodesk.language.companions import Folder
from macrodesk.language.reader import read_model
from tests.reference.make_commands import FOLDER

HEAD = "var y; varexo e; parameters p; p = 0.5; shocks; var e = 1; end;\n"
EXCESSES = {
    "2,000,000 characters": "%" + "x" * 2_000_000,
    "to 2000": "var " + " ".join(f"v{i}" for i in range(2001)) + "; model; v0 = 0; end;",
    "200": HEAD + "model; y = y(-201) + e; end;",
    "nested": HEAD + "model; y = " + "exp(" * 81 + "e" + ")" * 81 + "; end;",
    "200 commands": HEAD + "model; y = e; end;" + "steady;" * 201 + "stoch_simul;",
    "80 deep": HEAD + "\nif 1" * 90,
    "may have 2,500": "@#define all = 1:20\n@#for i in all\nvar y@{i};\n@#endfor\nmodel;\n"
    "@#for i in all\ny@{i} = 0.5*y@{i}(-200);\n@#endfor\nend;",
}


@pytest.mark.parametrize("message", EXCESSES)
def test_a_file_past_a_limit_is_refused(message):
    with pytest.raises(MacrodeskError, match=message):
        calibrated_responses(read_model(EXCESSES[message]))


def test_locals_that_double_each_time_are_not_written_out():
    doubling = "".join(f"# a{i + 1} = (a{i} + a{i})/2;" for i in range(200))
    model = read_model(f"{HEAD} model; # a0 = p*y(-1); {doubling} y = a200 + e; end;")
    assert calibrated_responses(model, 2)["e"]["y"] == pytest.approx([1, 0.5])


TEXTS = [path.read_text().partition("kept")[0] for path in sorted(FOLDER.glob("*.mod"))]
WORDS = sorted({word for text in TEXTS for word in text.split()})
PIECES = [*"();,=*^-#[]'\"$%:.\n", "@#if 1\n", "@{", "/*", "1e999", "(+9)", "...", "nan", ""]


@settings(max_examples=300)
@given(
    st.sampled_from(TEXTS),
    st.lists(
        st.tuples(
            st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES) | st.sampled_from(WORDS)
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_a_damaged_file_of_every_statement_is_solved_or_refused_in_words(text, edits):
    for share, length, piece in edits:
        at = int(share * len(text))
        text = text[:at] + piece + text[at + length :]
    with suppress(MacrodeskError):
        responses = calibrated_responses(read_model(text, "m.mod", Folder(FOLDER)), 3)
        assert all(np.isfinite(list(paths.values())).all() for paths in responses.values())
