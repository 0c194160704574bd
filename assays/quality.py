"""Batches with their checks, and the approvals of alternative methods."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from accounts.models import User, today
from accounts.roles import LABORATORY, Role
from assays.models import AcceptanceLimit, Batch, MethodApproval, QualityCheck
from records.audit import record
from records.checks import saved
from records.models import StoredFile
from records.numbering import next_number
from records.transactions import action
from rulebook.models import TestMethod


@action
def open_batch(actor: User, *, name: str) -> Batch:
    actor.require_role(*LABORATORY)
    batch = saved(Batch(number=next_number(f"B-{today().year}", Batch.objects.all()), name=name, opened_by=actor))
    record(actor, "batch.opened", batch, f"Opened batch {batch}.")
    return batch


@action
def record_check(
    actor: User, batch: Batch, *, limit: AcceptanceLimit, value: Decimal, twin: Decimal | None = None
) -> QualityCheck:
    """`twin` is a duplicate's second result."""
    actor.require_role(Role.CHEMIST)
    limit.refresh_from_db()
    if (limit.kind == AcceptanceLimit.Kind.DUPLICATE) != (twin is not None):
        raise ValidationError({"twin": "Give a second result for a duplicate, and only then."})
    check = QualityCheck(
        batch=batch,
        limit=limit,
        value=value if twin is None else abs(value - twin),
        target=limit.target,
        tolerance=limit.tolerance,
        entered_by=actor,
    )
    saved(check)
    summary = f"{check}: {'passed' if check.passed else 'failed'}."
    record(actor, "batch.checked", batch, summary, {"value": value, "twin": twin})
    return check


@action
def file_method_approval(
    actor: User, *, test_method: TestMethod, authority: str, approved_on: date, file: StoredFile
) -> MethodApproval:
    actor.require_role(Role.SUPERVISOR)
    if approved_on > today():
        raise ValidationError({"approved_on": "This is in the future."})
    approval = saved(MethodApproval(test_method=test_method, authority=authority, approved_on=approved_on, file=file))
    record(actor, "method.approved", approval, f"Filed: {approval}.", {"sha256": file.sha256})
    return approval
