import json
from collections.abc import Mapping
from datetime import UTC
from typing import Any, Self

from django.conf import settings
from django.db import models

from records.canonical import canonical_json
from records.constraints import AppendOnly


class AuditEventQuerySet(models.QuerySet["AuditEvent"]):
    def about(self, subject: models.Model) -> Self:
        return self.filter(subject_type=subject._meta.label_lower, subject_id=subject.pk)


class AuditEvent(models.Model):
    """One thing that happened. Each event's hash covers the hash of the event before it."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.TextField()
    action = models.CharField(max_length=60)
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    docket = models.BigIntegerField(null=True, db_index=True, help_text="Gathers the events of one case.")
    summary = models.TextField()
    # Text, because a JSON column does not come back byte for byte.
    details_text = models.TextField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    objects = AuditEventQuerySet.as_manager()

    class Meta:
        ordering = ["sequence"]
        indexes = [
            models.Index(fields=["subject_type", "subject_id"], name="audit_event_subject"),
            models.Index(fields=["action", "sequence"], name="audit_event_action"),
        ]
        constraints = [AppendOnly(name="audit_event_frozen")]

    def __str__(self) -> str:
        return self.summary

    @property
    def details(self) -> dict[str, Any]:
        return dict(json.loads(self.details_text))

    @property
    def hashed_text(self) -> str:
        return hashed_text(vars(self))


def hashed_text(columns: Mapping[str, Any]) -> str:
    """Every column of an event but its hash. This format is fixed: stored chains depend on it."""
    return canonical_json(
        {
            "sequence": columns["sequence"],
            "at": columns["at"].astimezone(UTC).isoformat(timespec="microseconds"),
            "actor": [columns["actor_id"], columns["actor_name"]],
            "action": columns["action"],
            "subject": [columns["subject_type"], columns["subject_id"]],
            "docket": columns["docket"],
            "summary": columns["summary"],
            "details": columns["details_text"],
            "previous_hash": columns["previous_hash"],
        }
    )
