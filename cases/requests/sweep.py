"""One round of reminders and escalations. It looks at what is due today, so a missed round loses nothing."""

import logging
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.db.models import CharField, Value
from django.db.models.functions import Cast, Concat
from django.urls import reverse

from accounts.models import Agency, User
from accounts.roles import Role
from cases.casework import raise_task
from cases.enforcement.violations import record_failure_to_respond
from cases.letters.contents import request_letter
from cases.letters.sending import send_letter, tell_staff
from cases.models import Case, DataRequest, Task
from cases.models.letters import LetterKind
from cases.requests.deadlines import schedule
from cases.requests.service import confirm_service, end_request
from cases.states import Move
from records.audit import record
from records.models import AuditEvent, Message
from records.outbox import withdraw_messages
from records.transactions import action

logger = logging.getLogger(__name__)


def sweep_requests(*, dry_run: bool = False) -> Iterator[str]:
    """Says what it does, or would do. Each request has a transaction of its own."""
    agency = Agency.current()
    open_requests = DataRequest.objects.open()
    mailed = open_requests.filter(is_known_served=False, mail__state=Message.State.SENT).values_list("pk", flat=True)
    due = DataRequest.objects.filter(next_step_on__lte=agency.today).values_list("pk", flat=True)
    for pk in sorted({*mailed, *due}):
        try:
            yield from _take_steps(pk, agency, dry_run)
        except ValidationError as error:
            # One letter that cannot be stored must not hold up the other requests. The next round tries again.
            logger.error("The sweep skipped request %s: %s", pk, " ".join(error.messages))
    yield from _report_failed_mail(dry_run)


@action
def _take_steps(pk: int, agency: Agency, dry_run: bool) -> list[str]:
    # Read under the lock: an answer, or another sweep, may have come first.
    request = DataRequest.objects.open().with_case().select_related("mail").filter(pk=pk).first()
    if request is None:
        return []
    assert request.due_on
    today, steps = agency.today, []
    mail = request.mail
    if not request.is_known_served and mail and mail.sent_at:
        sent_on = mail.sent_at.astimezone(agency.zone).date()
        if dry_run and sent_on != request.served_on:
            return [f"{request.case}: count the deadline from {sent_on}, when the mail left"]
        request.is_known_served = True
        if not dry_run:
            confirm_service(None, request, sent_on)
    if request.next_step_on and request.next_step_on <= today:
        steps = _lapse(request, dry_run) if today > request.due_on else _remind(request, agency, dry_run)
    return [f"{request.case}: {step}" for step in steps]


def _remind(request: DataRequest, agency: Agency, dry_run: bool) -> list[str]:
    """Sends the current reminder only, however many were missed."""
    today, due_on, served_on, steps = agency.today, request.due_on, request.served_on, []
    assert due_on
    assert served_on

    def has_come(days_left: int) -> bool:
        return served_on < request.days.add(due_on, -days_left) <= today

    left = request.days.between(today, due_on)
    step = min(filter(has_come, agency.reminder_days), default=None)
    key = f"{request.topic} {request.due_on} reminder-{step}"
    if step is not None and request.is_known_served and not _was_reminded(request, key):
        steps.append(f"remind {request.company}; working days left: {left}")
        if not dry_run:
            withdraw_messages(request.topic)
            record(None, "request.reminded", request, f"Reminded the company. Working days left: {left}.", {"key": key})
            expires_at = datetime.combine(due_on + timedelta(days=1), time(), agency.zone)
            letter = request_letter(LetterKind.REMINDER, request, days_left=left)
            send_letter(None, letter, key=key, topic=request.topic, expires_at=expires_at)
    key, inspector = f"{request.topic} {request.due_on} inspector", request.case.assignee
    if has_come(agency.inspector_reminder_days) and not Message.objects.filter(key=f"{key} {inspector.email}").exists():
        steps.append(f"tell {inspector} that the answer is due by {request.due_on}")
        if not dry_run:
            subject = f"No answer yet to the request that is due by {request.due_on}"
            tell_staff([inspector], request.case, subject, request.get_absolute_url(), key=key)
    if not dry_run:
        if not request.is_known_served:
            _ask_for_service(request)
        schedule(request, agency, done_through=today)
    return steps


def _was_reminded(request: DataRequest, key: str) -> bool:
    return (
        AuditEvent.objects.about(request).filter(action="request.reminded", details_text__contains=f'"{key}"').exists()
    )


def _lapse(request: DataRequest, dry_run: bool) -> list[str]:
    case = request.case
    if not request.is_known_served:
        if not dry_run:
            _ask_for_service(request)
            request.next_step_on = None
            request.save()
        return ["not escalated, since the request is not known to have been served"]
    step = "escalate to enforcement" if request.silence_is_violation else "give the inspector a task"
    if dry_run:
        return [f"no answer by {request.due_on}: {step}"]
    record(
        None, "request.overdue", request, f"No answer to the request for {request.asks_for} came by {request.due_on}."
    )
    end_request(None, request, DataRequest.State.UNANSWERED, *[Move.ENFORCE] * request.silence_is_violation)
    if request.silence_is_violation:
        record_failure_to_respond(request)
    else:
        text = f"The request for {request.asks_for} was not answered by {request.due_on}. Decide what follows."
        raise_task(f"{request.topic} overdue", case, text, request.get_absolute_url())
    key = f"{request.topic} {request.due_on} overdue"
    send_letter(None, request_letter(LetterKind.OVERDUE, request), key=key, topic=request.topic)
    subject = (
        "No answer came, so the case went to enforcement" if request.silence_is_violation else "A request is overdue"
    )
    people = [case.assignee, *User.objects.with_role(Role.SUPERVISOR)]
    tell_staff(people, case, subject, request.get_absolute_url(), key=key)
    return [f"no answer by {request.due_on}: {step}"]


def _ask_for_service(request: DataRequest) -> None:
    text = (
        "The request is not known to have been served, so it cannot escalate. "
        "Record its posting, or correct its address."
    )
    raise_task(
        f"{request.topic} service {request.mail_id} {request.due_on}", request.case, text, request.get_absolute_url()
    )


def _report_failed_mail(dry_run: bool) -> Iterator[str]:
    key = Concat(Value("message-"), Cast("pk", CharField()), Value(" "))
    unreported = (
        Message.objects.filter(state=Message.State.FAILED)
        .annotate(task=key)
        .exclude(task__in=Task.objects.values("key"))
    )
    for message in unreported:
        if not dry_run:
            _raise_mail_task(message, message.task)
        yield f"give staff a task: mail to {message.recipient} could not be delivered"


@action
def _raise_mail_task(message: Message, key: str) -> None:
    case = Case.objects.filter(sample=message.docket).first() if message.docket else None
    request = DataRequest.objects.filter(case=case, email=message.recipient, state__in=["open", "unanswered"]).last()
    path = request.get_absolute_url() if request else reverse("administration:message", args=[message.pk])
    raise_task(key, case, f"Mail to {message.recipient} could not be delivered. {message.last_error}", path)
