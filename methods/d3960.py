"""VOC content of coatings: ASTM D3960, and 20 DCMR 778."""

from dataclasses import dataclass
from decimal import Decimal

from pydantic import Field

from methods.analysis import add_up, read_analysis
from methods.entry import Compound, Entry
from methods.inputs import HUNDRED, ONE, ZERO, Density, Flag, Input, Percent, Positive, Readings, Rows
from methods.measures import brief, plain, round_to, settled
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Composition, Working

WATER_G_PER_ML = Decimal("0.997")
_POUNDS_PER_GALLON = Decimal("0.008345")
_LOW_SOLIDS_G_PER_L = 120
_WATERBORNE_ABOVE = Decimal("0.05")
# Between laboratories, on automotive topcoats (Appendix X1).
_VARIATION_PERCENT = {"solventborne": "2.86", "waterborne": "9.75"}


@dataclass(frozen=True)
class _Batch:
    """What a volume of coating holds, in grams and milliliters."""

    ml: Decimal
    grams: Decimal
    volatiles_g: Decimal
    water_g: Decimal
    voc_g: Decimal
    excluded_ml: Decimal
    solids_ml: Decimal | None


class _Coating(Input):
    total_volatile_percent: Percent | None = Field(None, title="Total volatiles, %")
    water_percent: Readings[Percent] | None = Field(None, title="Water, %")
    density_g_ml: Density | None = Field(None, title="Density, g/mL")
    volume_solids_percent: Percent | None = Field(None, title="Volume solids, %")
    compounds: Rows[Compound] = Field([], title="Compounds")

    def measure(self, working: Working, ml: Decimal, key: str, label: str) -> tuple[_Batch, Composition]:
        if self.total_volatile_percent is None or self.density_g_ml is None:
            missing = "density_g_ml" if self.density_g_ml is None else "total_volatile_percent"
            raise Refusal(key + missing, "This is needed.")
        analysis = read_analysis(working, self.compounds, self.water_percent, key=key + "compounds")
        volatiles, water = (self.total_volatile_percent / HUNDRED, analysis.required_water(key + "water_percent"))
        weights, volumes = [], [("water", water * self.density_g_ml / WATER_G_PER_ML)]
        for each, share in analysis.compounds.items():
            if not each.bin:
                working.count_as_voc_if_unknown(each.cas)
            substance = working.substance(each.cas or None)
            if substance and substance.exempt_federal and share:
                if substance.density_g_ml is None:
                    raise Refusal(key + "compounds", f"The rulebook has no density for {each.name(working)}.")
                weights.append((each.name(working), share))
                volumes.append((each.name(working), share * self.density_g_ml / substance.density_g_ml))
        exempt = add_up(working, f"{label}Wex, exempt compounds", weights)
        # Ammonia is no organic compound, so where it was measured it leaves the volatiles too.
        organic = volatiles - water - exempt - analysis.ammonium
        text = "Wo = volatiles − water − Wex − ammonia = {} − {} − {} − {} = {}"
        working.labelled_step(f"{label}Eq 2", text, volatiles, water, exempt, analysis.ammonium, organic)
        organic = working.not_below_zero(organic, "Wo", key + "total_volatile_percent")
        excluded = add_up(working, f"{label}Volume fraction of water and exempt compounds", volumes)
        grams = ml * self.density_g_ml
        solids_ml = None if self.volume_solids_percent is None else ml * self.volume_solids_percent / HUNDRED
        return (
            _Batch(ml, grams, grams * volatiles, grams * water, grams * organic, ml * excluded, solids_ml),
            Composition(
                volatiles=self.total_volatile_percent,
                water=water * HUNDRED,
                compounds={each.cas: part * HUNDRED for each, part in analysis.compounds.items() if each.cas},
            ),
        )


class Part(_Coating):
    volume: Positive = Field(title="Parts by volume")
    is_colorant: Flag = Field(False, title="Colorant added to a tint base")


