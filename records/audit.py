"""Writes the audit trail and checks its chain."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.db.models import Model
from django.utils import timezone

from records.canonical import canonical_json, sha256_of
from records.models import AuditEvent
from records.models.audit import hashed_text
from records.transactions import take_writer_lock

# What the first event is chained to.
ORIGIN = (0, "0" * 64)


class Deed(NamedTuple):
    action: str
    subject: Model
    summary: str
    details: Mapping[str, object] | None = None


def record(
    actor: AbstractBaseUser | None,
    action: str,
    subject: Model,
    summary: str,
    details: Mapping[str, object] | None = None,
) -> AuditEvent:
    """Adds an event. `actor` is None when Airdocket acts by itself.

    A subject with a `docket` attribute puts the event on that case's timeline. Everyone who sees the
    case sees its events, so neither summary nor details may hold anything claimed as confidential.
    """
    return record_all(actor, [Deed(action, subject, summary, details)])[0]


def record_all(actor: AbstractBaseUser | None, deeds: Iterable[Deed]) -> list[AuditEvent]:
    """As `record` for each, with no query for each."""
    with transaction.atomic(savepoint=False):
        take_writer_lock()
        last_sequence, last_hash = chain_head()
        events = []
        for sequence, deed in enumerate(deeds, last_sequence + 1):
            event = AuditEvent(
                sequence=sequence,
                at=timezone.now(),
                actor_id=actor.pk if actor else None,
                actor_name=str(actor) if actor else "Airdocket",
                action=deed.action,
                subject_type=deed.subject._meta.label_lower,
                subject_id=deed.subject.pk,
                docket=getattr(deed.subject, "docket", None),
                summary=deed.summary,
                details_text=canonical_json(deed.details or {}),
                previous_hash=last_hash,
            )
            event.hash = last_hash = sha256_of(event.hashed_text)
            events.append(event)
        return AuditEvent.objects.bulk_create(events)


def apply_changes(subject: Model, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Validates and saves new field values. Returns the old and new value of each that differed."""
    subject.refresh_from_db()
    changes = {
        field: {"old": getattr(subject, field), "new": value}
        for field, value in values.items()
        if getattr(subject, field) != value
    }
    for field, change in changes.items():
        setattr(subject, field, change["new"])
    # A relation that was left alone may be one that starts empty.
    subject.full_clean(
        exclude=[each.name for each in subject._meta.fields if each.is_relation and each.name not in changes]
    )
    subject.save(update_fields=changes)
    return changes


def last_event_about(subject: Model) -> AuditEvent | None:
    return AuditEvent.objects.about(subject).last()


def chain_head() -> tuple[int, str]:
    """The last event's sequence number and hash."""
    return AuditEvent.objects.values_list("sequence", "hash").last() or ORIGIN


def chain_faults() -> Iterator[str]:
    """Describes each place where an event was changed, removed or moved."""
    last_sequence, last_hash = ORIGIN
    for event in AuditEvent.objects.values().iterator():
        sequence = event["sequence"]
        if sequence != last_sequence + 1:
            yield f"Audit events are missing between {last_sequence} and {sequence}."
        elif event["previous_hash"] != last_hash:
            yield f"Audit event {sequence} does not follow the event before it."
        if event["hash"] != sha256_of(hashed_text(event)):
            yield f"Audit event {sequence} was changed."
        last_sequence, last_hash = sequence, event["hash"]
