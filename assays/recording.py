"""Results are entered, corrected and verified."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.text import get_text_list

from accounts.models import User, today
from accounts.roles import LABORATORY, Role
from assays.findings import Finding
from assays.models import Assay, Batch, Instrument, Result, Verification
from assays.sheets import SHEETS
from methods.measures import plain
from methods.working import Working
from records.audit import record
from records.canonical import canonical_json, sha256_of
from records.checks import require_between, require_text, saved
from records.models import StoredFile
from records.transactions import action
from rulebook.choices import Authority
from rulebook.models import AssayKind, TestMethod
from rulebook.snapshot import current_rulebook
from samples.holds import standing_holds
from samples.models import CustodyEntry, Sample

_HAVE_HELD = (CustodyEntry.Kind.ACQUIRED, CustodyEntry.Kind.ACCEPTED, CustodyEntry.Kind.RETRIEVED)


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


def work_sheet(kind: str, readings: object) -> tuple[list[Finding], Working]:
    """What readings give, without saving them."""
    if kind not in SHEETS:
        raise ValidationError({"kind": f"Choose from {', '.join(SHEETS)}."})
    working = Working(current_rulebook(), None)
    return SHEETS[kind].read(readings).findings(working), working


@action
def record_assay(actor: User, sample: Sample, kind: str, readings: object, run: Run) -> Assay:
    return _record(actor, sample, kind, readings, run)


@action
def correct_assay(actor: User, assay: Assay, readings: object, run: Run) -> Assay:
    """The old figures stay, and count until the correction is verified. The run's note is the reason."""
    require_text("note", run.note)
    if assay.corrections.exclude(verification__accepted=False).exists():
        raise ValidationError("This assay was corrected already. Correct the correction instead.")
    return _record(actor, assay.sample, assay.kind, readings, run, corrects=assay)


def _record(actor: User, sample: Sample, kind: str, readings: object, run: Run, corrects: Assay | None = None) -> Assay:
    actor.require_role(Role.CHEMIST)
    findings, _ = work_sheet(kind, readings)
    check_run(actor, sample, kind, run)
    text = canonical_json(SHEETS[kind].read(readings).model_dump(exclude_defaults=True))
    assay = saved(Assay(sample=sample, kind=kind, analyst=actor, readings_text=text, corrects=corrects, **vars(run)))
    results = [
        Result(
            assay=assay,
            replicates_text=" ".join(map(plain, finding.replicates)),
            **{name: value for name, value in finding._asdict().items() if name != "replicates"},
        )
        for finding in findings
    ]
    Result.objects.bulk_create(results)
    # A new result puts the sample back on the laboratory's lists until it has been determined again.
    Sample.objects.filter(pk=sample.docket).update(in_testing=True)
    details = {"results": list(map(str, results[:50])), "readings_sha256": sha256_of(text)}
    if corrects:
        details |= {"old_results": list(map(str, corrects.results.all()[:50])), "reason": run.note}
    verb = "corrected" if corrects else "entered"
    record(actor, f"assay.{verb}", assay, f"{verb.capitalize()}: {assay}.", details)
    return assay


def check_run(actor: User, sample: Sample, kind: str, run: Run) -> None:
    if not standing_holds(sample).filter(is_for_case=True).exists():
        raise ValidationError(f"The case of {sample} is closed. A supervisor can reopen it.")
    if not sample.custody.filter(by=actor, kind__in=_HAVE_HELD).exists():
        raise ValidationError(f"You have not held {sample}. Accept it, or take it out of storage, first.")
    if kind not in run.test_method.assay_kinds or run.test_method.retired:
        raise ValidationError({"test_method": f"This is not a method in use for {AssayKind(kind).label.lower()}."})
    if run.instrument.retired:
        raise ValidationError({"instrument": "This instrument is retired."})
    if kind == AssayKind.PROPELLANT and sample.product.form != "aerosol":
        raise ValidationError("Only an aerosol has a propellant.")
    if run.purpose == Assay.Purpose.CONFIRMATION and kind not in (AssayKind.COMPOUNDS, AssayKind.PROPELLANT):
        raise ValidationError({"purpose": "A confirming reanalysis is of compounds or of the propellant."})
    require_between("performed_on", run.performed_on, sample.purchased_on, "the purchase", today())
    if run.test_method.is_alternative:
        needed = [Authority.AGENCY, *([Authority.US_EPA] * sample.product.category.rule_set.alternatives_need_epa)]
        given = run.test_method.approvals.filter(approved_on__lte=run.performed_on).values_list("authority", flat=True)
        if missing := [each.label for each in needed if each not in given]:
            cause = (
                f"This alternative method has no written approval on file from {get_text_list(list(missing), 'and')}."
            )
            raise ValidationError({"test_method": cause})


@action
def verify_assays(actor: User, assays: Sequence[Assay], *, reason: str = "") -> None:
    """`reason` is needed where a batch has failed a check."""
    if not assays:
        raise ValidationError("Choose at least one assay.")
    for assay in assays:
        failed = assay.batch.failed_checks if assay.batch else []
        if failed and not reason.strip():
            cause = (
                f"Batch {assay.batch} failed a check ({failed[0]}). Reject and retest, or give a reason to accept it."
            )
            raise ValidationError({"reason": cause})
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
