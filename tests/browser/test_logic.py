import re

from scripts.npm import npm


def test_the_frontends_parsers_keep_their_properties(capfd):
    """Node runs those of `frontend/tests`."""
    npm("test")
    assert re.search(r"pass [1-9]\d*\n.* fail 0", capfd.readouterr().out)
