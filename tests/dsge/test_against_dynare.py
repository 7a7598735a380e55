"""Reference values come from `tests/reference/make_reference.py`."""

import json

import pytest

from macrodesk.families.dsge.model import load_model
from macrodesk.families.dsge.problem import posterior_of
from macrodesk.series.table import read_table
from scripts.dynare import differences
from tests.reference.make_reference import CASES, HERE


@pytest.mark.parametrize("case", CASES)
def test_results_agree_with_dynare(case):
    table = read_table((HERE / f"results/{case}.csv").read_bytes(), case, allow_undated=True)
    posterior = posterior_of(load_model(CASES[case][0]), table)
    found = differences(posterior, json.loads((HERE / f"results/{case}.json").read_text()))
    # Dynare freezes its gain once that moves by less than 1e-6, which shows in the likelihood.
    assert found.pop("log posterior") < 1e-5
    assert max(found.values()) < 1e-8, found
