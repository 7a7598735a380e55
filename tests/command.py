import subprocess
import sys

# The `one_search` fixture, for another process.
ONE_SEARCH = "import macrodesk.dsge.estimation as e; e.SEARCHES, e._POWERS = 1, ()\n"


def macrodesk(*arguments, status=0, one_search=False):
    start = ["-c", ONE_SEARCH + "import macrodesk.cli.main as m; m.main()"]
    command = [
        sys.executable,
        *(start if one_search else ["-m", "macrodesk"]),
        *map(str, arguments),
    ]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert ran.returncode == status, ran.stderr
    assert "Traceback" not in ran.stderr
    return ran
