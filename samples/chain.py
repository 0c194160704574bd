"""The chain of custody as a whole: its weak points, and its report."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import pairwise

from django.db.models import QuerySet

from accounts.models import Agency
from records.pdf.document import Document
from samples.models import CustodyEntry, Sample, Seal

# Longer than a weekend between release and acceptance is a gap.
LONGEST_TRANSIT = timedelta(days=3)


def entries_of(sample: Sample) -> QuerySet[CustodyEntry]:
    """Those of the purchased sample and of all its children."""
    entries = CustodyEntry.objects.filter(sample__in=Sample.objects.family_of(sample))
    return entries.select_related("sample", "by", "counterpart", "place").order_by("sample", "pk")


def as_corrected(entries: Iterable[CustodyEntry]) -> list[CustodyEntry]:
    """Each entry with the seal and time of its last correction, in memory only. A sample's come oldest first."""
    standing = {entry.pk: entry for entry in entries}
    for correction in [entry for entry in standing.values() if entry.corrects_id]:
        corrected = standing[correction.corrects_id or 0]
        for name in ("seal_number", "seal", "happened_at"):
            setattr(corrected, name, getattr(correction, name))
        del standing[correction.pk]
    return list(standing.values())


def custody_concerns(sample: Sample) -> list[str]:
    """Each broken seal and each gap, after corrections."""
    entries = as_corrected(entries_of(sample))
    # The first entry has none before it, so it is paired with itself.
    return [concern for pair in pairwise([*entries[:1], *entries]) for concern in _concerns(*pair)]


def _concerns(before: CustodyEntry, entry: CustodyEntry) -> Iterator[str]:
    arrival, transit = f"{entry.sample} reached {entry.by}", entry.happened_at - before.happened_at
    if entry.kind != CustodyEntry.Kind.ACCEPTED:
        if entry.seal == Seal.BROKEN:
            yield f"{entry.by} recorded a broken seal on {entry.sample}."
        if entry.kind == CustodyEntry.Kind.RECALLED and transit > LONGEST_TRANSIT:
            yield f"A hand-over of {entry.sample} was called off after {transit.days} days, which is a gap in custody."
        return
    if entry.seal == Seal.BROKEN:
        yield f"{arrival} with a broken seal."
    if before.seal_number and entry.seal_number.casefold() != before.seal_number.casefold():
        found = f"seal {entry.seal_number}" if entry.seal_number else "no seal"
        yield f"{arrival} with {found}, but was released with seal {before.seal_number}."
    if transit > LONGEST_TRANSIT:
        yield f"{arrival} {transit.days} days after its release, which is a gap in custody."


def sample_facts(sample: Sample) -> list[tuple[str, object]]:
    """How every report identifies a sample."""
    product = sample.product
    return [
        ("Sample", sample.number),
        ("Product", f"{product} (UPC {product.upc})" if product.upc else product),
        ("Responsible party", product.company),
        ("Category and form", f"{product.category}; {product.get_form_display().lower()}"),
        ("Bought", f"{sample.purchased_on} at {sample.store}"),
        ("Date of manufacture", sample.made_on or "Not date coded"),
    ]


def custody_report(sample: Sample) -> bytes:
    agency = Agency.current()

    def when(moment: datetime) -> str:
        return f"{moment.astimezone(agency.zone):%Y-%m-%d %H:%M}"

    document = Document("Chain of custody", agency.letterhead, sample.root.number, landscape=True)
    document.facts(sample_facts(sample.root))
    for concern in custody_concerns(sample):
        document.notice("Custody concern", concern)
    entries = list(entries_of(sample))
    for each in dict.fromkeys(entry.sample for entry in entries):
        own = {entry.pk: (number, entry) for number, entry in enumerate((e for e in entries if e.sample == each), 1)}
        document.heading(f"{each}: {each.get_kind_display().lower()}")
        document.table(
            ["No.", "Happened", "Entry", "Seal", "Condition or note", "Entered"],
            [
                [
                    number,
                    when(entry.happened_at),
                    f"{entry}, of no. {own[entry.corrects_id][0]}" if entry.corrects_id else entry,
                    entry.seal_text,
                    entry.note,
                    when(entry.entered_at),
                ]
                for number, entry in own.values()
            ],
        )
        document.paragraph(f"Now: {each.whereabouts}. Times are in the {agency.time_zone} zone.")
    return document.render()
