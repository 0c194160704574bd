"""What must hold before a result is entered: an open case, custody, and a method that may be used."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.utils.text import get_text_list

from accounts.models import Agency, User, today
from assays.models import Assay, MethodApproval
from records.checks import require_between
from rulebook.choices import AssayKind, Authority
from samples.chain import as_corrected
from samples.models import CustodyEntry, Hold, Sample

_HAVE_HELD = (CustodyEntry.Kind.ACQUIRED, CustodyEntry.Kind.ACCEPTED, CustodyEntry.Kind.RETRIEVED)


def require_admissible(analyst: User, assays: Sequence[Assay]) -> None:
    """The assays are of one run, so they share a test method."""
    samples, day = [each.sample for each in assays], today()
    case_holds = Hold.objects.filter(sample__in={each.docket for each in samples}, is_for_case=True, lifted_at=None)
    with_open_case = set(case_holds.values_list("sample", flat=True))
    held = _first_held(analyst, samples)
    alternatives = [each for each in assays if each.test_method.is_alternative]
    prefetch_related_objects(alternatives, "sample__product__category__rule_set")
    approvals = list(MethodApproval.objects.filter(test_method__in={each.test_method for each in alternatives}))
    for assay in assays:
        sample = assay.sample
        if sample.docket not in with_open_case:
            raise ValidationError(f"The case of {sample} is closed. A supervisor can reopen it.")
        if sample.pk not in held:
            raise ValidationError(f"You have not held {sample}. Accept it, or take it out of storage, first.")
        _require_fitting(assay)
        require_between("performed_on", assay.performed_on, sample.purchased_on, "the purchase", day)
        # A correction keeps the day of a test that someone else may have done.
        if not (assay.corrects and assay.corrects.performed_on == assay.performed_on):
            require_between("performed_on", assay.performed_on, held[sample.pk], f"you first held {sample}", day)
        if assay.test_method.is_alternative:
            _require_approval(assay, approvals)


def _first_held(analyst: User, samples: Sequence[Sample]) -> dict[int, date]:
    zone = Agency.current().zone
    entries = as_corrected(CustodyEntry.objects.filter(sample__in=samples).order_by("pk"))
    takings = [each for each in reversed(entries) if each.by_id == analyst.pk and each.kind in _HAVE_HELD]
    return {each.sample_id: each.happened_at.astimezone(zone).date() for each in takings}


def _require_fitting(assay: Assay) -> None:
    kind = AssayKind(assay.kind)
    if kind not in assay.test_method.assay_kinds or assay.test_method.retired:
        raise ValidationError({"test_method": f"This is not a method in use for {kind.label.lower()}."})
    if assay.instrument.retired:
        raise ValidationError({"instrument": "This instrument is retired."})
    if kind == AssayKind.PROPELLANT and assay.sample.product.form != "aerosol":
        raise ValidationError("Only an aerosol has a propellant.")
    if assay.purpose == Assay.Purpose.CONFIRMATION and kind not in (AssayKind.COMPOUNDS, AssayKind.PROPELLANT):
        raise ValidationError({"purpose": "A confirming reanalysis is of compounds or of the propellant."})


def _require_approval(assay: Assay, approvals: list[MethodApproval]) -> None:
    needs_epa = assay.sample.product.category.rule_set.alternatives_need_epa
    needed = [Authority.AGENCY, Authority.US_EPA] if needs_epa else [Authority.AGENCY]
    given = {each.authority for each in approvals if each.approved_on <= assay.performed_on}
    if missing := [each.label for each in needed if each not in given]:
        cause = f"This alternative method has no written approval on file from {get_text_list(list(missing), 'and')}."
        raise ValidationError({"test_method": cause})
