"""Which verified results count today, and what a sample still needs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from assays.findings import Finding
from assays.models import Assay
from assays.models.assays import AssayQuerySet
from methods.baaqmd31 import Method31Readings
from methods.calculator import methods_for
from methods.measures import plain
from methods.rules import Rulebook
from rulebook.models import AssayKind
from samples.models import Sample

PRODUCT_ITSELF = (Sample.Kind.PRODUCT, Sample.Kind.ALIQUOT, Sample.Kind.PROPELLANT_BAG)
_KEYS = {
    AssayKind.TOTAL_VOLATILES: "total_volatile_percent",
    AssayKind.AMMONIUM: "ammonium_percent",
    AssayKind.DENSITY: "density_g_ml",
    AssayKind.USE_WEIGHT: "grams_per_use",
    AssayKind.VOLUME_SOLIDS: "volume_solids_percent",
}


def assays_of(sample: Sample) -> AssayQuerySet:
    """Those of the purchased sample and of all its children, oldest first."""
    # Read first: as a subquery beside several joins, it makes PostgreSQL scan every assay.
    family = list(Sample.objects.family_of(sample).values_list("pk", flat=True))
    return Assay.objects.filter(sample__in=family)


@dataclass(frozen=True)
class VerifiedAnalysis:
    """A later assay replaces an earlier one: for compounds one by one, and for water method by method."""

    assays: list[Assay]
    confirmations: list[Assay]

    @classmethod
    def of(cls, assays: Iterable[Assay], part: Sample | None = None) -> "VerifiedAnalysis":
        """Of the product itself or, given a part or an ingredient, of that."""
        own = {
            each.pk: each for each in assays if (each.sample == part if part else each.sample.kind in PRODUCT_ITSELF)
        }

        def first_of(assay: Assay) -> int:
            return first_of(own[assay.corrects_id]) if assay.corrects_id else assay.pk

        # A correction takes the place of what it corrects, so it cannot overtake a later retest.
        standing = {first_of(each): each for each in own.values() if each.is_verified}
        verified = [standing[key] for key in sorted(standing)]
        confirming = [each for each in verified if each.purpose == Assay.Purpose.CONFIRMATION]
        return cls([each for each in verified if each not in confirming], confirming)

    def of_kind(self, kind: str) -> list[Assay]:
        return [each for each in self.assays if each.kind == kind]

    def as_keys(self) -> dict[str, Any]:
        """The calculator's keys for all that was measured."""
        keys: dict[str, Any] = {}
        water: dict[int, str] = {}
        compounds: dict[tuple[str, int | None], dict[str, Any]] = {}
        for assay in self.assays:
            findings = [result.finding for result in assay.results.all()]
            if assay.kind in _KEYS:
                keys[_KEYS[AssayKind(assay.kind)]] = _text(findings[0])
            elif assay.kind == AssayKind.WATER:
                water = {} if assay.purpose == Assay.Purpose.RETEST else water
                water[assay.test_method_id] = _text(findings[0])
            elif assay.kind == AssayKind.COMPOUNDS:
                if assay.purpose == Assay.Purpose.RETEST and any(each.bin for each in findings):
                    # A solvent that is put into another bin must not count in both.
                    compounds = {(cas, bin): row for (cas, bin), row in compounds.items() if not bin}
                compounds |= {(each.cas, each.bin): _compound(each) for each in findings if each.amount is not None}
            elif assay.kind == AssayKind.PROPELLANT:
                keys["aerosol"] = assay.readings
            elif assay.kind == AssayKind.METHOD_31:
                keys = {key: value for key, value in keys.items() if key not in Method31Readings.model_fields}
                keys |= assay.readings
        listed = {"water_percent": list(water.values()), "compounds": list(compounds.values())}
        return keys | {key: values for key, values in listed.items() if values}


def _text(finding: Finding) -> str:
    assert finding.amount is not None
    return plain(finding.amount)


def _compound(finding: Finding) -> dict[str, Any]:
    identity = {"cas": finding.cas, "bin": finding.bin}
    return {key: value for key, value in identity.items() if value} | {"percent": _text(finding)}


class Need(NamedTuple):
    kind: AssayKind
    is_required: bool
    status: str


def kinds_for(sample: Sample, rulebook: Rulebook) -> dict[str, bool]:
    """The kinds of assay that the sample's method takes, each with whether it must be done."""
    if sample.kind == Sample.Kind.INGREDIENT:
        return {AssayKind.DISTILLATION: False, AssayKind.VAPOR_PRESSURE: False}
    methods = methods_for(sample.as_regulated(), rulebook)
    kinds = {kind: True for method in methods for kind in method.needs}
    kinds |= {kind: False for method in methods for kind in method.uses if kind not in kinds}
    if sample.product.form != "aerosol":
        kinds.pop(AssayKind.PROPELLANT, None)
    return kinds


def needs_of(sample: Sample, assays: Iterable[Assay], rulebook: Rulebook) -> list[Need]:
    """How far each kind of assay has come."""
    kinds = kinds_for(sample, rulebook)
    is_itself = sample.kind in PRODUCT_ITSELF
    own = [each for each in assays if (each.sample.kind in PRODUCT_ITSELF if is_itself else each.sample == sample)]

    def status(kind: str) -> str:
        seen = {each.status for each in own if each.kind == kind}
        idle = "To do" if kinds[kind] else "If needed"
        return next((each for each in ("Awaiting verification", "Verified") if each in seen), idle)

    return [Need(AssayKind(kind), required, status(kind)) for kind, required in kinds.items()]
