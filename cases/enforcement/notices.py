"""A notice of violation goes draft, approved, issued."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Agency, User, today
from accounts.roles import ENFORCERS, Role
from cases.casework import raise_task
from cases.enforcement.emissions import tons_by_pollutant
from cases.enforcement.violations import require_founded
from cases.letters.contents import notice_letter
from cases.letters.sending import send_letter
from cases.models import Notice, Violation, Worksheet
from cases.models.enforcement import Stage
from records.audit import apply_changes, record
from records.checks import require_text, saved
from records.models import AuditEvent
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
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED)
    _check_violations(violations, notice)
    changes = apply_changes(notice, {"statement": statement})
    if changes or set(violations) != set(notice.violations.open()):
        notice.violations.set(violations)
        _take_over(actor, notice, changes)


@action
def fill_worksheet(actor: User, notice: Notice, **values: Any) -> None:
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED, Stage.ISSUED)
    changes = apply_changes(notice.worksheet, values)
    if notice.worksheet.penalty:
        require_text("provision", notice.worksheet.provision)
        require_text("explanation", notice.worksheet.explanation)
    if not notice.issued_on and changes.keys() & {"penalty", "provision", "explanation"}:
        _take_over(actor, notice)
    record(actor, "notice.worksheet", notice, f"Changed the penalty worksheet of {notice}.", changes)


def worksheet_lines(notice: Notice) -> list[tuple[str, Decimal]]:
    """Each rate times its quantity."""
    sheet = notice.worksheet
    lines = [
        (f"{tons:,} excess tons of {pollutant} × ${sheet.rate_per_ton:,.2f}", round(tons * sheet.rate_per_ton, 2))
        for pollutant, tons in tons_by_pollutant(notice.violations.standing()).items()
        if sheet.rate_per_ton and tons
    ]
    if sheet.rate_per_day and sheet.days:
        lines.append((f"{sheet.days:,} days × ${sheet.rate_per_day:,.2f}", sheet.days * sheet.rate_per_day))
    return lines


def is_author(user: User, notice: Notice) -> bool:
    """Anyone who drafted it or changed what it says, even if someone else changed it since."""
    written = AuditEvent.objects.about(notice).filter(action__in=["notice.drafted", "notice.redrafted"])
    return written.filter(actor=user).exists()


@action
def approve_notice(actor: User, notice: Notice) -> None:
    actor.require_role(Role.SUPERVISOR)
    require_stage(notice, Stage.DRAFT, Stage.APPROVED)
    if is_author(actor, notice):
        raise PermissionDenied("Nobody approves their own work. Ask another supervisor.")
    _require_founded(notice)
    notice.approved_by, notice.approved_text = actor, notice_letter(notice).body
    notice.save()
    record_on_cases(actor, notice, "approved", f"Approved notice {notice}.")


def differs_from_approval(notice: Notice) -> bool:
    return notice_letter(notice).body != notice.approved_text


@action
def issue_notice(actor: User, notice: Notice) -> None:
    actor.require_role(*ENFORCERS)
    require_stage(notice, Stage.APPROVED)
    _require_founded(notice)
    if differs_from_approval(notice):
        raise ValidationError("The notice's text has changed since it was approved. Have it approved again.")
    notice.issued_on = today()
    notice.save()
    contents = notice_letter(notice)
    letter = send_letter(actor, contents)
    record_on_cases(actor, notice, "issued", f"Issued notice {notice}.", {"sha256": letter.file.sha256})
    if not settings.HAS_MAIL_SERVER or not contents.recipients:
        text = f"Notice {notice} could not be mailed. Print it, and post it to {notice.company}."
        raise_task(f"notice-{notice.pk} posting", notice.cases.first(), text, notice.get_absolute_url())


def _take_over(actor: User, notice: Notice, changes: Mapping[str, object] | None = None) -> None:
    """Whoever changes a notice becomes its drafter, and it must be approved again."""
    notice.drafted_by, notice.approved_by, notice.approved_text = actor, None, ""
    notice.save()
    record_on_cases(actor, notice, "redrafted", f"Changed the draft of notice {notice}.", changes)


def _require_founded(notice: Notice) -> None:
    violations = notice.violations.open()
    if not violations:
        raise ValidationError("No violation in this notice still stands. Edit it, or withdraw it.")
    for violation in violations:
        require_founded(violation)


def _check_violations(violations: Sequence[Violation], notice: Notice | None) -> None:
    for violation in violations:
        violation.refresh_from_db()
        if not violation.is_open or violation.notice not in (None, notice):
            raise ValidationError({"violations": f"This is no longer open, or is in another notice: {violation}"})
    companies = {each.case.sample.product.company for each in violations}
    if len(companies | ({notice.company} if notice else set())) != 1 or not violations:
        raise ValidationError({"violations": "Choose one or more violations, all of one company."})