class Coating(Entry, _Coating):
    code = "d3960"
    title = "ASTM D3960 and 20 DCMR 778: coatings"
    measures = ("voc_g_per_l_coating", "voc_g_per_l_material", "voc_g_per_l_solids", "voc_g_per_g_solids")
    needs = ("total-volatiles", "water", "density")
    uses = ("compounds", "volume-solids", "coating-property")
    has_lvp_exemption = False

    parts: Rows[Part] = Field(
        [], title="Parts", description="In place of the above, for a coating that is mixed or thinned."
    )
    parts_react: Flag = Field(False, title="The parts react, as methacrylate traffic markings do")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return bool(substance and substance.exempt_federal)

    def work(self, working: Working) -> None:
        batch = self._mix(working) if self.parts else self._whole(working)
        solids_g = batch.grams - batch.volatiles_g
        _check_low_solids(working, 1000 * solids_g / batch.ml)
        expressions = [
            ("voc_g_per_l_coating", "Eq 2, 778.1(a)", "less water and exempts", batch.ml - batch.excluded_ml),
            ("voc_g_per_l_material", "Eq X2.2, 778.1(b)", "of material", batch.ml),
            ("voc_g_per_l_solids", "Eq 6", "of solids", batch.solids_ml),
        ]
        for measure, source, basis, ml in expressions:
            if ml is not None and _can_divide(working, ml, f"The volume {basis}"):
                value = 1000 * batch.voc_g / ml
                text = f"{source}: VOC = 1000 × g of VOC / mL {basis} = 1000 × {{}} / {{}} = {{}}"
                working.step(text, batch.voc_g, ml, value)
                working.report(measure, value, pounds_per_gallon=_POUNDS_PER_GALLON)
        if _can_divide(working, solids_g, "The weight of solids"):
            value = batch.voc_g / solids_g
            working.step("Eq 7: VOC = g of VOC / g of solids = {} / {} = {}", batch.voc_g, solids_g, value)
            working.report("voc_g_per_g_solids", value)
        kind = "waterborne" if batch.water_g > _WATERBORNE_ABOVE * batch.volatiles_g else "solventborne"
        working.details["reproducibility"] = {"kind": kind, "variation_percent": _VARIATION_PERCENT[kind]}
        for test in working.rulebook.coating_tests_for(working.product) if working.product else ():
            working.warn(
                "category-test",
                f"The claimed category rests on a test: {test.property}, by {test.test_method} ({test.citation}).",
            )

    def _whole(self, working: Working) -> _Batch:
        batch, working.composition = self.measure(working, ONE, "", "")
        working.step("One mL weighs {} g and holds Wo × Dc = {} g of VOC", batch.grams, batch.voc_g)
        return batch

    def _mix(self, working: Working) -> _Batch:
        if self.parts_react:
            raise Refusal("parts", "Parts that react cannot be added up. Measure the mixture (778.4).")
        for key in _Coating.model_fields:
            if getattr(self, key) not in (None, []):
                raise Refusal(key, "With parts, give each figure for its part.")
        measured = []
        for index, part in enumerate(self.parts):
            if part.is_colorant:
                working.step(f"778.1: part {index + 1} is left out, since a tint base is judged without colorant")
            else:
                measured.append(part.measure(working, part.volume, f"parts[{index}].", f"Part {index + 1}, "))
        if not measured:
            raise Refusal("parts", "Every part is colorant. Give the tint base too.")
        # A formulation describes the coating as sold, which is the first part.
        working.composition = measured[0][1]
        batches = [batch for batch, _ in measured]

        def total(name: str) -> Decimal:
            return sum((getattr(batch, name) for batch in batches), ZERO)

        has_solids = all(batch.solids_ml is not None for batch in batches)
        mixed = _Batch(
            *map(total, ("ml", "grams", "volatiles_g", "water_g", "voc_g", "excluded_ml")),
            solids_ml=total("solids_ml") if has_solids else None,  # type: ignore[misc]
        )
        text = "Together: {} mL weigh {} g, with {} g of VOC and {} mL of water and exempt compounds"
        working.step(text, mixed.ml, mixed.grams, mixed.voc_g, mixed.excluded_ml)
        return mixed


def _can_divide(working: Working, denominator: Decimal, what: str) -> bool:
    if round_to(denominator, 20) <= 0:
        working.warn("no-denominator", f"{what} is zero or less, so the result based on it is left out.")
        return False
    return True


def _check_low_solids(working: Working, solids_g_per_l: Decimal) -> None:
    """A limit per liter of material is for low-solids coatings alone (778.1(b))."""
    is_low = settled(solids_g_per_l) <= _LOW_SOLIDS_G_PER_L
    holds = f"The coating holds {plain(round_to(solids_g_per_l, 0))} g of solids per liter"
    working.steps.append(f"{holds} ({brief(solids_g_per_l)}); a low-solids coating holds 120 or less.")
    claims_low = bool(working.product and "low-solids" in working.product.categories)
    if claims_low and not is_low and "voc_g_per_l_material" in working.limits:
        del working.limits["voc_g_per_l_material"]
        working.warn("not-low-solids", f"{holds}, so the low-solids limit is not for it. Check its category.")
    elif is_low and "voc_g_per_l_coating" in working.limits and not claims_low:
        working.warn("low-solids", f"{holds}, so 778.1(b) makes it a low-solids coating. Check its category.")
