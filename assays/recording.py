"""Results are entered, corrected and verified."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import User
from accounts.roles import LABORATORY, Role
from assays.admissibility import require_admissible
from assays.findings import Finding
from assays.models import Assay, Batch, Instrument, Result, Verification
from assays.sheets import SHEETS
from methods.refusal import Refusal
from methods.rules import Rulebook
from methods.working import Working
from records.audit import Deed, record, record_all
from records.canonical import canonical_json, sha256_of
from records.checks import require_text, saved, validated
from records.models import StoredFile
from records.transactions import action
from rulebook.models import TestMethod
from rulebook.snapshot import current_rulebook
from samples.models import Sample


@dataclass(frozen=True)
class Run:
    """How and when a test was done."""

    test_method: TestMethod
    instrument: Instrument
    performed_on: date
    batch: Batch | None = None
    raw_file: StoredFile | None = None
    purpose: str = Assay.Purpose.TEST
    note: str = ""


class FilledSheet(NamedTuple):
    sample: Sample
    kind: str
    readings: object


def work_sheet(kind: str, readings: object, rulebook: Rulebook | None = None) -> tuple[list[Finding], Working]:
    """What readings give, without saving them."""
    if kind not in SHEETS:
        raise ValidationError({"kind": f"Choose from {', '.join(SHEETS)}."})
    working = Working(rulebook or current_rulebook(), None)
    return SHEETS[kind].read(readings).findings(working), working


def record_assay(actor: User, sample: Sample, kind: str, readings: object, run: Run) -> Assay:
    return record_assays(actor, [FilledSheet(sample, kind, readings)], run)[0]


@action
def correct_assay(actor: User, assay: Assay, readings: object, run: Run) -> Assay:
    """The old figures stay, and count until the correction is verified. The run's note is the reason."""
    require_text("note", run.note)
    if assay.corrections.exclude(verification__accepted=False).exists():
        raise ValidationError("This assay was corrected already. Correct the correction instead.")
    return record_assays(actor, [FilledSheet(assay.sample, assay.kind, readings)], run, corrects=assay)[0]


@action
def record_assays(
    actor: User, sheets: Sequence[FilledSheet], run: Run, *, corrects: Assay | None = None
) -> list[Assay]:
    """One run's assays, with no query for each."""
    actor.require_role(Role.CHEMIST)
    rulebook, assays, results = current_rulebook(), [], []
    for sample, kind, readings in sheets:
        try:
            findings, _ = work_sheet(kind, readings, rulebook)
        except Refusal as refusal:
            raise refusal if len(sheets) == 1 else Refusal("", f"{sample}: {refusal.cause}") from None
        text = canonical_json(SHEETS[kind].read(readings).model_dump(exclude_defaults=True))
        assay = Assay(sample=sample, kind=kind, analyst=actor, readings_text=text, corrects=corrects, **vars(run))
        assays.append(assay)
        results.append([Result.of(assay, finding) for finding in findings])
    require_admissible(actor, assays)
    Assay.objects.bulk_create(map(validated, assays))
    Result.objects.bulk_create(chain.from_iterable(results))
    # A new result puts the sample back on the laboratory's lists until it has been determined again.
    Sample.objects.filter(pk__in={each.docket for each in assays}).update(in_testing=True)
    record_all(actor, map(_entering, assays, results))
    return assays


def _entering(assay: Assay, results: list[Result]) -> Deed:
    details = {"results": list(map(str, results[:50])), "readings_sha256": sha256_of(assay.readings_text)}
    if assay.corrects:
        details |= {"old_results": list(map(str, assay.corrects.results.all()[:50])), "reason": assay.note}
    verb = "corrected" if assay.corrects else "entered"
    return Deed(f"assay.{verb}", assay, f"{verb.capitalize()}: {assay}.", details)


@action
def verify_assays(actor: User, assays: Sequence[Assay], *, reason: str = "") -> None:
    """`reason` is needed where a batch has failed a check."""
    if not assays:
        raise ValidationError("Choose at least one assay.")
    for assay in assays:
        if (failed := assay.failed_checks) and not reason.strip():
            cause = f"Batch {failed[0].batch} failed a check ({failed[0]})."
            raise ValidationError({"reason": f"{cause} Reject and retest, or give a reason to accept it."})
        _decide(actor, assay, accepted=True, reason=reason)


@action
def reject_assay(actor: User, assay: Assay, *, reason: str) -> None:
    require_text("reason", reason)
    _decide(actor, assay, accepted=False, reason=reason)


def _decide(actor: User, assay: Assay, *, accepted: bool, reason: str) -> None:
    actor.require_role(*LABORATORY)
    if assay.analyst == actor:
        raise PermissionDenied("Nobody verifies their own work. Ask another chemist, or a supervisor.")
    if Verification.objects.filter(assay=assay).exists() or Assay.objects.filter(corrects=assay).exists():
        raise ValidationError(f"{assay} no longer awaits verification.")
    saved(Verification(assay=assay, verifier=actor, accepted=accepted, reason=reason))
    verb = "verified" if accepted else "rejected"
    record(actor, f"assay.{verb}", assay, f"{verb.capitalize()}: {assay}.", {"reason": reason})
