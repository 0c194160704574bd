"""Fixtures for the servers. Whatever a test started is gone when it ends."""

import itertools
import shutil
from contextlib import ExitStack

import pytest

from tests.servers.installation import Installation
from tests.servers.mail import MailServer
from tests.servers.postgresql import PostgreSQL, postgresql_programs
from tests.servers.redis import Redis


@pytest.fixture
def install(tmp_path):
    """Makes installations: `install()` is embedded, and `install(REDIS_URL=redis_server.url)` is not."""
    numbers = itertools.count(1)
    with ExitStack() as stack:
        yield lambda **variables: stack.enter_context(
            Installation(tmp_path / f"installation-{next(numbers)}", **variables)
        )


@pytest.fixture
def mail_server():
    with MailServer() as server:
        yield server


@pytest.fixture
def redis_server(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("The Redis server is not installed.")
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def postgresql_server():
    if not postgresql_programs():
        pytest.skip("The PostgreSQL server is not installed.")
    with PostgreSQL() as server:
        yield server


@pytest.fixture(params=["embedded", "postgresql-redis"])
def services(request):
    """The variables for `install`, once for each of the two ways to run."""
    if request.param == "embedded":
        return {}
    return {
        "DATABASE_URL": request.getfixturevalue("postgresql_server").new_database(),
        "REDIS_URL": request.getfixturevalue("redis_server").url,
    }
