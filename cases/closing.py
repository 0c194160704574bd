"""A case is closed, and reopened."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from accounts.models import User, today
from accounts.roles import ENFORCERS, Role
from calculations.determinations import REFUTED, UNCONFIRMED, why_outdated
from calculations.entries import Laboratory
from calculations.models import Verdict
from cases.letters.contents import Contents, closing_letter
from cases.letters.sending import send_letter
from cases.models import Case, DataRequest, Violation
from cases.moves import move_case, require_move
from cases.requests.service import withdraw_request
from cases.states import Move, State
from records.audit import record
from records.checks import require_text
from records.transactions import action
from rulebook.snapshot import current_rulebook
from samples.holds import lift_case_hold, place_hold
from samples.models import Sample

CASE_HOLD = "Its case is open."


def outcome_if_closed(case: Case) -> Case.Outcome:
    states = set(case.violations.values_list("state", flat=True))
    for state in (Violation.State.REFERRED, Violation.State.SETTLED):
        if state in states:
            return Case.Outcome(state)
    determination = case.determination
    is_clear = (
        determination is not None
        and determination.verdict == Verdict.COMPLIES
        and all(ban["status"] == REFUTED for ban in determination.record["prohibited"])
        and not determination.record["failed_category_tests"]
        and not determination.record["unjudged_limits"]
        and not why_outdated(determination, Laboratory(case.sample, current_rulebook()))
    )
    return Case.Outcome.NO_VIOLATION if is_clear else Case.Outcome.WITHDRAWN


@action
def close_case(actor: User, case: Case, *, reason: str = "") -> None:
    """Without a finding of no violation or an ended enforcement, only a supervisor can, and must say why."""
    actor.require_role(*ENFORCERS)
    require_move(case, Move.CLOSE)
    if case.violations.open().exists():
        raise ValidationError("A violation is open. Settle, refer or withdraw it first.")
    if case.proposal_id:
        raise ValidationError("A final determination awaits approval. Approve it, or send it back, first.")
    case.outcome = outcome_if_closed(case)
    if case.outcome == Case.Outcome.WITHDRAWN:
        if not actor.has_role(Role.SUPERVISOR):
            is_unconfirmed = case.determination and UNCONFIRMED in str(case.determination.record["prohibited"])
            cause = (
                "A prohibited compound awaits its reanalysis"
                if is_unconfirmed
                else "The product is not shown to comply"
            )
            raise PermissionDenied(f"{cause}, so only a supervisor can close this case.")
        require_text("reason", reason)
    case.closed_on = today()
    move_case(actor, case, Move.CLOSE)
    for request in case.requests.filter(state__in=[DataRequest.State.DRAFT, DataRequest.State.OPEN]):
        withdraw_request(actor, request, reason="The case was closed.")
    case.tasks.filter(done_at=None).update(done_at=timezone.now())
    Sample.objects.filter(pk=case.sample_id).update(in_testing=False)
    lift_case_hold(actor, case.sample)
    record(actor, "case.closed", case, f"Closed the case: {case.get_outcome_display().lower()}.", {"reason": reason})
    if letter := letter_on_closing(case):
        send_letter(actor, letter)


def letter_on_closing(case: Case) -> Contents | None:
    """A company that never heard of the case is not told of its end."""
    has_heard = case.letters.exists() or case.violations.filter(notice__issued_on__isnull=False).exists()
    return closing_letter(case) if has_heard else None


@action
def reopen_case(actor: User, case: Case, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    require_move(case, Move.REOPEN)
    details = {"reason": reason, "closed_on": case.closed_on, "outcome": case.outcome}
    case.closed_on, case.outcome = None, ""
    move_case(actor, case, Move.REOPEN, *[Move.ENFORCE] * case.violations.standing().exists())
    Sample.objects.filter(pk=case.sample_id).update(in_testing=case.state == State.TESTING)
    place_hold(actor, case.sample, reason=CASE_HOLD, is_for_case=True)
    record(actor, "case.reopened", case, "Reopened the case.", details)
