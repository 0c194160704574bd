"""A container's two portions, after the reporting floor of sections 3.4 and 5.4."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from methods.analysis import Analysis, Identity, add_up
from methods.classes import is_california_voc
from methods.inputs import HUNDRED, ONE, ZERO
from methods.m310.propellant import Aerosol
from methods.measures import settled
from methods.prohibitions import FLOOR_PERCENT
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Composition, Working


@dataclass(frozen=True)
class Contents:
    working: Working
    liquid_g: Decimal
    propellant_g: Decimal
    # Fractions of the non-propellant portion, and of the propellant.
    liquid: dict[Identity, Decimal]
    gases: dict[Identity, Decimal]

    @property
    def whole_g(self) -> Decimal:
        return self.liquid_g + self.propellant_g

    def grams(self) -> Iterator[tuple[Identity, Decimal, str]]:
        """Each reported compound's weight, and the key that it came from."""
        yield from ((each, share * self.liquid_g, "compounds") for each, share in self.liquid.items())
        yield from ((each, share * self.propellant_g, "aerosol.propellant") for each, share in self.gases.items())

    def fraction(self, symbol: str, counts: Callable[[Substance | None], bool]) -> Decimal:
        """The share of the non-propellant portion that counts."""
        terms = []
        for identity, share in self.liquid.items():
            if not identity.bin:
                self.working.count_as_voc_if_unknown(identity.cas)
            if counts(self.working.substance(identity.cas or None)):
                terms.append((identity.name(self.working), share))
        return add_up(self.working, symbol, terms)

    def voc_percent(self, fraction: Decimal, section: str) -> Decimal:
        if not self.propellant_g:
            self.working.step(section + ": % VOC = 100 × F = 100 × {} = {}", fraction, HUNDRED * fraction)
            return HUNDRED * fraction
        terms = []
        for gas, share in self.gases.items():
            self.working.count_as_voc_if_unknown(gas.cas)
            if not is_california_voc(self.working.substance(gas.cas)):
                terms.append((f"g {gas.name(self.working)}", share * self.propellant_g))
        exempt = min(add_up(self.working, "EP, propellant that is not VOC", terms, " g"), self.propellant_g)
        percent = HUNDRED * (self.liquid_g * fraction + self.propellant_g - exempt) / self.whole_g
        self.working.step(
            section + ": % VOC = 100 × (WL × F + WP − EP) / (WL + WP) = 100 × ({} × {} + {} − {}) / ({} + {}) = {}",
            *(self.liquid_g, fraction, self.propellant_g, exempt, self.liquid_g, self.propellant_g, percent),
        )
        return percent


def weigh_contents(
    working: Working, analysis: Analysis, aerosol: Aerosol | None = None, volatiles: Decimal | None = None
) -> Contents:
    """Also notes the whole product's composition. `volatiles` is in percent of the non-propellant portion."""
    if working.product and working.product.is_aerosol != bool(aerosol):
        cause = "An aerosol needs its propellant." if not aerosol else "Only an aerosol has a propellant."
        raise Refusal("aerosol", f"The product's form is {working.product.form}. {cause}")
    liquid_g, propellant_g = aerosol.weights if aerosol else (ONE, ZERO)
    gases = {}
    if aerosol:
        aerosol.show_weights(working)
        gases = {Identity(cas, 0): share for cas, share in aerosol.weight_fractions(working).items()}
    in_liquid = HUNDRED * liquid_g / (liquid_g + propellant_g)
    in_propellant = HUNDRED - in_liquid

    # A compound in both portions meets the floor with its total.
    whole = {each: analysis.compounds.get(each, ZERO) * in_liquid for each in (*analysis.compounds, *gases)}
    for each, share in gases.items():
        whole[each] += share * in_propellant
    below = {each for each, percent in whole.items() if settled(percent) < FLOOR_PERCENT}
    for each in sorted(below):
        if whole[each]:
            working.labelled_step(each.name(working), "below 0.1 % of the product, so it is not summed (3.4)")

    binned = [percent for each, percent in whole.items() if each.bin]
    working.composition = Composition(
        volatiles=None if volatiles is None else volatiles / HUNDRED * in_liquid + in_propellant,
        water=None if analysis.water is None else analysis.water * in_liquid,
        propellant=in_propellant if aerosol else None,
        compounds={each.cas: ZERO if each in below else whole[each] for each in whole if not each.bin},
        binned=sum(binned, ZERO) if binned else None,
    )
    return Contents(
        working,
        liquid_g,
        propellant_g,
        liquid={each: share for each, share in analysis.compounds.items() if each not in below},
        gases={each: share for each, share in gases.items() if each not in below},
    )
