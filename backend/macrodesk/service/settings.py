"""What an installation is told through its environment: `MACRODESK_` and a field's name."""

import os
from typing import Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, ValidationError, model_validator

from macrodesk.errors import MacrodeskError
from macrodesk.specification import Specification, describe_problems

_PREFIX = "MACRODESK_"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class Settings(Specification):
    """An empty address means the home's own file or folder. Lists have semicolons between."""

    database_url: str = Field(default="", repr=False)
    broker_url: str = Field(default="", repr=False)
    artifacts_url: str = Field(default="", repr=False)
    queue_prefix: str = Field(default="macrodesk", pattern=r"^[\w.-]{1,60}$")
    public_url: str = Field(default="", pattern=r"^(https?://[^/\s]+/?)?$")
    log_level: Literal["debug", "info", "warning", "error"] | None = None

    job_seconds: float = Field(default=12 * 3600, gt=0)
    scenario_seconds: float = Field(default=1800, gt=0)
    job_megabytes: int = Field(default=8000, gt=0)
    most_draws: int = Field(default=10_000_000, ge=1000)
    most_queued: int = Field(default=500, ge=1)
    lost_seconds: float = Field(default=30, ge=2, le=3600)
    checkpoint_seconds: float = Field(default=5, ge=0)

    session_hours: float = Field(default=14 * 24, gt=0, le=365 * 24)
    oidc_issuer: str = ""
    oidc_client_id: str = ""
    oidc_client_secret: str = Field(default="", repr=False)
    oidc_scopes: str = "openid profile"
    oidc_groups_claim: str = "groups"
    oidc_administrators: str = ""
    oidc_analysts: str = ""
    oidc_viewers: str = ""

    @model_validator(mode="after")
    def _directory_is_whole(self) -> Self:
        if not self.oidc_issuer:
            return self
        if not (self.oidc_client_id and self.public_url):
            raise ValueError(f"a directory needs {_PREFIX}OIDC_CLIENT_ID and {_PREFIX}PUBLIC_URL")
        if not is_protected(self.oidc_issuer):
            raise ValueError(f"{_PREFIX}OIDC_ISSUER must be an https address")
        return self

    @classmethod
    def from_environment(cls) -> Self:
        given = {name: os.environ.get(_PREFIX + name.upper(), "") for name in cls.model_fields}
        try:
            return cls.model_validate({name: value for name, value in given.items() if value})
        except ValidationError as error:
            named = [
                each | {"loc": [_PREFIX + str(name).upper() for name in each["loc"]]}
                for each in error.errors()
            ]
            raise MacrodeskError(describe_problems(named)) from None


def is_protected(url: str) -> bool:
    """Whether what is sent there is encrypted, or stays on this machine."""
    parts = urlsplit(url)
    return parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _LOOPBACK)
