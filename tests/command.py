"""Commands and scripts, each in a process of its own."""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

# The `one_search` fixture, for another process.
ONE_SEARCH = "import macrodesk.dsge.estimation as e; e.SEARCHES, e._POWERS = 1, ()\n"

_TIMEOUT = 600
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.preloaded"])


def macrodesk(*arguments, status=0, one_search=False, prelude="", fresh=False):
    """`prelude` is code to run first. `fresh` starts a new interpreter, which takes seconds."""
    prelude = ONE_SEARCH * one_search + prelude
    start = ["-c", prelude + "import macrodesk.cli.main as m; m.main()"]
    words = [*(start if prelude else ["-m", "macrodesk"]), *map(str, arguments)]
    if fresh:
        command = [sys.executable, *words]
        ran = subprocess.run(command, capture_output=True, text=True, timeout=_TIMEOUT)
    else:
        ran = _forked(words, Path.cwd())
    assert ran.returncode == status, ran.stderr
    assert "Traceback" not in ran.stderr
    return ran


def python(code, cwd):
    """What a script prints."""
    ran = _forked(["-c", code], cwd)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def _forked(words, cwd):
    """As `python WORDS`, in a fork of a process that has the libraries loaded."""
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        process = _FORKS.Process(target=_interpret, args=(words, cwd, dict(os.environ), outputs))
        process.start()
        try:
            process.join(_TIMEOUT)
            assert process.exitcode is not None, "timed out"
        finally:
            process.kill()
        printed = [path.read_text() for path in outputs]
    return subprocess.CompletedProcess(words, process.exitcode, *printed)


def _interpret(words, cwd, environment, outputs):
    for descriptor, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    option, target, *arguments = words
    sys.argv = [option, *arguments]
    if option == "-m":
        runpy.run_module(target, run_name="__main__", alter_sys=True)
    else:
        script = outputs[0].with_name("script.py")
        script.write_text(target)
        runpy.run_path(str(script), run_name="__main__")
