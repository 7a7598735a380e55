"""Builds the frontend into the package, so that Python is the only prerequisite."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class FrontendHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        npm = runpy.run_path(str(Path(self.root, "scripts/npm.py")))["npm"]
        npm("ci", "--ignore-scripts")
        npm("run", "build")
        # An editable install finds these folders in the checkout.
        if version != "editable":
            build_data["artifacts"].append("/backend/macrodesk/service/static/")
            for folder in ("docs", "migrations", "seed_data"):
                build_data["force_include"][folder] = f"macrodesk/{folder}"
