"""BAAQMD Method 31: strippers, solvent cleaners and low-solids coatings, from raw readings."""

from collections.abc import Sequence
from decimal import Decimal

from pydantic import Field

from methods.analysis import add_up, read_analysis
from methods.bench import Cup, Dish, Vial, mean, spread
from methods.cas import WATER
from methods.entry import Compound, Entry
from methods.inputs import HUNDRED, SLACK, ZERO, Amount, Cas, Flag, Input, Positive, Rows
from methods.measures import brief, settled
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Composition, Working

_POUNDS_PER_GALLON = Decimal("0.00834")
_DENSITIES_WITHIN = Decimal("0.006")


class Analyte(Input):
    cas: Cas = Field(title="Substance")
    g: Positive = Field(title="Weight, g")
    area: Positive = Field(title="Peak area")


class Standard(Input):
    internal_g: Positive = Field(title="Internal standard, g")
    internal_area: Positive = Field(title="Internal standard's peak area")
    analytes: Rows[Analyte] = Field(title="Water and chlorinated hydrocarbons in the standard")


class Peak(Input):
    cas: Cas = Field(title="Substance")
    area: Amount = Field(title="Peak area")


class Injection(Vial):
    peaks: Rows[Peak] = Field(title="Peaks", description="One for each analyte; 0 where there is none.")


class Method31Readings(Input):
    dishes: Rows[Dish] = Field(title="Dishes (4.1)")
    cups: Rows[Cup] = Field(title="Cups (4.3)")
    standard: Standard | None = Field(None, title="Standard (4.4)")
    injections: Rows[Injection] = Field([], title="Injections (4.6)")
    chlorinated_count_as_voc: Flag = Field(False, title="The rule counts chlorinated hydrocarbons as VOC")

    def volatiles(self, working: Working) -> list[Decimal]:
        for dish in self.dishes:
            text = "4.2: volatiles = 100 × ({} − {}) / ({} − {}) = {} %"
            weights = (dish.with_sample_g, dish.dried_g, dish.with_sample_g, dish.empty_g)
            working.step(text, *weights, dish.volatile_percent)
        return _within_a_point([dish.volatile_percent for dish in self.dishes], "dishes", "total volatiles", "4.1")

    def densities(self, working: Working) -> list[Decimal]:
        values = _in_duplicate([cup.density for cup in self.cups], "cups", "4.3")
        for cup in self.cups:
            text = "4.3.5: density = ({} − {}) / {} = {} g/mL"
            working.step(text, cup.filled_g, cup.empty_g, cup.volume_ml, cup.density)
        if settled(spread(values)) > _DENSITIES_WITHIN:
            apart = brief(spread(values))
            raise Refusal("cups", f"The densities are {apart} g/mL apart, more than 0.006. Repeat step 4.3.")
        return values

    def analytes(self, working: Working) -> dict[str, list[Decimal]]:
        """Water and each chlorinated hydrocarbon, in percent, for each injection."""
        if self.standard is None and not self.injections:
            working.warn("no-chromatography", "Without injections, 4.3.7 applies: all volatiles count as VOC.")
            return {}
        if self.standard is None:
            raise Refusal("standard", "The injections need the standard of step 4.4.")
        factors = _response_factors(working, self.standard)
        percents: dict[str, list[Decimal]] = {cas: [] for cas in factors}
        for index, injection in enumerate(self.injections):
            areas = {peak.cas: peak.area for peak in injection.peaks}
            if areas.keys() != factors.keys() or len(areas) != len(injection.peaks):
                cause = f"Give one peak for each analyte of the standard: {', '.join(factors)}."
                raise Refusal(f"injections[{index}].peaks", cause)
            for cas, factor in factors.items():
                percents[cas].append(injection.percent(areas[cas], factor))
                working.labelled_step(
                    f"4.7, {working.name_of(cas)}",
                    "100 × A × Wi / (Ai × Ws × R) = 100 × {} × {} / ({} × {} × {}) = {} %",
                    *(areas[cas], injection.internal_g, injection.internal_area, injection.sample_g, factor),
                    percents[cas][-1],
                )
        for cas, values in percents.items():
            _within_a_point(values, "injections", working.name_of(cas), "4.6")
        return percents


