"""Each kind of letter's wording, which the agency may replace."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from django.core.exceptions import ValidationError

from accounts.models import User
from accounts.roles import Role
from cases.models import LetterWording
from cases.models.letters import LetterKind
from records.audit import record
from records.checks import saved
from records.transactions import action

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_ALWAYS = ("agency", "company", "portal")
_OF_A_CASE = (*_ALWAYS, "case", "product", "sample", "store", "purchased_on", "inspector")
_OF_A_REQUEST = (*_OF_A_CASE, "asked_for", "details", "served_on", "due_on", "working_days", "citation", "consequence")


class Wording(NamedTuple):
    subject: str
    body: str
    placeholders: tuple[str, ...]
    # Without these, the letter would not do its job.
    required: tuple[str, ...]


STANDARD: dict[str, Wording] = {
    LetterKind.REQUEST: Wording(
        "Request for {asked_for}: {product}",
        "On {purchased_on}, {agency} bought {product} at {store} (sample {sample}). Its label names {company} "
        "as the responsible party.\n\n"
        "Please send us {asked_for} within {working_days} working days of the service of this request. "
        "Counted from {served_on}, your answer is due by {due_on}. {citation}\n\n{details}\n\n{consequence}\n\n"
        "You can answer, or ask for more time, at {portal}. You can also answer by post.",
        _OF_A_REQUEST,
        ("due_on",),
    ),
    LetterKind.REMINDER: Wording(
        "Reminder: your answer on {product} is due by {due_on}",
        "On {served_on} we asked {company} for {asked_for} for {product}. We have no answer yet. "
        "It is due by {due_on}. Working days left: {days_left}.\n\n{consequence}\n\n"
        "You can answer, or ask for more time, at {portal}.",
        (*_OF_A_REQUEST, "days_left"),
        ("due_on",),
    ),
    LetterKind.OVERDUE: Wording(
        "Overdue: your answer on {product}",
        "On {served_on} we asked {company} for {asked_for} for {product}. It was due by {due_on}, "
        "and has not arrived.\n\n{consequence}\n\nWe still accept an answer at {portal}. It will be marked as late.",
        _OF_A_REQUEST,
        ("due_on",),
    ),
    LetterKind.EXTENSION: Wording(
        "New due date for your answer on {product}",
        "Our request of {served_on} for {asked_for} for {product} was due by {old_due_on}. "
        "It is now due by {due_on}.\n\nReason: {reason}\n\nYou can answer at {portal}.",
        (*_OF_A_REQUEST, "old_due_on", "reason"),
        ("due_on",),
    ),
    LetterKind.NOTICE: Wording(
        "Notice of violation {notice}",
        "{agency} finds that {company} is responsible for the following:\n\n{violations}\n\n{statement}\n\n"
        "{penalty}\n\n"
        "Please contact us to arrange a conference, at which you may present any facts that bear on these findings.",
        (*_ALWAYS, "notice", "violations", "statement", "penalty"),
        ("violations", "penalty"),
    ),
    LetterKind.CLOSING: Wording(
        "Case {case} is closed: {product}",
        "{agency} has closed its case on {product} (sample {sample}).\n\n{outcome}\n\n"
        "This letter concerns that sample alone.",
        (*_OF_A_CASE, "outcome"),
        ("outcome",),
    ),
}


def wording_of(kind: str) -> Wording:
    own = LetterWording.objects.filter(kind=kind).first()
    return STANDARD[kind]._replace(subject=own.subject, body=own.body) if own else STANDARD[kind]


def fill(text: str, values: Mapping[str, object]) -> str:
    """In one pass, so that braces in a value stay text. A paragraph that comes out empty is dropped."""
    parts = re.split(r"\n\s*\n", text.replace("\r\n", "\n"))
    filled = (_PLACEHOLDER.sub(lambda match: str(values[match[1]]), part).strip() for part in parts)
    return "\n\n".join(filter(None, filled))


def check_wording(kind: str, subject: str, body: str) -> Wording:
    standard, errors = STANDARD[kind], {}
    for field, text in (("subject", subject), ("body", body)):
        if unknown := [name for name in _PLACEHOLDER.findall(text) if name not in standard.placeholders]:
            errors[field] = f"This letter has no placeholder {{{unknown[0]}}}."
        elif re.search("[{}]", _PLACEHOLDER.sub("", text)):
            errors[field] = "A brace has no partner."
    if missing := [name for name in standard.required if f"{{{name}}}" not in body]:
        errors.setdefault("body", f"This letter must hold {{{missing[0]}}}.")
    if errors:
        raise ValidationError(errors)
    return standard._replace(subject=subject, body=body)


@action
def change_wording(actor: User, kind: str, *, subject: str, body: str) -> None:
    actor.require_role(Role.ADMINISTRATOR, Role.SUPERVISOR)
    check_wording(kind, subject, body)
    old = wording_of(kind)
    row = LetterWording.objects.filter(kind=kind).first() or LetterWording(kind=kind)
    row.subject, row.body = subject, body
    details = {"old": [old.subject, old.body], "new": [subject, body]}
    record(actor, "wording.changed", saved(row), f"Changed the {str(row).lower()}.", details)
