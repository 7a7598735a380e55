"""Writes the browser's API types from the OpenAPI schema: `python -m scripts.write_schema`."""

import json
import sys
import tempfile
from pathlib import Path

from macrodesk.service.app import create_app
from macrodesk.service.home import Home
from scripts.npm import FRONTEND, npm

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        schema = Path(folder, "openapi.json")
        schema.write_text(json.dumps(create_app(Home(Path(folder))).openapi()))
        types = str(FRONTEND / "src/api/schema.d.ts")
        npm(
            "exec",
            "--no",
            "--",
            "openapi-typescript",
            str(schema),
            "--output",
            types,
            "--default-non-nullable=false",
            *sys.argv[1:],
        )
