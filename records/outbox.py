"""Puts mail into the outbox, and takes back what is no longer needed."""

from datetime import datetime
from uuid import uuid4

from django.conf import settings
from django.db import transaction

from records.models import Message, StoredFile
from records.tasks import deliver_outbox


def queue_message(
    recipient: str,
    subject: str,
    body: str,
    *,
    key: str = "",
    topic: str = "",
    docket: int | None = None,
    secret: str = "",
    attachment: StoredFile | None = None,
    expires_at: datetime | None = None,
) -> Message:
    """Queues a message. If one with this `key` exists, returns that one and queues nothing."""
    message, created = Message.objects.get_or_create(
        key=key or str(uuid4()),
        defaults={
            "recipient": recipient,
            # A line break in a subject would begin a new header.
            "subject": " ".join(subject.split()),
            "body": body,
            "topic": topic,
            "docket": docket,
            "secret": secret,
            "attachment": attachment,
            "expires_at": expires_at,
            "state": Message.State.QUEUED if settings.HAS_MAIL_SERVER else Message.State.NOT_SENT,
        },
    )
    if created and settings.HAS_MAIL_SERVER:
        # Only a nudge. If the broker is down, the next scheduled delivery finds the message.
        transaction.on_commit(_wake_a_worker, robust=True)
    return message


def withdraw_messages(topic: str) -> None:
    """Drops a topic's waiting messages. Call it in the action that makes them untrue."""
    waiting = Message.objects.filter(topic=topic, state__in=[Message.State.QUEUED, Message.State.SENDING])
    waiting.update(state=Message.State.WITHDRAWN)


def _wake_a_worker() -> None:
    deliver_outbox.apply_async(retry=False)
