"""The PostgreSQL and Redis servers that tests find running. Each test keeps to names of its own."""

import os
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import psycopg
import pytest
import redis
from sqlalchemy import make_url

from macrodesk.service.broker import QUEUES

POSTGRES = os.environ.get("MACRODESK_TEST_POSTGRES", "postgresql://127.0.0.1:5432/postgres")
REDIS = os.environ.get("MACRODESK_TEST_REDIS", "redis://127.0.0.1:6379/0")

# Dropping a database waits for a checkpoint, and the next test need not.
dropping = ThreadPoolExecutor(1)


def lacking(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@cache
def _absence():
    try:
        psycopg.connect(POSTGRES, connect_timeout=5).close()
        redis.Redis.from_url(REDIS, socket_connect_timeout=5).ping()
    except (psycopg.OperationalError, redis.RedisError) as error:
        return f"needs servers at MACRODESK_TEST_POSTGRES and MACRODESK_TEST_REDIS: {error}"
    return None


def require_servers():
    if reason := _absence():
        lacking(reason)


@contextmanager
def database(like=None):
    """The address of a new one, which is empty or a copy of that at `like`."""
    require_servers()
    name = f"macrodesk_test_{secrets.token_hex(6)}"
    template = make_url(like).database if like else "template0 ENCODING 'UTF8'"
    with psycopg.connect(POSTGRES, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)
    finally:
        dropping.submit(_drop, name)


def _drop(name):
    with psycopg.connect(POSTGRES, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def queue_prefix():
    require_servers()
    prefix = f"macrodesk-test-{secrets.token_hex(6)}"
    try:
        yield prefix
    finally:
        names = [
            f"{start}{prefix}.{queue}" for queue in QUEUES for start in ("", "_kombu.binding.")
        ]
        redis.Redis.from_url(REDIS).delete(*names)
