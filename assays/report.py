"""The laboratory report."""

from collections.abc import Iterator
from typing import Any

from accounts.models import Agency
from assays.analysis import assays_of
from assays.models import Assay
from records.pdf.document import Document
from samples.chain import custody_concerns, sample_facts
from samples.models import Sample


def assay_facts(assay: Assay) -> list[tuple[str, object]]:
    decision = getattr(assay, "verification", None)
    facts = [
        ("Purpose", assay.get_purpose_display()),
        ("Test method", assay.test_method),
        ("Instrument", assay.instrument),
        ("Analyst and date", f"{assay.analyst}, {assay.performed_on}"),
        ("Batch", assay.batch),
        ("Failed checks", "; ".join(map(str, assay.failed_checks))),
        ("Corrects", assay.corrects_id and f"Assay {assay.corrects_id}"),
        ("Note", assay.note),
        ("Second person", decision and f"{decision}{': ' if decision.reason else ''}{decision.reason}"),
        ("Raw file", assay.raw_file and f"{assay.raw_file} (SHA-256 {assay.raw_file.sha256})"),
    ]
    return [(label, value) for label, value in facts if value]


def reading_lines(readings: Any, label: str = "") -> Iterator[str]:
    """Raw readings, one line for each row of a bench sheet."""
    if isinstance(readings, list) and not any(isinstance(each, dict) for each in readings):
        yield f"{label.strip()}: {', '.join(map(str, readings))}"
    elif isinstance(readings, list):
        for number, row in enumerate(readings, 1):
            yield from reading_lines(row, f"{label} {number}")
    else:
        plain = {key: value for key, value in readings.items() if not isinstance(value, dict | list)}
        if plain:
            cells = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in plain.items())
            yield f"{label.strip()}: {cells}".removeprefix(": ")
        for key in sorted(readings.keys() - plain.keys()):
            yield from reading_lines(readings[key], f"{label} {key.replace('_', ' ')}")


def laboratory_report(sample: Sample) -> bytes:
    document = Document("Laboratory report", Agency.current().letterhead, sample.root.number)
    document.facts(sample_facts(sample.root))
    for concern in custody_concerns(sample):
        document.notice("Custody concern", concern)
    assays = assays_of(sample).in_full()
    if not assays:
        document.paragraph("No result has been entered.")
    for assay in assays:
        document.heading(f"Assay {assay.pk}: {assay} ({assay.status.lower()})")
        findings = [result.finding for result in assay.results.all()]
        rows = [[each.analyte, each.shown, each.replicates_shown] for each in findings]
        document.table(["Analyte", "Result", "Replicates"], rows, figures=[1])
        document.facts([*assay_facts(assay), ("Readings", "\n".join(reading_lines(assay.readings)))])
    return document.render()
