"""A notice of violation goes draft, approved, issued."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Agency, User, today
from accounts.roles import ENFORCERS, Role
from calculations.rules_relied_on import require_confirmed
from cases.letters.contents import notice_letter
from cases.letters.sending import send_letter
from cases.models import Notice, Violation, Worksheet
from cases.models.enforcement import Stage
from records.audit import apply_changes, record
from records.checks import require_text, saved
from records.numbering import next_number
from records.transactions import action


def record_on_cases(
    actor: User, notice: Notice, event: str, summary: str, details: Mapping[str, object] | None = None
) -> None:
    """So that each case's timeline is whole."""
    for subject in (notice, *notice.cases):
        record(actor, f"notice.{event}", subject, summary, details)


def require_stage(notice: Notice, *stages: Stage) -> None:
    notice.refresh_from_db()
    if notice.stage not in stages:
        raise ValidationError(f"This cannot be done while the notice is “{notice.stage.label}”.")


@action
def draft_notice(actor: User, violations: Sequence[Violation], *, statement: str = "") -> Notice:
    actor.require_role(*ENFORCERS)
    _check_violations(violations, None)
    number = next_number(f"NOV-{today().year}", Notice.objects.all())
    company = violations[0].case.sample.product.company
    notice = saved(Notice(number=number, company=company, statement=statement, drafted_by=actor))
    Worksheet.objects.create(notice=notice, rate_per_ton=Agency.current().penalty_per_ton)
    notice.violations.set(violations)
    record_on_cases(actor, notice, "drafted", f"Drafted notice {notice}.")
    return notice


@action
def redraft_notice(actor: User, notice: Notice, violations: Sequence[Violation], *, statement: str) -> None:
    """Whoever changes a notice becomes its drafter, and it must be approved again."""
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED)
    _check_violations(violations, notice)
    changes = apply_changes(notice, {"statement": statement})
    notice.drafted_by, notice.approved_by, notice.approved_text = actor, None, ""
    notice.save()
    notice.violations.set(violations)
    record_on_cases(actor, notice, "redrafted", f"Changed the draft of notice {notice}.", changes)


@action
def fill_worksheet(actor: User, notice: Notice, **values: Any) -> None:
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED, Stage.ISSUED)
    changes = apply_changes(notice.worksheet, values)
    if notice.worksheet.penalty:
        require_text("provision", notice.worksheet.provision)
        require_text("explanation", notice.worksheet.explanation)
    if not notice.issued_on and changes.keys() & {"penalty", "provision", "explanation"}:
        Notice.objects.filter(pk=notice.pk).update(drafted_by=actor, approved_by=None, approved_text="")
    record(actor, "notice.worksheet", notice, f"Changed the penalty worksheet of {notice}.", changes)


def worksheet_lines(notice: Notice) -> list[tuple[str, Decimal]]:
    """Each rate times its quantity."""
    sheet = notice.worksheet
    tons = sum((each.excess_tons or Decimal(0) for each in notice.violations.standing()), Decimal(0))
    lines = []
    if sheet.rate_per_ton and tons:
        lines.append((f"{tons:,} excess tons × ${sheet.rate_per_ton:,.2f}", round(tons * sheet.rate_per_ton, 2)))
    if sheet.rate_per_day and sheet.days:
        lines.append((f"{sheet.days:,} days × ${sheet.rate_per_day:,.2f}", sheet.days * sheet.rate_per_day))
    return lines


@action
def approve_notice(actor: User, notice: Notice) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED)
    if notice.drafted_by == actor:
        raise PermissionDenied("Nobody approves their own work. Ask another supervisor.")
    _require_confirmed_rules(notice)
    notice.approved_by, notice.approved_text = actor, notice_letter(notice).body
    notice.save()
    record_on_cases(actor, notice, "approved", f"Approved notice {notice}.")


def differs_from_approval(notice: Notice) -> bool:
    return notice_letter(notice).body != notice.approved_text


@action
def issue_notice(actor: User, notice: Notice) -> None:
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.APPROVED)
    _require_confirmed_rules(notice)
    if differs_from_approval(notice):
        raise ValidationError("The notice's text has changed since it was approved. Have it approved again.")
    notice.issued_on = today()
    notice.save()
    letter = send_letter(actor, notice_letter(notice))
    record_on_cases(actor, notice, "issued", f"Issued notice {notice}.", {"sha256": letter.file.sha256})


def _require_confirmed_rules(notice: Notice) -> None:
    for violation in notice.violations.open():
        if violation.determination:
            require_confirmed(violation.determination)


def _check_violations(violations: Sequence[Violation], notice: Notice | None) -> None:
    for violation in violations:
        violation.refresh_from_db()
        if not violation.is_open or violation.notice not in (None, notice):
            raise ValidationError({"violations": f"This is no longer open, or is in another notice: {violation}"})
    companies = {each.case.sample.product.company for each in violations}
    if len(companies | ({notice.company} if notice else set())) != 1 or not violations:
        raise ValidationError({"violations": "Choose one or more violations, all of one company."})
