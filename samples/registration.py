"""Products and samples come into being, and their facts are corrected."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import User, today
from accounts.roles import CASE_STAFF, ENFORCERS
from methods.calculator import methods_for
from methods.d3960 import Coating
from methods.date_codes import read_date_code
from methods.refusal import Refusal
from records.audit import apply_changes, record
from records.checks import require_between, require_text, saved
from records.models import StoredFile
from records.numbering import next_number
from records.transactions import action
from rulebook.models import Category
from rulebook.snapshot import current_rulebook
from samples.custody import take_into_custody
from samples.models import Product, Sample, SampleFile
from samples.models.samples import LONGEST_NUMBER

_EARLIEST = date(1980, 1, 1)


@action
def add_product(actor: User, *, other_categories: Sequence[Category] = (), **values: Any) -> Product:
    actor.require_role(*ENFORCERS)
    product = saved(Product(**values))
    _claim(product, other_categories)
    record(actor, "product.added", product, f"Added the product {product}.", values)
    return product


@action
def correct_product(
    actor: User, product: Product, *, reason: str, other_categories: Sequence[Category], **values: Any
) -> None:
    actor.require_role(*ENFORCERS)
    require_text("reason", reason)
    before = list(product.other_categories.all())
    changes = apply_changes(product, values)
    product.save()
    _claim(product, other_categories)
    if set(before) != set(other_categories):
        changes["other_categories"] = {"old": before, "new": list(other_categories)}
    if not changes:
        raise ValidationError("Nothing was changed.")
    details = {"changes": changes, "reason": reason}
    for subject in (product, *product.samples.filter(parent=None)):
        record(actor, "product.corrected", subject, f"Corrected the facts of {product}.", details)


@action
def add_sample(actor: User, product: Product, *, number: str = "", seal_number: str = "", **purchase: Any) -> Sample:
    """A purchased sample, in the actor's custody. `number` keeps one from an earlier system."""
    actor.require_role(*ENFORCERS)
    number = number.strip().upper()
    if len(number) > LONGEST_NUMBER:
        raise ValidationError({"number": f"Use at most {LONGEST_NUMBER} characters."})
    if number and Sample.objects.filter(number=number).exists():
        raise ValidationError({"number": f"There is a sample {number} already."})
    number = number or next_number(f"S-{today().year}", Sample.objects.all())
    sample = saved(Sample(number=number, product=product, holder=actor, in_testing=True, **_dated(purchase)))
    sample.staff.add(actor)
    record(actor, "sample.registered", sample, f"Registered sample {sample}: {product}.", purchase)
    take_into_custody(
        actor, sample, seal_number, f"Bought at {sample.store}. The time of day is not recorded.", sample.purchased_on
    )
    return sample


@action
def correct_purchase(actor: User, sample: Sample, *, reason: str, **purchase: Any) -> None:
    actor.require_role(*ENFORCERS)
    require_text("reason", reason)
    purchase = _dated(purchase)
    if not (changes := apply_changes(sample.root, purchase)):
        raise ValidationError("Nothing was changed.")
    sample.root.children.update(**purchase)
    summary = f"Corrected the purchase of sample {sample.root}."
    record(actor, "sample.corrected", sample.root, summary, {"changes": changes, "reason": reason})


@action
def add_child_sample(
    actor: User, sample: Sample, *, kind: str, seal_number: str = "", mix_volume: Decimal | None = None
) -> Sample:
    actor.require_role(*CASE_STAFF)
    sample.refresh_from_db()
    if kind == Sample.Kind.PRODUCT:
        raise ValidationError({"kind": "Register a purchased product as a sample of its own."})
    is_drawn = kind in (Sample.Kind.ALIQUOT, Sample.Kind.PROPELLANT_BAG)
    if is_drawn and (sample.holder != actor or sample.receiver):
        raise PermissionDenied("Only the person who holds a sample can draw from it.")
    if is_drawn and sample.kind in (Sample.Kind.PART, Sample.Kind.INGREDIENT):
        raise ValidationError({"kind": "Test a part or an ingredient as it is: a draw would count as the product."})
    if (kind == Sample.Kind.PART) != bool(mix_volume):
        raise ValidationError({"mix_volume": "Give this for a thinner or other part of a coating, and only then."})
    if mix_volume and Coating not in methods_for(sample.as_regulated(), current_rulebook()):
        raise ValidationError({"kind": "Only a coating that is tested under ASTM D3960 is judged with its parts."})
    root = sample.root
    copied = ("product", "store", "area", "purchased_on", "made_on", "date_code")
    child = Sample(
        number=_child_number(root),
        parent=root,
        kind=kind,
        mix_volume=mix_volume,
        holder=actor,
        **{name: getattr(root, name) for name in copied},
    )
    saved(child)
    record(actor, "sample.registered", child, f"Registered {child} ({child.get_kind_display().lower()}).")
    take_into_custody(actor, child, seal_number, f"Drawn from {sample}." if is_drawn else "")
    return child


@action
def correct_mix(actor: User, part: Sample, *, mix_volume: Decimal, reason: str) -> None:
    """A volume of 0 leaves the part out of the coating."""
    actor.require_role(*CASE_STAFF)
    require_text("reason", reason)
    if part.kind != Sample.Kind.PART:
        raise ValidationError("Only a thinner or other part of a coating has a share in the mix.")
    if not (changes := apply_changes(part, {"mix_volume": mix_volume})):
        raise ValidationError("Nothing was changed.")
    summary = f"Corrected the share of {part} in the mix."
    record(actor, "sample.corrected", part, summary, {"changes": changes, "reason": reason})


@action
def attach_files(actor: User, sample: Sample, kind: str, files: Sequence[StoredFile]) -> None:
    actor.require_role(*CASE_STAFF)
    for file in files:
        attached = saved(SampleFile(sample=sample, kind=kind, file=file))
        summary = f"Attached a {attached.get_kind_display().lower()} to {sample}."
        record(actor, "sample.file-attached", sample, summary, {"sha256": file.sha256})


def _claim(product: Product, categories: Sequence[Category]) -> None:
    if any(each.rule_set_id != product.category.rule_set_id for each in categories):
        raise ValidationError({"other_categories": f"Choose categories of {product.category.rule_set}."})
    product.other_categories.set(each for each in categories if each != product.category)


def _dated(purchase: dict[str, Any]) -> dict[str, Any]:
    """A standard date code gives the date of manufacture. Any other is kept as written, beside a date."""
    made_on, code = purchase.get("made_on"), purchase.get("date_code", "")
    require_between("purchased_on", purchase["purchased_on"], _EARLIEST, "the first date covered", today())
    try:
        coded = read_date_code(code) if code else made_on
    except Refusal as refusal:
        if made_on is None:
            raise ValidationError(
                {"date_code": f"{refusal.cause} For a maker's own code, give its date too."}
            ) from None
        coded = made_on
    if made_on and coded != made_on:
        raise ValidationError({"made_on": f"The date code stands for {coded}."})
    if coded and not _EARLIEST <= coded <= purchase["purchased_on"]:
        field = "made_on" if made_on else "date_code"
        raise ValidationError({field: f"{coded} is {'after the purchase' if coded > _EARLIEST else 'too early'}."})
    return purchase | {"made_on": coded}


def _child_number(root: Sample) -> str:
    count = root.children.count() + 1
    while Sample.objects.filter(number=f"{root.number}.{count}").exists():
        count += 1
    return f"{root.number}.{count}"
