"""Stores Dynare's expansion of `macros/tour.mod`: `python -m tests.reference.make_macros`."""

import shutil
import tempfile
from pathlib import Path

from scripts.dynare import octave

FOLDER = Path(__file__).parent / "macros"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(FOLDER, Path(scratch, "macros")))
        print(octave("dynare tour onlymacro savemacro=expanded.txt nolog", copy))
        lines = (copy / "expanded.txt").read_text().splitlines()
        kept = [line for line in lines if line.strip() and not line.startswith("@#line")]
        (FOLDER / "tour.txt").write_text("\n".join(kept) + "\n")