class Method31(Entry, Method31Readings):
    code = "baaqmd-31"
    title = "BAAQMD Method 31: strippers and solvent cleaners"
    measures = ("voc_g_per_l_material", "voc_percent")
    needs = ("method-31",)
    uses = ("compounds",)
    has_lvp_exemption = False

    compounds: Rows[Compound] = Field([], title="Other exempt compounds")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return bool(substance and substance.exempt_federal)

    def work(self, working: Working) -> None:
        volatiles, density = mean(self.volatiles(working)), mean(self.densities(working))
        chlorinated = {cas: mean(values) for cas, values in self.analytes(working).items()}
        water = chlorinated.pop(WATER, ZERO)
        others = {
            each.cas: share * HUNDRED
            for each, share in read_analysis(working, self.compounds).compounds.items()
            if each.cas and each.cas not in chlorinated
        }
        if (total := sum((*chlorinated.values(), *others.values()), water)) > HUNDRED + SLACK:
            raise Refusal("injections", f"Water and the compounds add up to {brief(total)} %.")
        working.composition = Composition(volatiles, water, compounds=chlorinated | others)
        working.report("total_volatile_percent", volatiles)
        working.report("density_g_ml", density)
        working.report("water_percent", water)

        working.step("5.5: % VOC = volatiles − water = {} − {} = {}", volatiles, water, volatiles - water)
        organic = HUNDRED * working.not_below_zero((volatiles - water) / HUNDRED, "VOC", "injections")
        working.report("voc_percent", organic)
        subtracted = {} if self.chlorinated_count_as_voc else dict(chlorinated)
        for cas, percent in others.items():
            working.count_as_voc_if_unknown(cas)
            if (substance := working.substance(cas)) and substance.exempt_federal:
                subtracted[cas] = percent
        terms = [(f"% {working.name_of(cas)}", percent) for cas, percent in subtracted.items()]
        exempt = add_up(working, "4.7.3 and 6.2: exempt compounds", terms, " %")
        fraction = working.not_below_zero((volatiles - water - exempt) / HUNDRED, "VOC", "injections")
        grams = 1000 * density * fraction
        text = "5.2, 5.3 and 6.3: VOC = 1000 × density × (volatiles − water − exempt) = 1000 × {} × {} = {}"
        working.step(text, density, fraction, grams)
        working.report("voc_g_per_l_material", grams, pounds_per_gallon=_POUNDS_PER_GALLON)


def _response_factors(working: Working, standard: Standard) -> dict[str, Decimal]:
    factors = {}
    for analyte in sorted(standard.analytes, key=lambda each: each.cas):
        substance = working.substance(analyte.cas)
        if analyte.cas != WATER and not (substance and substance.exempt_federal):
            cause = f"{working.name_of(analyte.cas)} is neither water nor an exempt chlorinated hydrocarbon."
            raise Refusal("standard.analytes", cause)
        if analyte.cas in factors:
            raise Refusal("standard.analytes", f"{working.name_of(analyte.cas)} is given twice.")
        factors[analyte.cas] = standard.internal_g * analyte.area / (analyte.g * standard.internal_area)
        working.labelled_step(
            f"4.5, {working.name_of(analyte.cas)}",
            "R = Wi × A / (W × Ai) = {} × {} / ({} × {}) = {}",
            *(standard.internal_g, analyte.area, analyte.g, standard.internal_area, factors[analyte.cas]),
        )
    if WATER not in factors:
        raise Refusal("standard.analytes", "The standard must hold water (4.4.2.4).")
    return factors


def _in_duplicate(values: list[Decimal], key: str, step: str) -> list[Decimal]:
    if len(values) < 2:
        raise Refusal(key, f"Step {step} is run in duplicate. Give at least two.")
    return values


def _within_a_point(values: list[Decimal], key: str, what: str, step: str) -> list[Decimal]:
    if _farthest(_in_duplicate(values, key, step)) > 1:
        listed = " and ".join(f"{value:.2f}" for value in values)
        raise Refusal(key, f"For {what}, {listed} % are more than 1 point from their mean. Repeat step {step}.")
    return values


def _farthest(values: Sequence[Decimal]) -> Decimal:
    middle = mean(values)
    return settled(max(abs(value - middle) for value in values))
