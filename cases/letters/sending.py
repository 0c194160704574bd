"""Keeps a letter, and mails it."""

from datetime import datetime

from django.conf import settings

from accounts.models import User
from cases.letters.contents import Contents
from cases.models import Case, Letter
from records.audit import record
from records.files import store_file
from records.models import Message
from records.outbox import queue_message


def keep_letter(actor: User | None, contents: Contents) -> Letter:
    name = f"{contents.kind}-{contents.reference.removeprefix('Case ')}-{contents.dated}.pdf"
    letter = Letter.objects.create(
        kind=contents.kind,
        company=contents.company,
        subject=contents.subject,
        body=contents.body,
        dated=contents.dated,
        file=store_file(actor, contents.render(), name),
        **contents.about,
    )
    record(actor, "letter.written", letter, f"Wrote the letter “{letter}”.", {"sha256": letter.file.sha256})
    return letter


def mail_letter(
    letter: Letter,
    recipient: str,
    *,
    key: str = "",
    topic: str = "",
    invitation: str = "",
    expires_at: datetime | None = None,
) -> Message:
    """An invitation goes into the mail alone, since staff and courts read the letter."""
    opening = f"To open your account in the portal, follow this link. It works once.\n{invitation}\n\n" * bool(
        invitation
    )
    return queue_message(
        recipient,
        letter.subject,
        f"{letter.body}\n\n{opening}The letter is attached.\n",
        key=key and f"{key} {recipient}",
        topic=topic,
        docket=letter.docket,
        secret=invitation,
        attachment=letter.file,
        expires_at=expires_at,
    )


def send_letter(
    actor: User | None, contents: Contents, *, key: str = "", topic: str = "", expires_at: datetime | None = None
) -> Letter:
    letter = keep_letter(actor, contents)
    for recipient in contents.recipients:
        mail_letter(letter, recipient, key=key, topic=topic, expires_at=expires_at)
    return letter


def tell_staff(people: list[User], case: Case, subject: str, path: str, *, key: str = "", topic: str = "") -> None:
    """Says only that something happened, and where to read it."""
    for person in dict.fromkeys(people):
        if person.is_active:
            body = f"{subject}.\n\nCase {case}, {case.sample.product}:\n{settings.SITE_URL}{path}\n"
            queue_message(
                person.email,
                f"{case}: {subject}",
                body,
                key=key and f"{key} {person.email}",
                topic=topic,
                docket=case.docket,
            )
