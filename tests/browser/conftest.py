"""Chromium, and the demo as `./run demo` serves it: gunicorn, a worker and beat."""

import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.visitor import Visitor
from tests.servers.installation import Installation
from tests.servers.postgresql import PostgreSQL
from tests.servers.redis import Redis


@pytest.fixture(scope="module")
def chromium():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed, so the browser tests are skipped.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """On PostgreSQL and Redis when the suite itself is."""
    folder, services = tmp_path_factory.mktemp("site"), {}
    with ExitStack() as stack:
        if os.environ.get("DATABASE_URL", "").startswith("postgres"):
            postgresql, redis = stack.enter_context(PostgreSQL()), stack.enter_context(Redis(folder))
            services = {"DATABASE_URL": postgresql.new_database(), "REDIS_URL": redis.url}
        yield stack.enter_context(Installation(folder, AIRDOCKET_SWEEP_SECONDS=2, **services)).demo()


@pytest.fixture
def visit(chromium, site, tmp_path):
    """`visit("Inspector")` signs in, in a browser of its own. No page may log an error."""
    visitors = []

    def open_browser(role=None, *, phone=False, url=site.url):
        visitors.append(Visitor(chromium, url, tmp_path, phone=phone))
        return visitors[-1].sign_in(role) if role else visitors[-1]

    yield open_browser
    for visitor in visitors:
        visitor.page.context.close()
    assert [error for visitor in visitors for error in visitor.errors] == []
