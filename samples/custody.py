"""A sample is always with one person or in one secure place. Each action takes many, and moves all or none."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.models import Agency, User
from accounts.roles import CASE_STAFF, Role
from records.audit import record
from records.checks import require_text, saved
from records.transactions import action
from samples.chain import as_corrected
from samples.holds import standing_holds
from samples.models import CustodyEntry, Sample, Seal, StoragePlace

Kind = CustodyEntry.Kind
# A form gives times to the minute.
_CLOCK_SLACK = timedelta(minutes=1)


class Receipt(NamedTuple):
    """What the receiver finds."""

    seal_number: str
    seal: str
    condition: str


def take_into_custody(actor: User, sample: Sample, seal_number: str, note: str, day: date | None = None) -> None:
    """The first entry. An earlier `day` has no known time, and counts from its start."""
    agency = Agency.current()
    start = datetime.combine(day or agency.today, time(), agency.zone)
    sample.moved_at = start
    seal = Seal.INTACT if seal_number else Seal.NONE
    at = start if day else None
    _enter(actor, sample, Kind.ACQUIRED, at, seal_number=seal_number, seal=seal, note=note)


@action
def release_samples(
    actor: User,
    samples: Sequence[Sample],
    receiver: User,
    *,
    seal_numbers: Mapping[int, str] | None = None,
    note: str = "",
    happened_at: datetime | None = None,
) -> None:
    """`seal_numbers` are new seals, by sample id."""
    if receiver == actor or not receiver.has_role(*CASE_STAFF):
        raise ValidationError({"receiver": "Choose another inspector, chemist or supervisor."})
    for sample in _held(actor, samples):
        sample.receiver = receiver
        seal_number = (seal_numbers or {}).get(sample.pk) or sample.seal_number
        _enter(actor, sample, Kind.RELEASED, happened_at, counterpart=receiver, seal_number=seal_number, note=note)


@action
def recall_samples(actor: User, samples: Sequence[Sample], *, reason: str) -> None:
    """Either side may call off a hand-over that has not been accepted."""
    require_text("reason", reason)
    for sample in _fresh(actor, samples):
        if sample.receiver is None or actor not in (sample.holder, sample.receiver):
            raise ValidationError(f"{sample} is not in transit from or to you. {sample.whereabouts}.")
        sample.receiver = None
        _enter(actor, sample, Kind.RECALLED, None, note=reason)


@action
def accept_samples(actor: User, receipts: Mapping[Sample, Receipt], *, happened_at: datetime | None = None) -> None:
    for sample in _fresh(actor, list(receipts)):
        if sample.receiver != actor:
            raise ValidationError(f"{sample} was not released to you. {sample.whereabouts}.")
        seal_number, seal, condition = receipts[sample]
        if seal != Seal.NONE:
            require_text("seal_number", seal_number)
        require_text("condition", condition)
        giver, sample.holder, sample.receiver = sample.holder, actor, None
        facts = {"counterpart": giver, "seal_number": seal_number, "seal": seal, "note": condition}
        _enter(actor, sample, Kind.ACCEPTED, happened_at, **facts)
        # Someone on the case chose this person, which taking a sample off a shelf does not show.
        if giver and sample.is_entrusted_to(giver):
            sample.root.staff.add(actor)


@action
def store_samples(
    actor: User, samples: Sequence[Sample], place: StoragePlace, *, note: str = "", happened_at: datetime | None = None
) -> None:
    if place.retired:
        raise ValidationError({"place": f"{place} is no longer in use."})
    for sample in _held(actor, samples):
        sample.holder, sample.place = None, place
        _enter(actor, sample, Kind.STORED, happened_at, place=place, note=note)


@action
def retrieve_samples(
    actor: User, samples: Sequence[Sample], *, note: str = "", happened_at: datetime | None = None
) -> None:
    for sample in _fresh(actor, samples):
        if sample.place is None:
            raise ValidationError(f"{sample} is not in storage. {sample.whereabouts}.")
        place, sample.place, sample.holder = sample.place, None, actor
        _enter(actor, sample, Kind.RETRIEVED, happened_at, place=place, note=note)


@action
def dispose_of_samples(
    actor: User, samples: Sequence[Sample], *, reason: str, happened_at: datetime | None = None
) -> None:
    require_text("reason", reason)
    for sample in _held(actor, samples):
        if hold := standing_holds(sample).first():
            raise ValidationError(f"{sample} is under a hold, and must be kept: {hold}")
        sample.holder = None
        _enter(actor, sample, Kind.DISPOSED, happened_at, note=reason)


@action
def correct_entry(
    actor: User, entry: CustodyEntry, *, reason: str, seal_number: str, seal: str, happened_at: datetime
) -> None:
    """Adds an entry with the right seal and time. The wrong one stays."""
    if entry.by != actor:
        actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    if happened_at > entry.entered_at + _CLOCK_SLACK:
        raise ValidationError({"happened_at": "This is later than the entry was made."})
    original = entry.corrects or entry
    _require_in_order(original, happened_at)
    facts = {"seal_number": seal_number, "seal": seal, "happened_at": happened_at}
    saved(CustodyEntry(sample=entry.sample, kind=Kind.CORRECTION, by=actor, corrects=original, note=reason, **facts))
    if entry.sample.custody.filter(corrects=None).exclude(seal_number="").last() == original:
        Sample.objects.filter(pk=entry.sample_id).update(seal_number=seal_number)
    if entry.sample.custody.filter(corrects=None).last() == original:
        Sample.objects.filter(pk=entry.sample_id).update(moved_at=happened_at)
    changes = {name: {"old": getattr(entry, name), "new": value} for name, value in facts.items()}
    summary = f"Corrected a custody entry of {entry.sample}."
    record(actor, "custody.corrected", entry.sample, summary, {"changes": changes, "reason": reason})


def _require_in_order(entry: CustodyEntry, happened_at: datetime) -> None:
    if happened_at.astimezone(Agency.current().zone).date() < entry.sample.purchased_on:
        raise ValidationError({"happened_at": f"This is before the purchase, {entry.sample.purchased_on}."})
    for other in as_corrected(entry.sample.custody.order_by("pk")):
        is_too_early = other.pk < entry.pk and happened_at < other.happened_at - _CLOCK_SLACK
        if is_too_early or (other.pk > entry.pk and happened_at > other.happened_at + _CLOCK_SLACK):
            side, when = "before" if is_too_early else "after", timezone.localtime(other.happened_at)
            cause = (
                f"This is {side} the entry “{other}”, {when:%Y-%m-%d %H:%M}. If that is wrong too, correct it first."
            )
            raise ValidationError({"happened_at": cause})


def _fresh(actor: User, samples: Sequence[Sample]) -> Sequence[Sample]:
    actor.require_role(*CASE_STAFF)
    if not samples:
        raise ValidationError("Choose at least one sample.")
    for sample in samples:
        sample.refresh_from_db()
    return list(dict.fromkeys(samples))


def _held(actor: User, samples: Sequence[Sample]) -> Sequence[Sample]:
    samples = _fresh(actor, samples)
    for sample in samples:
        if sample.holder != actor or sample.receiver:
            raise ValidationError(f"You do not hold {sample}. {sample.whereabouts}.")
    return samples


def _enter(actor: User, sample: Sample, kind: str, happened_at: datetime | None, **facts: Any) -> None:
    now = timezone.now()
    if happened_at and happened_at > now + _CLOCK_SLACK:
        raise ValidationError({"happened_at": "This is in the future."})
    if happened_at and happened_at < sample.moved_at - _CLOCK_SLACK:
        last = timezone.localtime(sample.moved_at)
        raise ValidationError({"happened_at": f"This is before the last entry for {sample}, {last:%Y-%m-%d %H:%M}."})
    entry = saved(CustodyEntry(sample=sample, kind=kind, by=actor, happened_at=happened_at or now, **facts))
    sample.moved_at = entry.happened_at
    sample.seal_number = facts.get("seal_number", sample.seal_number)
    sample.save()
    record(actor, f"custody.{kind}", sample, f"{sample}: {entry}.", facts | {"happened_at": entry.happened_at})
