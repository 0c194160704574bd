"""Installs Airdocket in a new environment outside the checkout, as an agency would."""

import subprocess
import sys

import pytest
import yaml

from tests.pdfs import pdf_text
from tests.servers.installation import CHECKOUT, Installation
from tests.servers.session import Session

pytestmark = pytest.mark.slow


def test_from_a_wheel_and_from_a_git_url(tmp_path):
    def pip(*arguments):
        subprocess.run([tmp_path / "venv/bin/pip", "--quiet", "--disable-pip-version-check", *arguments], check=True)

    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    pip("wheel", "--no-deps", "--wheel-dir", tmp_path, CHECKOUT)
    program = [tmp_path / "venv/bin/airdocket"]
    for number, source in enumerate([next(tmp_path.glob("*.whl")), f"git+file://{CHECKOUT}"]):
        pip(
            "install",
            "--constraint",
            CHECKOUT / "requirements.txt",
            *["--force-reinstall", "--no-deps"] * number,
            source,
        )
        with (
            Installation(tmp_path / f"demo-{number}", program) as demo,
            Installation(tmp_path / f"real-{number}", program) as real,
        ):
            inspector = Session(demo.demo().url, "inspector@agency.example")
            assert ".masthead" in inspector.get("/static/app.css").text
            assert "Brake cleaner" in inspector.get("/rulebook/category/?q=brake").text
            assert "Chain of custody" in pdf_text(inspector.get("/samples/1/custody.pdf").content)
            assert inspector.post("/samples/labels/?selected=1", {"stock": "sheet"}).content.startswith(b"%PDF")
            assert "Sign in" in real.serve().get("/accounts/login/")[1]


def test_the_commands_of_the_compose_file_work_without_docker(install, postgresql_server, redis_server):
    services = yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text())["services"]
    assert all("healthcheck" in each for each in services.values())
    installation = install(DATABASE_URL=postgresql_server.new_database(), REDIS_URL=redis_server.url)
    assert [services[name]["command"][1:4] for name in ("web", "worker", "beat")] == [
        ["serve", "--only", name] for name in ("web", "worker", "beat")
    ]
    web, *_ = installation.web(), installation.worker(), installation.beat()
    web.wait_for(lambda: web.health()["status"] == "ok", "the first sweep")
    installation.run(*services["beat"]["healthcheck"]["test"][2:])
    ping = [sys.executable, "-m", *services["worker"]["healthcheck"]["test"][1:]]
    assert "pong" in subprocess.run(ping, env=installation.env, cwd=CHECKOUT, capture_output=True, text=True).stdout
