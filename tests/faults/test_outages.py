"""After each fault, nothing acknowledged is lost, nothing is half saved, every letter goes, and `verify` passes."""

import signal
import socket

import pytest

from tests.servers.processes import LOOPBACK, living_processes, wait_for
from tests.servers.session import Session

pytestmark = pytest.mark.slow
BOTH = "posted_request(3); posted_request(-2)"


def test_with_nobody_signed_in_a_reminder_arrives_and_an_overdue_case_escalates(scene, services):
    agency = scene(**services)
    agency.do(BOTH)
    server = agency.installation.serve()
    agency.await_letters("Reminder", "Overdue")
    assert agency.state()["cases"] == ["testing", "enforcement"]
    assert server.health() == {"status": "ok", "database": "ok", "broker": "ok", "sweep": "ok"}
    agency.assert_sound()
    family = server.family()
    assert (len(family), server.stop(signal.SIGINT)) == (5, 0)  # The supervisor, gunicorn's two, the worker and beat.
    assert living_processes().keys().isdisjoint(family)


def test_redis_goes_down_and_comes_back_empty(scene, redis_server):
    agency = scene(REDIS_URL=redis_server.url)
    agency.do("posted_request(20); open_doors()")
    server = agency.installation.demo()
    wait_for(lambda: server.health()["sweep"] == "ok", "the first sweep")
    redis_server.kill()
    assert server.health()["broker"] == "down"
    assert Session(server.url, "inspector@agency.example").post("/cases/1/evidence/").status_code == 302
    agency.do(BOTH)
    redis_server.start()
    agency.await_letters("Reminder", "Overdue")
    inspector = Session(server.url, "inspector@agency.example")
    wait_for(lambda: "The bundle is ready" in inspector.get("/cases/bundles/1/").text, "the bundle")
    agency.assert_sound()


def test_postgresql_is_restarted(scene, postgresql_server):
    agency = scene(DATABASE_URL=postgresql_server.new_database())
    agency.do("posted_request(20); open_doors()")
    server = agency.installation.demo()
    inspector = Session(server.url, "inspector@agency.example")
    assert inspector.post("/cases/1/note/", {"text": "Before the restart"}).status_code == 302
    postgresql_server.stop(signal.SIGQUIT)
    assert server.get("/healthz")[0] == 503
    postgresql_server.start()
    assert "Before the restart" in inspector.get("/cases/1/timeline/").text
    agency.do(BOTH)
    agency.await_letters("Reminder", "Overdue")
    agency.assert_sound()


def test_the_mail_server_is_down(scene):
    agency = scene()
    agency.do(BOTH)
    agency.mail.stop()
    agency.installation.serve()
    wait_for(
        lambda: agency.do("print(Message.objects.exclude(last_error='').count() > 3)") == "True", "failed attempts"
    )
    assert agency.state()["cases"] == ["testing", "enforcement"]
    agency.mail.start()
    agency.skip_waits()
    agency.await_letters("Reminder", "Overdue")
    agency.assert_sound()


def test_a_worker_killed_during_delivery_sends_the_same_message_again(scene):
    agency = scene()
    agency.do("posted_request(3)")
    agency.installation.beat()
    worker = agency.installation.worker()
    agency.mail.before_reply = lambda message: "brightline" in message["To"] and worker.kill()
    wait_for(lambda: not worker.is_running, "the kill")
    agency.skip_waits()
    agency.installation.worker()
    agency.await_letters("Reminder", "Reminder")
    assert len({each["Message-ID"] for each in agency.mail.messages_to("brightline")}) == 1
    agency.assert_sound()


def test_a_web_server_is_killed_during_an_upload(scene):
    agency = scene()
    agency.do("posted_request(20); open_doors()")
    server = agency.installation.demo("--only", "web")
    inspector = Session(server.url, "inspector@agency.example")
    assert inspector.post("/cases/1/document/", {"title": "Whole"}, files={"file": b"1" * 100}).status_code == 302
    request = inspector.post("/cases/1/note/", {"title": "Cut short"}, files={"file": b"2" * 8_000_000}).request
    headers = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with socket.create_connection((LOOPBACK, server.port)) as upload:
        upload.sendall(
            f"POST /cases/1/document/ HTTP/1.1\r\nHost: {LOOPBACK}\r\n{headers}\r\n".encode() + request.body[:7_000_000]
        )
        server.kill()
    server.start()
    timeline = inspector.get("/cases/1/timeline/").text
    assert ("Whole" in timeline, "Cut short" in timeline) == (True, False)
    agency.assert_sound()


def test_a_file_cannot_be_written(scene):
    agency = scene()
    agency.do(f"{BOTH}; open_doors()")
    files = agency.installation.data / "files"
    kept = files.rename(files.with_name("kept"))
    files.write_text("A file where the folder should be, which stops root too.")
    server = agency.installation.demo()
    answer = Session(server.url, "inspector@agency.example").post(
        "/cases/1/document/", {"title": "Lost"}, files={"file": b"1"}
    )
    assert "could not be stored, so nothing was saved" in answer.text
    wait_for(lambda: "The sweep skipped request 2" in server.output, "the sweep")
    assert agency.state()["requests"] == ["open", "open"]
    files.unlink()
    kept.rename(files)
    agency.await_letters("Reminder", "Overdue")
    agency.assert_sound()
