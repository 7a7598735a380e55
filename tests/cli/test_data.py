import json
import os
import pty
import shutil
import subprocess
import sys

from macrodesk.resources import SEED_DATA
from tests.command import macrodesk
from tests.series.published.reading import seen, xlsx

US, BRENT = (SEED_DATA / f"data/{name}.csv" for name in ("us_quarterly", "brent_monthly"))
COMMAND = [sys.executable, "-m", "macrodesk", "data", "show"]


def test_show_prints_values_alone_and_explains_apart(tmp_path):
    sheets = {
        "İllər": [["", "=y"], [1392, 0.1 + 0.2]],
        "Days": [["", "p"], ["31.01.2005", 1], ["01.02.2005", 2e6]],
    }
    (file := tmp_path / "a.xlsx").write_bytes(xlsx(**sheets))
    ran = macrodesk("data", "show", file)
    assert ran.stdout == "series,period,value\n'=y,2013,0.3\np,2005-01-31,1\np,2005-02-01,2000000\n"
    assert "Solar Hijri: 1392 is 2013" in ran.stderr
    assert "warning: 'p' jumps" in ran.stderr
    assert macrodesk("data", "show", file, "--sheet", "İllər").stdout.count("\n") == 2


def test_an_ambiguity_names_its_flag_and_is_asked_at_a_terminal(tmp_path):
    (file := tmp_path / "a.csv").write_text("year;y\n2005;1,234")
    ran = macrodesk("data", "show", file, status=1)
    assert "Give --decimal point (it is 1234) or comma (it is 1.234)" in ran.stderr
    piped = subprocess.run(
        [*COMMAND, "-", "--decimal", ","], input=file.read_bytes(), capture_output=True
    )
    assert piped.stdout.endswith(b"y,2005,1.234\n")
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"point\n")
    asked = subprocess.run(
        [*COMMAND, file], stdin=terminal, stderr=terminal, stdout=subprocess.PIPE, timeout=60
    )
    os.close(keyboard), os.close(terminal)
    assert asked.stdout == b"series,period,value\ny,2005,1234\n"


def test_import_and_export(tmp_path):
    home = ("--home", tmp_path / "home")
    assert (
        "Added 1 vintage"
        in macrodesk("data", "import", BRENT, "--date", "2023-01-01", *home).stdout
    )
    out = tmp_path / "brent.xlsx"
    macrodesk("data", "export", "brent_monthly", "--as-of", "2023-01-01", "--out", out, *home)
    assert seen(out.read_bytes()) == seen(BRENT.read_bytes())


def test_prepare_and_diagnose(tmp_path):
    prepare = ("data", "prepare", "us_oil", "--data", shutil.copy(US, tmp_path), "--out", tmp_path)
    assert "--join brent_monthly=FILE" in macrodesk(*prepare, status=1).stderr
    macrodesk(*prepare, "--join", BRENT, "--start", "1990Q1")
    assert (tmp_path / "report.html").read_text().count("Hodrick-Prescott trend") == 2
    found = json.loads(
        macrodesk("data", "diagnose", tmp_path / "series.csv", "output", "--json").stdout
    )
    assert (found["periods"][0], len(found["unit_roots"])) == ("1990Q1", 3)
    assert (
        "GARCH(1,1)"
        in macrodesk("data", "diagnose", BRENT, "brent", "--transform", "log_difference").stdout
    )
