"""From a sample's verified results to the calculator's entries, one for each method that applies."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.utils.text import get_text_list

from assays.analysis import VerifiedAnalysis, assays_of, needs_of
from assays.findings import FAILS, kept
from assays.models import Assay, QualityCheck
from methods.calculator import methods_for
from methods.d3960 import WATER_G_PER_ML, Coating, Part
from methods.entry import Entry
from methods.inputs import HUNDRED, ZERO
from methods.measures import plain, settled
from methods.prohibitions import FLOOR_PERCENT
from methods.rules import Rulebook
from rulebook.models import AssayKind
from samples.chain import custody_concerns
from samples.models import Sample

Values = dict[str, Any]


@dataclass
class Laboratory:
    """What the laboratory has verified about one purchased sample, as of now."""

    sample: Sample
    rulebook: Rulebook

    def __post_init__(self) -> None:
        prefetch_related_objects([self.sample], "product__other_categories")

    @cached_property
    def assays(self) -> list[Assay]:
        return list(assays_of(self.sample).with_results())

    @cached_property
    def analysis(self) -> VerifiedAnalysis:
        return VerifiedAnalysis.of(self.assays)

    @cached_property
    def parts(self) -> list[Sample]:
        if Coating not in methods_for(self.sample.as_regulated(), self.rulebook):
            return []
        return list(self.sample.children.filter(kind=Sample.Kind.PART, mix_volume__gt=0).order_by("pk"))

    @property
    def missing(self) -> list[str]:
        """The assays that a determination still waits for."""
        missing = []
        for sample in (self.sample, *self.parts):
            analysis = self.analysis if sample == self.sample else VerifiedAnalysis.of(self.assays, sample)
            for need in needs_of(sample, self.assays, self.rulebook):
                if need.is_required and not analysis.of_kind(need.kind):
                    missing.append(need.kind.label.lower() + (f" of {sample}" if sample.parent_id else ""))
        return missing

    @property
    def unverified(self) -> list[Assay]:
        return [each for each in self.assays if each.status == "Awaiting verification"]

    @property
    def failed_category_tests(self) -> list[str]:
        product = self.sample.as_regulated()
        # Once the category is corrected to one that rests on no test, the failure has done its work.
        tests = self.analysis.of_kind(AssayKind.COATING_PROPERTY) if self.rulebook.coating_tests_for(product) else []
        latest = {each.test_method_id: each for each in tests}.values()
        return [result.analyte for each in latest for result in each.results.all() if result.qualifier == FAILS]

    @cached_property
    def concerns(self) -> list[str]:
        """What weakens the evidence: custody, and failed checks in the batch of any verified assay."""
        return [*(f"Custody: {each}" for each in custody_concerns(self.sample)), *self._failed_checks()]

    def entries(self) -> list[Values]:
        if missing := self.missing:
            raise ValidationError(f"A verified result is still needed for {get_text_list(list(missing), 'and')}.")
        product = self.sample.as_regulated()
        keys = self.analysis.as_keys()
        return [
            {"method": method.code, "product": product.as_json(), **self._keys_for(method, keys)}
            for method in methods_for(product, self.rulebook)
        ]

    def reanalysis_of(self, cas_numbers: list[str], threshold: Decimal, in_liquid: Decimal) -> bool | None:
        """Whether a confirming reanalysis puts these above a ban's threshold. None while it leaves that open."""
        latest = {
            (result.cas, assay.kind): result.finding
            for assay in self.analysis.confirmations
            for result in assay.results.all()
            if result.cas in cas_numbers and result.finding.amount is not None
        }
        least, most = dict.fromkeys(cas_numbers, ZERO), dict.fromkeys(cas_numbers, ZERO)
        for (cas, kind), finding in latest.items():
            portion = 1 - in_liquid if kind == AssayKind.PROPELLANT else in_liquid
            least[cas] += portion * (finding.amount or ZERO)
            most[cas] += portion * (HUNDRED if finding.most is None else finding.most)
        found = {cas for cas in cas_numbers if settled(least[cas]) >= FLOOR_PERCENT}
        if settled(sum((least[cas] for cas in found), ZERO)) > threshold:
            return True
        # "<0.1" is below the floor, so a bound must lie above it to count.
        possible = settled(sum((most[cas] for cas in most if cas in found or settled(most[cas]) > FLOOR_PERCENT), ZERO))
        return False if possible <= threshold and {cas for cas, _ in latest} == set(cas_numbers) else None

    def _failed_checks(self) -> Iterator[str]:
        batched = [each for each in self.assays if each.status == "Verified" and (each.batch_id or each.corrects_id)]
        prefetch_related_objects(batched, "batch__checks__limit")
        affected: dict[tuple[QualityCheck, str], list[str]] = defaultdict(list)
        for assay in batched:
            for check in assay.failed_checks:
                was_known = check.entered_at <= assay.verification.at
                why = f"Accepted because: {assay.verification.reason}" if was_known else "Verified before the check."
                affected[check, why].append(str(assay))
        for (check, why), names in affected.items():
            yield f"Quality: batch {check.batch} failed a check ({check}). It holds: {'; '.join(names)}. {why}"

    def _keys_for(self, method: type[Entry], keys: Values) -> Values:
        own = {key: value for key, value in keys.items() if key in method.model_fields}
        water = self.sample.product.dilution_water
        if water and "dilution" in method.model_fields:
            own["dilution"] = {"product_g": "1", "water_g": plain(water)}
        if method is Coating and (self.parts or water):
            return {"parts": [own | {"volume": "1"}, *map(self._part, self.parts), *_thinning_water(own, water)]}
        return own

    def _part(self, part: Sample) -> Values:
        keys = VerifiedAnalysis.of(self.assays, part).as_keys()
        return {key: keys[key] for key in keys if key in Part.model_fields} | {"volume": f"{part.mix_volume:f}"}


def _thinning_water(coating: Values, parts_by_weight: Decimal | None) -> list[Values]:
    if not parts_by_weight:
        return []
    volume = kept(parts_by_weight * Decimal(coating["density_g_ml"]) / WATER_G_PER_ML)
    pure = {"total_volatile_percent": "100", "water_percent": "100", "volume_solids_percent": "0"}
    return [pure | {"volume": plain(volume), "density_g_ml": plain(WATER_G_PER_ML)}]
