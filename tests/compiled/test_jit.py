from tests.command import python


def test_kernels_run_where_they_cannot_be_kept(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "doubling.py").write_text(
        "from macrodesk.compiled.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    code = """
import os, sys, numba, pytest
sys.path.insert(0, ".")
numba.config.CACHE_DIR = os.path.abspath("file/cache")
with pytest.warns(UserWarning, match="Set XDG_CACHE_HOME"):
    import doubling
print(doubling.double(21))
"""
    assert python(code, tmp_path) == "42\n"
    assert list(tmp_path.rglob("*.nbi")) == []
