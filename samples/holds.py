"""Holds, which keep a sample and its children from disposal."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from accounts.roles import CASE_STAFF, Role
from records.audit import record
from records.checks import require_text, saved
from records.transactions import action
from samples.models import Hold, Sample


def standing_holds(sample: Sample) -> QuerySet[Hold]:
    return Hold.objects.filter(sample=sample.docket, lifted_at=None)


@action
def place_hold(actor: User, sample: Sample, *, reason: str, is_for_case: bool = False) -> Hold:
    actor.require_role(*CASE_STAFF)
    require_text("reason", reason)
    hold = saved(Hold(sample=sample.root, reason=reason, is_for_case=is_for_case))
    record(actor, "hold.placed", hold, f"Placed a hold on {sample.root}.", {"reason": reason})
    return hold


@action
def lift_hold(actor: User, hold: Hold, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    hold.refresh_from_db()
    if hold.is_for_case or hold.lifted_at:
        raise ValidationError(
            "This hold was lifted already." if hold.lifted_at else "Closing the case lifts this hold."
        )
    _lift(actor, hold, reason)


def lift_case_hold(actor: User, sample: Sample) -> None:
    for hold in standing_holds(sample).filter(is_for_case=True):
        _lift(actor, hold, "The case was closed.")


def _lift(actor: User, hold: Hold, reason: str) -> None:
    hold.lifted_at = timezone.now()
    hold.save()
    record(actor, "hold.lifted", hold, f"Lifted a hold on {hold.sample}.", {"reason": reason})
