"""What can be checked of the container files without an engine to build them."""

import json
import re
from importlib.resources import files

import jsonschema
import pytest

from tests.deployment.cluster import COMPOSE, composed

SECRETS = {"POSTGRES_PASSWORD": "one", "REDIS_PASSWORD": "two"}


def test_the_compose_file_keeps_to_its_specification():
    schema = files("check_jsonschema") / "builtin_schemas/vendor/compose-spec.json"
    whole = composed(SECRETS)
    jsonschema.validate(whole, json.loads(schema.read_text()))
    services = whole["services"]
    for name, service in services.items():
        assert ("healthcheck" in service) == (name != "migrate")
        assert set(service.get("depends_on", ())) <= set(services)
        assert {each.split(":")[0] for each in service.get("volumes", ())} <= set(whole["volumes"])
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))


@pytest.mark.parametrize("missing", SECRETS)
def test_no_secret_has_a_default(missing):
    with pytest.raises(KeyError, match=missing):
        composed({name: value for name, value in SECRETS.items() if name != missing})


def test_the_image_runs_as_a_user_who_owns_its_volumes():
    text = COMPOSE.with_name("Dockerfile").read_text()
    assert re.findall(r"^USER (\w+)", text, re.MULTILINE) == ["macrodesk"]
    owned = re.search(r"--owner macrodesk (.*)", text)[1].split()
    assert all(
        each.split(":")[1] in owned for each in composed(SECRETS)["services"]["api"]["volumes"]
    )
