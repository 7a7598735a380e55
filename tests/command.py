import subprocess
import sys


def macrodesk(*arguments, status=0):
    command = [sys.executable, "-m", "macrodesk", *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert ran.returncode == status, ran.stderr
    assert "Traceback" not in ran.stderr
    return ran
