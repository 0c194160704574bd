from django.db import models
from django.utils import timezone

from records.models.files import StoredFile


class Message(models.Model):
    """One mail to one recipient, written in the transaction that called for it and sent later."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting to be sent"
        SENDING = "sending", "Being sent"
        SENT = "sent", "Sent"
        FAILED = "failed", "Could not be delivered"
        WITHDRAWN = "withdrawn", "No longer needed"
        NOT_SENT = "not-sent", "Not sent: no mail server"

    key = models.CharField(max_length=400, unique=True, help_text="Keeps a message from being queued twice.")
    topic = models.CharField(max_length=100, blank=True, db_index=True)
    docket = models.BigIntegerField(null=True, db_index=True)
    recipient = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    secret = models.TextField(blank=True, help_text="The part of the body that only the recipient may read.")
    attachment = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    state = models.CharField(max_length=10, choices=State)
    queued_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, help_text="Past this, the message would no longer be true.")
    next_attempt_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    last_error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "next_attempt_at"], name="message_due")]

    def __str__(self) -> str:
        return self.subject

    @property
    def body_without_secret(self) -> str:
        return self.body.replace(self.secret, "[for the recipient only]") if self.secret else self.body
