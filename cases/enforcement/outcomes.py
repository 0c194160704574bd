"""After a notice is issued: conference, then settlement with its payments, referral or withdrawal."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from accounts.models import User, today
from accounts.roles import ENFORCERS, Role
from cases.casework import drop_tasks
from cases.enforcement.notices import record_on_cases, require_stage
from cases.models import Conference, Installment, Notice, Outcome, Payment
from cases.models.enforcement import Stage
from records.checks import require_between, require_text, saved
from records.transactions import action


@action
def record_conference(actor: User, notice: Notice, *, held_on: date, attendees: str, summary: str) -> Conference:
    actor.require_role(*ENFORCERS)
    _require_issued(notice, "held_on", held_on)
    conference = saved(Conference(notice=notice, held_on=held_on, attendees=attendees, summary=summary))
    record_on_cases(actor, notice, "conference", f"Recorded the conference of {held_on} on notice {notice}.")
    return conference


@action
def settle_notice(
    actor: User, notice: Notice, *, decided_on: date, installments: Sequence[tuple[date, Decimal]], note: str = ""
) -> Outcome:
    """The penalty is the sum of the installments."""
    actor.require_role(Role.SUPERVISOR)
    _require_issued(notice, "decided_on", decided_on)
    if any(due_on < decided_on for due_on, _ in installments):
        raise ValidationError({"installments": "A payment cannot fall due before the settlement."})
    if not installments:
        require_text("note", note)
    total = sum((amount for _, amount in installments), Decimal(0))
    settlement = _end(actor, notice, Stage.SETTLED, decided_on, note, total)
    for due_on, amount in installments:
        saved(Installment(settlement=settlement, due_on=due_on, amount=amount))
    return settlement


@action
def refer_notice(actor: User, notice: Notice, *, decided_on: date, note: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("note", note)
    _require_issued(notice, "decided_on", decided_on)
    _end(actor, notice, Stage.REFERRED, decided_on, note)


@action
def withdraw_notice(actor: User, notice: Notice, *, reason: str) -> None:
    """Withdrawing an issued notice withdraws its violations. Those of a draft stay open."""
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED, Stage.ISSUED)
    _end(actor, notice, Stage.WITHDRAWN, today(), reason)


@action
def record_payment(actor: User, notice: Notice, *, received_on: date, amount: Decimal, reference: str = "") -> Payment:
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.SETTLED)
    settlement = notice.outcome
    require_between("received_on", received_on, settlement.decided_on, "the settlement", today())
    if not 0 < amount <= settlement.owed:
        raise ValidationError(
            {"amount": f"This must be more than zero, and at most the ${settlement.owed:,.2f} still owed."}
        )
    payment = saved(Payment(settlement=settlement, received_on=received_on, amount=amount, reference=reference))
    _apply_payments(settlement)
    record_on_cases(actor, notice, "paid", f"Received {payment} under notice {notice}.")
    return payment


@action
def reverse_payment(actor: User, payment: Payment, *, reason: str) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    if payment.reverses_id or Payment.objects.filter(reverses=payment).exists():
        raise ValidationError("This payment is a reversal, or was reversed already.")
    settlement = payment.settlement
    Payment.objects.create(
        settlement=settlement,
        received_on=payment.received_on,
        amount=-payment.amount,
        reference="Reversal",
        reverses=payment,
    )
    _apply_payments(settlement)
    record_on_cases(
        actor, settlement.notice, "payment-reversed", f"Reversed the payment of {payment}.", {"reason": reason}
    )


def _apply_payments(settlement: Outcome) -> None:
    left = settlement.paid
    for installment in settlement.installments.all():
        left -= installment.amount
        installment.is_paid = left >= 0
        installment.save()


def _require_issued(notice: Notice, field: str, day: date) -> None:
    require_stage(notice, Stage.ISSUED)
    assert notice.issued_on
    require_between(field, day, notice.issued_on, "the notice was issued", today())


def _end(actor: User, notice: Notice, kind: Stage, day: date, note: str, amount: Decimal = Decimal(0)) -> Outcome:
    outcome = saved(Outcome(notice=notice, kind=kind, decided_on=day, note=note, amount=amount, decided_by=actor))
    summary = f"Notice {notice} was {kind}" + (f" for ${amount:,.2f}." if kind == Stage.SETTLED else ".")
    record_on_cases(actor, notice, kind, summary, {"reason": note})
    drop_tasks(f"notice-{notice.pk} ")
    if notice.issued_on:
        notice.violations.open().update(state=kind)
    else:
        notice.violations.update(notice=None)
    return outcome
