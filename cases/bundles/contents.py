"""What goes into a bundle, and what a public one withholds."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from django.db.models import Q

from accounts.models import Agency
from assays.models import Assay, MethodApproval
from assays.report import laboratory_report
from calculations.models import Determination
from calculations.reports import public_summary, report_of
from cases.models import Answer, Case, Letter, Remark
from formulations.models import Submission
from formulations.submissions import add_ingredients
from records.models import AuditEvent, StoredFile
from records.pdf.document import Document
from samples.chain import custody_report
from samples.models import Sample, SampleFile


class Item(NamedTuple):
    """`description` is safe to publish. The path of a claimed item is not."""

    path: str
    description: str
    content: StoredFile | Callable[[], StoredFile | bytes]
    is_claimed: bool = False
    # Stands in for a claimed item, so only a public bundle has it.
    is_extract: bool = False


def items_of(case: Case) -> Iterator[Item]:
    sample = case.sample
    family = Sample.objects.family_of(sample)
    yield Item("custody/chain-of-custody.pdf", "Chain of custody", partial(custody_report, sample))
    for each in SampleFile.objects.filter(sample__in=family).select_related("file"):
        yield _stored("custody", each.get_kind_display(), each.file)
    yield Item("laboratory/report.pdf", "Laboratory report", partial(laboratory_report, sample))
    assays = Assay.objects.filter(sample__in=family)
    for file in StoredFile.objects.filter(pk__in=assays.values("raw_file")):
        yield _stored("laboratory/raw", "Raw file of an assay", file)
    for approval in MethodApproval.objects.filter(test_method__in=assays.values("test_method")):
        yield _stored("laboratory/approvals", str(approval), approval.file)
    for determination in sample.determinations.all():
        yield from _determination(determination)
    for submission in sample.submissions.all():
        yield from _submission(submission)
    yield from _correspondence(case)
    letters = Letter.objects.filter(Q(case=case) | Q(notice__in=case.violations.values("notice")))
    for letter in letters.select_related("file"):
        yield _stored("letters", f"{letter.get_kind_display()} of {letter.dated}", letter.file)
    if case.violations.exists():
        yield Item("enforcement/violations.txt", "Violations and their outcomes", partial(_enforcement, case))
    for note in case.notes.all():
        text = f"{note.author}, {note.at.isoformat()}\n\n{note.text}\n"
        yield Item(f"notes/{note.pk}.txt", f"Note {note.pk}", text.encode, note.is_confidential)
    for document in case.documents.all():
        title = f"Document {document.pk}" if document.is_confidential else f"Document: {document}"
        yield _stored("documents", title, document.file, document.is_confidential)
    yield Item("audit/events.jsonl", "The case's audit events, each with its hash", partial(_events, case))


def _stored(folder: str, description: str, file: StoredFile, is_claimed: bool = False) -> Item:
    name = re.sub(r"[^A-Za-z0-9._-]+", "_", file.name)[-100:]
    return Item(f"{folder}/{file.pk}-{name}", description, file, is_claimed)


def _determination(determination: Determination) -> Iterator[Item]:
    folder, title = (
        f"determinations/{determination.pk}-{determination.stage}",
        f"{determination.get_stage_display()} {determination.pk}",
    )
    is_claimed = determination.is_confidential
    entries = [each["entry"] for each in determination.record["calculations"]]
    yield Item(f"{folder}/report.pdf", title, partial(report_of, determination), is_claimed)
    yield Item(
        f"{folder}/record.json",
        f"{title}: inputs, rulebook rows and steps",
        determination.record_text.encode,
        is_claimed,
    )
    yield Item(
        f"{folder}/entries.json",
        f"{title}: inputs for the calculator",
        json.dumps(entries, indent=2).encode,
        is_claimed,
    )
    if is_claimed:
        yield Item(
            f"{folder}/summary.pdf",
            f"{title}: emission figures",
            partial(public_summary, determination),
            is_extract=True,
        )


def _submission(submission: Submission) -> Iterator[Item]:
    folder, title = f"formulations/version-{submission.version}", f"Formulation, version {submission.version}"
    is_claimed = submission.is_confidential
    yield Item(f"{folder}/copy-of-record.pdf", f"{title}: copy of record", submission.copy_of_record, is_claimed)
    yield Item(f"{folder}/record.json", f"{title}: the certified record", submission.content_text.encode, is_claimed)
    for each in submission.files.select_related("file"):
        yield _stored(folder, f"{title}: a file sent with it", each.file, is_claimed)
    if submission.claim == Submission.Claim.MARKED:
        yield Item(
            f"{folder}/unclaimed.pdf",
            f"{title}: unclaimed ingredients",
            partial(_unclaimed, submission),
            is_extract=True,
        )


def _unclaimed(submission: Submission) -> bytes:
    document = Document("Formulation: unclaimed ingredients", Agency.current().letterhead, submission.sample.number)
    add_ingredients(document, [each for each in submission.formulation.ingredients if not each.confidential])
    return document.paragraph("The ingredients claimed as confidential are withheld.").render()


def _correspondence(case: Case) -> Iterator[Item]:
    for answer in Answer.objects.filter(request__case=case, submission=None):
        folder, title = f"answers/{answer.pk}", f"{answer} to the request for {answer.request.asks_for}"
        yield Item(f"{folder}/answer.txt", title, answer.text.encode, answer.is_confidential)
        for each in answer.files.select_related("file"):
            yield _stored(folder, f"{title}: a file sent with it", each.file, answer.is_confidential)
    for remark in Remark.objects.filter(request__case=case):
        text = f"{remark.author}, {remark.at.isoformat()}\n\n{remark.text}\n"
        yield Item(f"messages/{remark.pk}.txt", f"Portal message {remark.pk}", text.encode, is_claimed=True)


def _enforcement(case: Case) -> bytes:
    lines = []
    for violation in case.violations.select_related("notice"):
        lines += [f"{violation.get_kind_display()} ({violation.state}): {violation.description}"]
        if violation.excess_tons is not None:
            lines += [f"  Excess emissions: {violation.excess_tons:,} tons"]
        if notice := violation.notice:
            lines += [f"  Notice {notice}: {notice.stage}", *(f"  {each}" for each in notice.conferences.all())]
            if outcome := getattr(notice, "outcome", None):
                lines += [f"  {outcome}: ${outcome.amount:,.2f}, of which ${outcome.paid:,.2f} is paid"]
    return "\n".join([*lines, ""]).encode()


def _events(case: Case) -> bytes:
    """The SHA-256 of a line's `text` is its `hash`."""
    events = AuditEvent.objects.filter(docket=case.docket)
    return "".join(
        json.dumps({"text": each.hashed_text, "hash": each.hash}) + "\n" for each in events.iterator()
    ).encode()
