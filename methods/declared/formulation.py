"""A formulation as declared, and what the rulebook makes of each ingredient."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Self

from pydantic import model_validator

from methods.cas import AMMONIA, WATER
from methods.classes import is_volatile_organic
from methods.inputs import HUNDRED, ONE, SLACK, ZERO, Amount, Cas, Density, Flag, Input, Percent, Positive, Rows, Whole
from methods.inputs import Text as Name
from methods.measures import brief
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Working

LVP_BASES = {
    "vapor-pressure": "Vapor pressure below 0.1 mmHg",
    "boiling-point": "Boils above 216 °C",
    "carbons": "More than 12 carbon atoms",
    "distillation": "Distillation curve",
}
# In a can, whatever boils below about 5 °C is part of the propellant.
_GAS_BELOW_C, _GAS_ABOVE_MMHG = 5, 1300


class Ingredient(Input):
    name: Name
    cas: Cas | None = None
    min_percent: Percent
    max_percent: Percent
    fragrance: Flag = False
    propellant: Flag = False
    solid: Flag = False
    exempt: Flag = False
    lvp_basis: Literal["vapor-pressure", "boiling-point", "carbons", "distillation"] | None = None
    # The share of this ingredient that is LVP-VOC, and the share that is water.
    lvp_percent: Percent = HUNDRED
    water_percent: Percent = ZERO
    bin: Whole | None = None
    confidential: Flag = False

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if not self.name.strip():
            raise Refusal("name", "This is needed.")
        if self.min_percent > self.max_percent:
            raise Refusal("min_percent", "The least amount is above the greatest.")
        return self


class Formulation(Input):
    ingredients: Rows[Ingredient]
    density_g_ml: Density | None = None
    grams_per_use: Positive | None = None
    # Parts of water to one part of product, by weight.
    dilution_water: Amount | None = None

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        least = sum((each.min_percent for each in self.ingredients), ZERO)
        most = sum((each.max_percent for each in self.ingredients), ZERO)
        if problem := total_problem(least, most):
            raise Refusal("ingredients", problem)
        return self


def total_problem(least: Decimal, most: Decimal) -> str | None:
    if least > HUNDRED + SLACK:
        return f"The amounts add up to {brief(least)} %{' or more' if most > least else ''}, which is above 100."
    if abs(most - ONE) <= SLACK / 10:
        return f"The amounts add up to {brief(most)}. If they are fractions, give them in percent."
    if most < HUNDRED - SLACK:
        return (
            f"The amounts add up to {'at most ' if most > least else ''}{brief(most)} %, not 100. "
            "A safety data sheet lists only the hazardous part: add the other ingredients."
        )
    return None


@dataclass(frozen=True)
class Component:
    """An ingredient beside its row in the rulebook. Each share is a fraction of the ingredient."""

    row: int
    ingredient: Ingredient
    substance: Substance | None
    in_aerosol: bool
    # What the agency found or decided, in place of the claim.
    lvp_finding: Decimal | None = None

    @property
    def cas(self) -> str | None:
        return self.substance.cas if self.substance else self.ingredient.cas

    @property
    def water(self) -> Decimal:
        return ONE if self.cas == WATER else self.ingredient.water_percent / HUNDRED

    @property
    def is_propellant(self) -> bool:
        return self.in_aerosol and (self.ingredient.propellant or _is_gas(self.substance))

    @property
    def is_solid(self) -> bool:
        """A claim counts only where the rulebook cannot tell."""
        if self.is_propellant or self.cas in AMMONIA:
            return False
        if self.substance is None or self.substance.kind == "petroleum":
            return self.ingredient.solid
        return self.substance.kind in ("solid", "inorganic")

    @property
    def solids(self) -> Decimal:
        return ONE - self.water if self.is_solid else ZERO

    @property
    def organic(self) -> Decimal:
        """Volatile organic matter, before any exemption."""
        return ONE - self.water if is_volatile_organic(self.substance) and not self.is_solid else ZERO

    @property
    def rulebook_lvp(self) -> bool | None:
        return self.substance.lvp if self.substance else None

    @property
    def lvp(self) -> Decimal:
        if self.lvp_finding is not None:
            return self.organic * self.lvp_finding / HUNDRED
        if self.is_propellant or self.rulebook_lvp is not None:
            return self.organic if self.rulebook_lvp else ZERO
        return self.organic * self.ingredient.lvp_percent / HUNDRED if self.ingredient.lvp_basis else ZERO

    @property
    def is_exempt_in_california(self) -> bool:
        return bool(self.substance and self.substance.exempt_california)

    @property
    def is_exempt_federally(self) -> bool:
        return bool(self.substance and self.substance.exempt_federal)

    @property
    def california_voc(self) -> Decimal:
        return ZERO if self.is_exempt_in_california else self.organic - self.lvp

    @property
    def federal_voc(self) -> Decimal:
        return ZERO if self.is_exempt_federally else self.organic


def _is_gas(substance: Substance | None) -> bool:
    if substance is None or substance.cas in AMMONIA:
        return False
    if substance.boiling_c is not None:
        return substance.boiling_c < _GAS_BELOW_C
    # Carbon dioxide has no boiling point, and liquefied petroleum gas no figure at all.
    return (substance.vapor_pressure_mmhg_20c or ZERO) > _GAS_ABOVE_MMHG or "liquefied" in substance.name


def components_of(
    working: Working, formulation: Formulation, lvp_findings: dict[int, Decimal] | None = None
) -> list[Component]:
    """Matches by CAS number, and without one by exact name. `lvp_findings` are by row, counted from 1."""
    in_aerosol = bool(working.product and working.product.is_aerosol)
    components = []
    for row, ingredient in enumerate(formulation.ingredients, 1):
        named = None if ingredient.cas else working.rulebook.substance_named(ingredient.name)
        substance = working.substance(named.cas if named else ingredient.cas)
        components.append(Component(row, ingredient, substance, in_aerosol, (lvp_findings or {}).get(row)))
    return components
