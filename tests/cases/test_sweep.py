"""Due on Monday 6 April 2026, a request has 10, 5 and 1 working days left on 23 March, 30 March and 3 April."""

import io
from datetime import date, timedelta

import pytest
from django.core.management import call_command

from administration.actions import change_agency
from cases.digest import send_digests
from cases.models import Task
from cases.requests.service import correct_address, draft_request, serve_request
from cases.requests.sweep import sweep_requests
from records.models import AuditEvent, Message

MAKER, INSPECTOR, SUPERVISOR = (
    "manufacturer@brightline.example",
    "inspector@agency.example",
    "supervisor@agency.example",
)


@pytest.fixture
def served(clock, story, mail):
    cleaner = story().to_initial().serve()
    mail.deliver()
    return cleaner


@pytest.fixture
def round_on(clock, mail):
    def sweep_and_deliver(day):
        clock.set(day)
        list(sweep_requests())
        return sorted((each["To"], each["Subject"].split()[0]) for each in mail.deliver())

    return sweep_and_deliver


def test_the_request_is_mailed_with_its_letter_and_one_invitation(served, mail):
    (message,) = mail.messages
    assert message.get_body().get_content().count("/accounts/invitation/") == 1
    assert next(message.iter_attachments()).get_content() == served.request.letters.get().file.read()
    assert "/accounts/invitation/" not in served.request.letters.get().body + Message.objects.get().body_without_secret


def test_each_step_comes_on_its_day_and_once(served, round_on):
    days = [date(2026, 3, 2) + timedelta(days=number) for number in range(40)]
    sent = {str(day): [to for to, _ in mails] for day in days if (mails := round_on(day) + round_on(day))}
    assert sent == {
        "2026-03-23": [MAKER],
        "2026-03-30": [INSPECTOR, MAKER],
        "2026-04-03": [MAKER],
        "2026-04-07": [INSPECTOR, MAKER, SUPERVISOR],
    }
    assert (served.case.state, served.case.violations.get().kind) == ("enforcement", "no-response")


def test_a_posting_that_is_recorded_late_gets_the_current_reminder(clock, story, office, mail, round_on):
    cleaner = story().to_initial()
    request = draft_request(office.inspector, cleaner.case, kind="formulation", email=MAKER)
    clock.set("2026-03-25")
    serve_request(office.inspector, request, posted_on=date(2026, 3, 2))
    assert [round_on(day) for day in ("2026-03-25", "2026-03-26")] == [[(MAKER, "Reminder:")], []]


def test_the_schedule_is_a_setting(served, office, round_on):
    round_on("2026-03-02")
    change_agency(office.administrator, reminder_schedule="20", inspector_reminder_days=1)
    assert [round_on(day) for day in ("2026-03-06", "2026-03-09", "2026-03-30")] == [[], [(MAKER, "Reminder:")], []]


def test_after_an_outage_only_the_current_reminder_goes_and_every_escalation_happens(
    served, story, clock, mail, round_on
):
    clock.set("2026-03-06")
    later = story().to_initial().serve()  # Due on 10 April.
    mail.deliver()
    assert [subject for to, subject in round_on("2026-04-09") if to == MAKER] == ["Overdue:", "Reminder:"]
    assert [each.case.state for each in (served, later)] == ["enforcement", "awaiting-data"]


def test_an_answer_between_queueing_and_sending_drops_the_reminder(served, clock, mail):
    clock.set("2026-03-23")
    list(sweep_requests())
    served.submit()
    assert not [each for each in mail.deliver() if each["Subject"].startswith("Reminder")]
    assert Message.objects.get(subject__startswith="Reminder").state == "withdrawn"


def test_a_refused_address_becomes_a_task_and_the_retry_uses_the_corrected_one(clock, story, inspector, mail, round_on):
    mail.refused.add(MAKER)
    cleaner = story().to_initial().serve()
    mail.deliver()
    round_on("2026-04-08")
    assert cleaner.case.state == "awaiting-data"
    assert "550 No such mailbox" in " ".join(Task.objects.visible_to(inspector).values_list("text", flat=True))
    correct_address(inspector, cleaner.request, email="right@brightline.example")
    assert [each["To"] for each in mail.deliver()] == ["right@brightline.example"]
    round_on("2026-04-08")
    assert (cleaner.request.served_on, cleaner.request.due_on) == (date(2026, 4, 8), date(2026, 5, 13))
    assert not Task.objects.filter(done_at=None).exists()


def test_a_request_that_was_never_posted_does_not_escalate(clock, story):
    cleaner = story().to_initial().serve()
    clock.set("2026-06-01")
    list(sweep_requests())
    assert (cleaner.case.state, cleaner.case.tasks.count(), Message.objects.get().state) == (
        "awaiting-data",
        1,
        "not-sent",
    )


def test_delivery_backs_off_while_the_server_is_down(clock, story, mail):
    mail.stop()
    story().to_initial().serve()
    attempts = []
    for time in ("10:01", "10:01:30", "10:02:30", "10:03:30", "10:05"):
        clock.set("2026-03-02", time)
        mail.deliver()
        attempts.append(Message.objects.get().attempts)
    assert attempts == [1, 1, 2, 2, 3]
    mail.start()
    clock.set("2026-03-02", "10:10")
    assert len(mail.deliver()) == 1


def test_a_dry_run_lists_and_changes_nothing(served, clock):
    clock.set("2026-04-07")
    before = AuditEvent.objects.count(), Message.objects.count()
    call_command("sweep", "--dry-run", stdout=(out := io.StringIO()))
    assert f"{served.case}: no answer by 2026-04-06: escalate to enforcement" in out.getvalue()
    assert (AuditEvent.objects.count(), Message.objects.count()) == before


def test_staff_get_one_digest_a_day(served, clock, mail):
    for time in ("05:00", "07:00", "15:00"):
        clock.set("2026-04-01", time)
        list(send_digests())
    (digest,) = mail.deliver()
    assert digest["To"] == INSPECTOR
    assert f"{served.case}: Brightline Chemical Co., due by 2026-04-06" in digest.get_content()


def test_the_dashboard_and_the_health_check_notice_a_stalled_sweep(clock, supervisor, signed_in):
    call_command("sweep", stdout=io.StringIO())
    for time, sweep in (("11:00", "ok"), ("12:30", "overdue")):
        clock.set("2026-03-02", time)
        client = signed_in(supervisor)
        assert client.get("/healthz").json()["sweep"] == sweep
        assert ("are not running" in client.get("/dashboard/").text) == (sweep == "overdue")
