"""Served on Monday 2 March 2026, a request is due on Monday 6 April: five weeks without a federal holiday."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from administration.actions import change_agency
from administration.outbox import send_again
from cases.models import Letter
from cases.requests import answers, deadlines, service
from cases.requests.sweep import sweep_requests
from formulations.submissions import Claim
from methods.declared.formulation import Formulation
from records.models import Message
from rulebook.models import ClosureDay

WATER = Formulation.read({"ingredients": [{"name": "Water", "min_percent": 100, "max_percent": 100}]})


@pytest.fixture
def asked(clock, story):
    return story().to_initial().ask()


def test_the_clock_runs_from_service_and_not_from_the_draft(clock, story, inspector):
    request = service.draft_request(inspector, story().to_initial().case, kind="formulation", email="a@maker.example")
    assert (request.due_on, request.case.state) == (None, "initial")
    clock.set("2026-03-05")
    service.serve_request(inspector, request)
    assert (request.served_on, request.due_on, request.case.state) == (
        date(2026, 3, 5),
        date(2026, 4, 9),
        "awaiting-data",
    )


def test_a_later_posting_moves_the_due_date(clock, story, inspector):
    request = story().to_initial().serve().request
    clock.set("2026-03-04")
    service.record_posting(inspector, request, posted_on=date(2026, 3, 4))
    assert (request.served_on, request.due_on, request.deadline_changes.get().old_due_on) == (
        date(2026, 3, 4),
        date(2026, 4, 8),
        date(2026, 4, 6),
    )


@pytest.mark.parametrize(
    ("served", "due"), [("2026-01-29", "2026-03-06"), ("2026-02-02", "2026-03-10"), ("2026-09-25", "2026-11-02")]
)
@pytest.mark.parametrize("is_late", [False, True])
def test_an_answer_is_on_time_until_midnight_in_the_agencys_zone(clock, story, served, due, is_late):
    """The clocks change on 8 March and 1 November."""
    clock.set(served)
    cleaner = story().to_initial().ask()
    assert str(cleaner.request.due_on) == due
    clock.set(*((date.fromordinal(cleaner.request.due_on.toordinal() + 1), "00:01") if is_late else (due, "23:30")))
    list(sweep_requests())
    assert cleaner.submit().request.answers.get().is_late == is_late
    assert cleaner.case.state == ("enforcement" if is_late else "verification")


def test_a_request_keeps_its_calendar(asked, office, story):
    change_agency(office.administrator, calendar="california")
    assert [str(each.request.due_on) for each in (asked, story().to_initial().ask())] == ["2026-04-06", "2026-04-07"]


def test_two_extensions_keep_both_old_dates_and_the_reminders_move(asked, office, clock):
    deadlines.ask_for_extension(asked.agent, asked.request, until=date(2026, 4, 20), reason="Supplier")
    for until in (date(2026, 4, 20), date(2026, 5, 4)):
        deadlines.grant_extension(office.supervisor, asked.request, until=until, reason="Agreed")
    assert [(str(each.old_due_on), each.by) for each in asked.request.deadline_changes.all()] == [
        ("2026-04-06", office.supervisor),
        ("2026-04-20", office.supervisor),
    ]
    assert asked.request.extensionrequests.get().status == "Granted"
    for day, steps in (("2026-04-07", 0), ("2026-04-17", 0), ("2026-04-20", 1)):
        clock.set(day)
        assert len(list(sweep_requests())) == steps


@pytest.mark.parametrize("until", ["2026-02-27", "2026-04-06", "2026-04-11", "9999-12-31"])
def test_an_impossible_extension_is_refused_at_its_field(asked, office, signed_in, until):
    page = signed_in(office.supervisor).post(
        f"/requests/{asked.request.pk}/extend/", {"until": until, "reason": "Why not"}
    )
    assert list(page.context["form"].errors) == ["until"]


def test_only_a_supervisor_decides_an_extension(asked, office, mail):
    deadlines.ask_for_extension(asked.agent, asked.request, until=date(2026, 4, 20), reason="Supplier")
    with pytest.raises(PermissionDenied):
        deadlines.grant_extension(office.inspector, asked.request, until=date(2026, 4, 20), reason="Agreed")
    deadlines.refuse_extension(office.supervisor, asked.request, reason="Too late in the season")
    assert "still due by April 6, 2026" in mail.deliver()[-1].get_content()


def test_a_closure_day_shows_then_moves_open_deadlines_and_tells_the_company(asked, office, signed_in, mail):
    client, closure = signed_in(office.administrator), {"day": "2026-03-13", "reason": "Flood"}
    assert "2026-04-07" in client.post("/administration/closures/", closure).text
    assert not ClosureDay.objects.exists()
    client.post("/administration/closures/", closure | {"confirm": "2026-03-13"})
    assert asked.request.due_on == date(2026, 4, 7)
    assert "It is now due by April 7, 2026" in mail.deliver()[0].get_body().get_content()
    with pytest.raises(ValidationError, match="must stay"):
        deadlines.remove_closure_day(office.administrator, ClosureDay.objects.get(), reason="Mistake")


def test_closure_days_never_leave_an_extended_request_less_than_its_full_time(asked, office):
    deadlines.grant_extension(office.supervisor, asked.request, until=date(2026, 4, 7), reason="One more day")
    moved = []
    for day in (17, 18, 19):
        deadlines.add_closure_day(office.supervisor, day=date(2026, 3, day), reason="Flood")
        moved.append(asked.request.due_on.day)
    assert moved == [7, 8, 9]


@pytest.mark.parametrize("is_answered_first", [False, True])
def test_a_closure_entered_after_the_escalation_makes_the_next_days_answer_timely(
    asked, office, clock, is_answered_first
):
    clock.set("2026-04-07")
    list(sweep_requests())
    if is_answered_first:
        assert asked.submit().request.answers.get().is_late
    deadlines.add_closure_day(office.supervisor, day=date(2026, 4, 6), reason="Storm")
    if not is_answered_first:
        asked.submit()
    assert (asked.request.due_on, asked.request.answers.get().is_late) == (date(2026, 4, 7), False)
    answers.undo_escalation(office.supervisor, asked.request, reason="We were closed")
    assert asked.case.state == "verification"


def test_silence_after_such_a_closure_is_charged_from_the_new_due_date(asked, office, clock):
    clock.set("2026-04-07")
    list(sweep_requests())
    deadlines.add_closure_day(office.supervisor, day=date(2026, 4, 6), reason="Storm")
    with pytest.raises(ValidationError, match="now due by 2026-04-07"):
        asked.draft_notice().issue_notice()
    clock.set("2026-04-08")
    assert "due by 2026-04-07" in asked.issue_notice().notice.letter.body


def test_an_answer_is_not_late_while_the_day_of_service_is_unknown(clock, story):
    served = story().to_initial().serve()
    clock.set("2026-04-08")
    list(sweep_requests())
    assert not served.submit().request.answers.get().is_late


def test_a_formulation_sent_to_an_overdue_request_answers_the_new_one_too(asked, clock):
    first = asked.request
    clock.set("2026-04-07")
    list(sweep_requests())
    asked.ask()
    answers.submit_formulation(asked.agent, first, WATER, Claim("none"))
    clock.set("2026-06-01")
    assert (list(sweep_requests()), asked.request.state, asked.case.violations.count()) == ([], "answered", 1)


def test_a_request_that_is_sent_again_from_the_outbox_is_served(clock, story, office, mail):
    served = story().to_initial().serve()
    Message.objects.update(state="failed")
    failed = served.request.mail
    with pytest.raises(ValidationError, match="for one address"):
        send_again(office.inspector, failed, recipient="other@maker.example")
    send_again(office.inspector, failed, recipient=failed.recipient)
    mail.deliver()
    clock.set("2026-04-07")
    list(sweep_requests())
    assert served.case.state == "enforcement"


def test_a_posted_answer_that_was_on_time_lets_a_supervisor_undo_the_escalation(asked, office, clock):
    clock.set("2026-04-08")
    list(sweep_requests())
    with pytest.raises(ValidationError, match="arrived on time"):
        answers.undo_escalation(office.supervisor, asked.request, reason="Found it")
    with pytest.raises(ValidationError, match="before the date of service"):
        answers.submit_formulation(office.inspector, asked.request, WATER, Claim("none"), received_on=date(2026, 3, 1))
    answers.submit_formulation(office.inspector, asked.request, WATER, Claim("none"), received_on=date(2026, 4, 6))
    answers.undo_escalation(office.supervisor, asked.request, reason="It lay in the mail room")
    assert (asked.case.state, asked.case.violations.get().state) == ("verification", "withdrawn")
    assert "enforcement" in asked.case.state_changes.values_list("left", flat=True)


def test_withdrawing_a_request_stops_the_wait(asked, office, clock):
    service.withdraw_request(office.inspector, asked.request, reason="Wrong company")
    clock.set("2026-05-01")
    assert (list(sweep_requests()), asked.case.state, Letter.objects.count()) == ([], "initial", 1)


def test_silence_before_any_result_establishes_only_that_and_testing_goes_on(clock, story):
    cleaner = story().register().ask()
    assert cleaner.case.state == "testing"
    clock.set("2026-04-07")
    list(sweep_requests())
    assert [each.kind for each in cleaner.case.violations.all()] == ["no-response"]
    cleaner.release().accept().measure().verify().determine().propose().approve()
    assert (cleaner.case.state, cleaner.determination.basis, cleaner.case.violations.count()) == (
        "enforcement",
        "no-answer",
        2,
    )


@pytest.mark.parametrize("kind", ["explanation", "lvp-sample", "sales-data", "method-24"])
def test_silence_on_any_other_kind_becomes_a_task(asked, clock, kind):
    asked.submit().ask(kind)
    clock.set("2026-04-07")
    list(sweep_requests())
    assert (asked.case.state, asked.case.violations.count(), asked.case.tasks.filter(done_at=None).count()) == (
        "verification",
        0,
        1,
    )
    assert asked.answer("Here it is.").request.answers.get().is_late
    assert not asked.case.tasks.filter(done_at=None).exists()
