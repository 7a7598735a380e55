import pandas as pd
import pytest

from macrodesk.dynare.context import Choices, Context
from macrodesk.dynare.folder import write_folder
from macrodesk.dynare.runner import carry_out
from macrodesk.families.dsge.model import load_model


class Ran:
    def __init__(self, path, out, **choices):
        context = Context(load_model(path), Choices(**choices))
        self.sections, self.out = list(carry_out(context)), out
        self.stale = write_folder(out, context, self.sections)
        self.failures = [section.failure for section in self.sections if section.failure]
        self.said = " ".join(line for s in self.sections for line in s.warnings + s.facts)

    def table(self, name, index=0):
        return pd.read_csv(self.out / f"{name}.csv", index_col=index)


@pytest.fixture(scope="module")
def run_file(tmp_path_factory):
    return lambda path, **choices: Ran(path, tmp_path_factory.mktemp("out"), **choices)


@pytest.fixture
def run_text(tmp_path):
    def run(text, **choices):
        (tmp_path / "model.mod").write_text(text)
        return Ran(tmp_path / "model.mod", tmp_path / "out", **choices)

    return run
