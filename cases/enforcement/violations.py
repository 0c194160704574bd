"""Violations are recorded one by one, from a final determination or from silence."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import Agency, User, today
from accounts.roles import ENFORCERS, Role
from calculations.determinations import CONFIRMED, judged_results, why_outdated
from calculations.entries import Laboratory
from calculations.models import Determination
from calculations.rules_relied_on import require_confirmed, rules_relied_on
from cases.enforcement.emissions import excess_tons
from cases.models import Case, DataRequest, Violation
from cases.moves import move_case
from cases.states import Move
from methods.measures import MEASURES
from methods.working import EXCEEDS
from records.audit import record
from records.checks import require_text, saved
from records.transactions import action
from rulebook.snapshot import current_rulebook


def record_failure_to_respond(request: DataRequest) -> None:
    kind = Violation.Kind.NO_RESPONSE
    _record(None, request.case, kind, _failure(request), request=request, discovered_on=request.due_on)


def restate_failure_to_respond(actor: User | None, request: DataRequest) -> None:
    """After the due date has moved. What an issued notice says stays."""
    assert request.due_on
    for violation in request.violations.open().filter(notice__issued_on=None):
        violation.description, violation.discovered_on = _failure(request), request.due_on
        violation.save()
        record(actor, "violation.restated", violation, f"Restated a violation. {violation.description}")


def _failure(request: DataRequest) -> str:
    citation = f" ({request.citation})" if request.citation else ""
    return (
        f"No answer came to the request for {request.asks_for} of {request.served_on}, "
        f"due by {request.due_on}{citation}."
    )


def record_violations_of(actor: User, case: Case, final: Determination) -> None:
    """A later final determination replaces the findings of an earlier one that no issued notice holds."""
    draft = None
    for earlier in case.violations.open().filter(determination__isnull=False, notice__issued_on=None):
        _withdraw(actor, earlier, "A later final determination replaces it.")
        draft = draft or earlier.notice
    held = list(case.violations.standing().values_list("measure", "description"))
    citations = {getattr(row, "measure", ""): row.citation for row in rules_relied_on(final)}
    # The time to sue runs from when the agency first knew, which is the first determination.
    first = case.sample.determinations.earliest("pk").made_at.astimezone(Agency.current().zone).date()
    common = {"determination": final, "discovered_on": first, "notice": draft}
    for name, result in judged_results(final):
        if result["verdict"] == EXCEEDS and name not in {measure for measure, _ in held}:
            unit = result["unit"]
            description = (
                f"{MEASURES[name].label} is {result['value']} {unit}, above the limit of {result['limit']} {unit} "
                f"({citations[name]})."
            )
            figures = {"measure": name, "value": Decimal(result["value"]), "limit": Decimal(result["limit"])}
            _record(actor, case, Violation.Kind.EXCESS, description, **figures, **common)
    for ban in final.record["prohibited"]:
        description = f"It contains {ban['names']} at {ban['percent']} %, which {ban['citation']} prohibits."
        if ban["status"] == CONFIRMED and ("", description) not in held:
            _record(actor, case, Violation.Kind.PROHIBITED, description, **common)


def require_founded(violation: Violation) -> None:
    """The record may have moved on since the violation was recorded."""
    if cause := _why_unfounded(violation):
        raise ValidationError(f"Case {violation.case}: {cause}")
    if violation.determination:
        require_confirmed(violation.determination)


def _why_unfounded(violation: Violation) -> str:
    sample, request = violation.case.sample, violation.request
    if violation.notice and violation.notice.company != sample.product.company:
        return f"the responsible party is now {sample.product.company}. Take the violation out of this notice."
    if request is None:
        assert violation.determination
        reason = why_outdated(violation.determination, Laboratory(sample, current_rulebook()))
        return reason and f"the final determination is outdated. {reason} Make a new one."
    assert request.due_on
    if request.was_answered_in_time:
        return "the answer arrived on time. Have the failure to respond withdrawn."
    if (request.company.merged_into or request.company) != sample.product.company:
        return f"the request went to another company, {request.company}. Have the failure to respond withdrawn."
    return f"the answer is now due by {request.due_on}." if today() <= request.due_on else ""


@action
def record_sales(actor: User, violation: Violation, *, units_sold: int, unit_size: Decimal) -> None:
    actor.require_role(*ENFORCERS)
    violation.refresh_from_db()
    if violation.value is None or violation.limit is None or not violation.is_open:
        raise ValidationError("Sales are recorded for an open violation of a limit.")
    if unit_size <= 0:
        raise ValidationError({"unit_size": "This must be more than zero."})
    violation.case.sample.require_entrusted_to(actor)
    old = violation.excess_tons
    violation.units_sold, violation.unit_size = units_sold, unit_size
    violation.excess_tons, _ = excess_tons(violation.measure, violation.value, violation.limit, units_sold, unit_size)
    summary = f"Recorded sales. The excess is {violation.excess_tons:,} tons."
    # A company may claim its sales as confidential. The tons are emission data, which it cannot.
    record(actor, "violation.quantified", saved(violation), summary, {"old": old, "new": violation.excess_tons})


@action
def withdraw_violation(actor: User, violation: Violation, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    violation.refresh_from_db()
    if not violation.is_open:
        raise ValidationError("This violation is no longer open.")
    notice = violation.notice
    if notice and notice.violations.open().count() == 1:
        raise ValidationError(f"This is the last open violation of notice {notice}. Withdraw the notice instead.")
    _withdraw(actor, violation, reason)


def _withdraw(actor: User, violation: Violation, reason: str) -> None:
    violation.state = Violation.State.WITHDRAWN
    violation.save()
    record(
        actor, "violation.withdrawn", violation, f"Withdrew a violation. {violation.description}", {"reason": reason}
    )


def _record(actor: User | None, case: Case, kind: str, description: str, **facts: Any) -> None:
    violation = Violation.objects.create(case=case, kind=kind, description=description, **facts)
    record(actor, "violation.recorded", violation, f"Recorded a violation. {description}")
    move_case(actor, case, Move.ENFORCE)
