"""What each role and each token may do, and what each route needs.

A route says so in its `openapi_extra`. One that does not needs `read` to GET and `write` otherwise,
so a new route is closed to viewers until it is opened on purpose.
"""

from typing import Any, Literal

Role = Literal["viewer", "analyst", "administrator"]
Scope = Literal["published", "metrics", "read", "write", "admin"]

SCOPE_OF: dict[str, Scope] = {"viewer": "published", "analyst": "write", "administrator": "admin"}
_READER = frozenset({"any", "published", "metrics", "read"})
GRANTS: dict[str, frozenset[str]] = {
    "published": frozenset({"any", "published"}),
    "metrics": frozenset({"any", "metrics"}),
    "read": _READER,
    "write": _READER | {"write"},
    "admin": _READER | {"write", "admin"},
}

KEY = "x-scope"
ANY: dict[str, Any] = {KEY: "any"}
# The route itself must then show only what is published. One under /runs/{run_id} is held to that.
PUBLISHED: dict[str, Any] = {KEY: "published"}
METRICS: dict[str, Any] = {KEY: "metrics"}
# For a POST that stores nothing.
READ: dict[str, Any] = {KEY: "read"}
ADMIN: dict[str, Any] = {KEY: "admin"}
