"""Hands the outbox to the mail server, one message at a time."""

import smtplib
from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone

from records.audit import record
from records.canonical import sha256_of
from records.models import Message
from records.transactions import action

# A worker that has not reported back by then is taken for dead, and its message is sent again.
LEASE = timedelta(minutes=5)
# The waits double from one minute, so the last attempt comes after about 34 hours.
FIRST_WAIT = timedelta(minutes=1)
MAX_ATTEMPTS = 12


def deliver_due_messages() -> None:
    while message := _claim_next():
        try:
            _as_mail(message).send()
        # SMTP errors are OSErrors. An address that cannot be encoded gives a ValueError.
        except (OSError, ValueError) as error:
            _note_failure(message, error)
        else:
            _note_sent(message)


@action
def _claim_next() -> Message | None:
    now = timezone.now()
    due = Message.objects.filter(state__in=[Message.State.QUEUED, Message.State.SENDING], next_attempt_at__lte=now)
    due.filter(expires_at__lte=now).update(state=Message.State.WITHDRAWN)
    message = due.order_by("next_attempt_at").first()
    if message:
        message.state = Message.State.SENDING
        message.attempts += 1
        message.next_attempt_at = now + LEASE
        message.save()
    return message


def _as_mail(message: Message) -> EmailMessage:
    # The same Message-ID on each attempt lets a mail program hide a second copy.
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    identifier = sha256_of(f"{message.key} {message.queued_at.timestamp()}")[:32]
    mail = EmailMessage(
        message.subject, message.body, to=[message.recipient], headers={"Message-ID": f"<{identifier}@{domain}>"}
    )
    if message.attachment:
        mail.attach(message.attachment.name, message.attachment.read())
    return mail


@action
def _note_sent(message: Message) -> None:
    message.state = Message.State.SENT
    message.sent_at = timezone.now()
    message.last_error = ""
    message.save()
    record(None, "message.sent", message, f"Sent “{message.subject}” to {message.recipient}.")


@action
def _note_failure(message: Message, error: Exception) -> None:
    message.refresh_from_db()
    if message.state != Message.State.SENDING:
        return
    message.last_error = _describe(error)
    if _is_permanent(error) or message.attempts >= MAX_ATTEMPTS:
        message.state = Message.State.FAILED
        summary = f"Could not deliver “{message.subject}” to {message.recipient}."
        record(None, "message.failed", message, summary, {"error": message.last_error})
    else:
        message.state = Message.State.QUEUED
        message.next_attempt_at = timezone.now() + FIRST_WAIT * 2 ** (message.attempts - 1)
    message.save()


def _is_permanent(error: Exception) -> bool:
    match error:
        case smtplib.SMTPRecipientsRefused():
            return all(code >= 500 for code, _ in error.recipients.values())
        case smtplib.SMTPDataError():
            return error.smtp_code >= 500
    return isinstance(error, ValueError)


def _describe(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reason = next(iter(error.recipients.values()))
        return f"The mail server refused the address: {code} {reason.decode(errors='replace')}"
    return f"{type(error).__name__}: {error}"
