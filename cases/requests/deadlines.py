"""A due date moves: by an extension, by a closure day, or by later service. Each move keeps both dates."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from accounts.models import Agency, User, today
from accounts.roles import Role
from cases.enforcement.violations import restate_failure_to_respond
from cases.letters.contents import long_date, request_letter
from cases.letters.sending import send_letter, tell_staff
from cases.models import DataRequest, DeadlineChange, ExtensionRequest
from cases.models.letters import LetterKind
from records.audit import record
from records.checks import require_text, saved
from records.outbox import queue_message, withdraw_messages
from records.transactions import action
from rulebook.calendars import WorkingDays
from rulebook.models import ClosureDay

_LONGEST_EXTENSION = timedelta(days=366)


def schedule(request: DataRequest, agency: Agency | None = None, *, done_through: date | None = None) -> None:
    """Saves the request with the first day after `done_through` on which the sweep has something to do."""
    agency = agency or Agency.current()
    assert request.due_on
    days_left = {*agency.reminder_days, agency.inspector_reminder_days}
    steps = [*(request.days.add(request.due_on, -left) for left in days_left), request.due_on + timedelta(days=1)]
    # The letter that gave the due date is reminder enough on its own day.
    after = done_through or min(agency.today, request.due_on)
    request.next_step_on = min((day for day in steps if day > after), default=None)
    request.save()


def move_deadline(actor: User | None, request: DataRequest, due_on: date, cause: str, reason: str) -> None:
    assert request.due_on
    old, request.due_on = request.due_on, due_on
    change = saved(
        DeadlineChange(request=request, cause=cause, old_due_on=old, new_due_on=due_on, reason=reason, by=actor)
    )
    withdraw_messages(request.topic)
    record(actor, f"deadline.{cause}", request, f"{change}.", {"old": old, "new": due_on, "reason": reason})
    if request.is_open:
        schedule(request)
    else:
        request.save()
        restate_failure_to_respond(actor, request)
    if request.state != DataRequest.State.ANSWERED:
        send_letter(actor, request_letter(LetterKind.EXTENSION, request, old_due_on=long_date(old), reason=reason))


@action
def ask_for_extension(actor: User, request: DataRequest, *, until: date, reason: str) -> ExtensionRequest:
    actor.require_role(Role.MANUFACTURER)
    if not DataRequest.objects.visible_to(actor).contains(request):
        raise PermissionDenied("You do not answer for this company.")
    _check_extension(request, until)
    if request.extensionrequests.filter(decided_at=None).exists():
        raise ValidationError("You have asked already. The agency has not yet decided.")
    asked = saved(ExtensionRequest(request=request, author=actor, until=until, reason=reason))
    record(actor, "extension.asked", asked, f"Asked for an extension until {until}.")
    people = [request.case.assignee, *User.objects.with_role(Role.SUPERVISOR)]
    tell_staff(people, request.case, "The company asks for an extension", request.get_absolute_url())
    return asked


@action
def grant_extension(actor: User, request: DataRequest, *, until: date, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    _check_extension(request, until)
    request.extensionrequests.filter(decided_at=None).update(
        decided_at=timezone.now(), is_granted=True, decision=reason
    )
    move_deadline(actor, request, until, DeadlineChange.Cause.EXTENSION, reason)


@action
def refuse_extension(actor: User, request: DataRequest, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    asked = request.extensionrequests.filter(decided_at=None).first()
    if asked is None:
        raise ValidationError("No extension awaits a decision.")
    asked.decided_at, asked.decision = timezone.now(), reason
    record(actor, "extension.refused", saved(asked), "Refused the extension.", {"reason": reason})
    body = (
        f"{Agency.current()} has refused more time. Your answer is still due by {long_date(request.due_on)}.\n\n"
        f"Reason: {reason}\n"
    )
    queue_message(asked.author.email, f"No extension: {request.case.sample.product}", body, docket=request.docket)


def _check_extension(request: DataRequest, until: date) -> None:
    request.refresh_from_db()
    if not request.is_open or request.due_on is None:
        raise ValidationError("Only an open request can be extended.")
    if until < today():
        raise ValidationError({"until": "This is in the past."})
    if not request.due_on < until <= request.due_on + _LONGEST_EXTENSION:
        raise ValidationError(
            {"until": f"Choose a day after the present due date, {request.due_on}, and within a year of it."}
        )
    if why := request.days.why_skipped(until):
        raise ValidationError({"until": f"That is no working day ({why})."})


def deadlines_moved_by(day: date) -> Iterator[tuple[DataRequest, date]]:
    """The requests whose due date a new closure day would move, each with its new one.

    A storm is often entered afterwards, so these include requests that have lapsed or were answered late.
    """
    closures = dict(ClosureDay.objects.values_list("day", "reason")) | {day: ""}
    spanning = DataRequest.objects.filter(served_on__lt=day, due_on__gte=day, case__closed_on=None)
    for request in spanning.exclude(state=DataRequest.State.WITHDRAWN).with_case().order_by("pk"):
        assert request.served_on
        assert request.due_on
        assert request.working_days
        days = WorkingDays(request.calendar, closures)
        # An extension names a date. It moves if the agency is closed on it, or the full time now runs longer.
        named = days.add(day, 1) if request.due_on == day else request.due_on
        due_on = max(named, days.add(request.served_on, request.working_days))
        if due_on > request.due_on and (request.is_open or not request.was_answered_in_time):
            yield request, due_on


@action
def add_closure_day(actor: User, *, day: date, reason: str) -> ClosureDay:
    actor.require_role(Role.ADMINISTRATOR, Role.SUPERVISOR)
    moved = list(deadlines_moved_by(day))
    closure = ClosureDay(day=day, reason=reason)
    closure.full_clean()
    closure.save()
    record(actor, "closure.added", closure, f"Added the closure day {closure}.", {"deadlines_moved": len(moved)})
    for request, due_on in moved:
        why = f"The agency is closed on {long_date(day)} ({reason})."
        move_deadline(actor, request, due_on, DeadlineChange.Cause.CLOSURE, why)
    return closure


@action
def remove_closure_day(actor: User, closure: ClosureDay, *, reason: str) -> None:
    """No due date is ever brought forward, so a day that a deadline has counted on must stay."""
    actor.require_role(Role.ADMINISTRATOR, Role.SUPERVISOR)
    require_text("reason", reason)
    if DataRequest.objects.filter(served_on__lt=closure.day, due_on__gte=closure.day).exists():
        raise ValidationError("A served request has counted this day as closed, so it must stay.")
    record(actor, "closure.removed", closure, f"Removed the closure day {closure}.", {"reason": reason})
    closure.delete()


def reschedule_all() -> None:
    """After the reminder schedule has changed. The next sweep works out each request's next step."""
    DataRequest.objects.open().update(next_step_on=today())
