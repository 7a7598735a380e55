"""Remarks go to standard error, which leaves standard output to the result."""

import sys
from collections.abc import Iterable


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
