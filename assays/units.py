"""From an instrument's units to percent by weight."""

from decimal import Decimal
from typing import NamedTuple

from methods.refusal import Refusal
from methods.rules import Substance

_ML_PER_MOLE = Decimal(24465)  # Of a gas at 25 °C and one atmosphere.


class Aliquot(NamedTuple):
    """How much sample went into how much solution, and how far that was diluted."""

    grams: Decimal | None = None
    ml: Decimal | None = None
    dilution: Decimal = Decimal(1)


class Unit(NamedTuple):
    label: str
    # What one unit is: of the sample's weight, in grams, in g/mL, or of a gas's volume.
    basis: str
    size: Decimal
    spellings: tuple[str, ...]


UNITS = {
    "percent": Unit("% by weight of the sample", "share", Decimal("1e-2"), ("%", "wt%", "wt.%", "%w/w", "w/w")),
    "mg/g": Unit("mg per g of the sample", "share", Decimal("1e-3"), ("mg/g", "g/kg")),
    "mg/kg": Unit("mg per kg of the sample (ppm by weight)", "share", Decimal("1e-6"), ("mg/kg", "ug/g")),
    "mg/mL": Unit("mg/mL (g/L) of the solution", "solution", Decimal("1e-3"), ("mg/ml", "g/l", "ug/ul")),
    "mg/L": Unit("mg/L (µg/mL, ng/µL) of the solution", "solution", Decimal("1e-6"), ("mg/l", "ug/ml", "ng/ul")),
    "ug/L": Unit("µg/L (ng/mL) of the solution", "solution", Decimal("1e-9"), ("ug/l", "ng/ml", "pg/ul")),
    "mg": Unit("mg in the aliquot", "weight", Decimal("1e-3"), ("mg",)),
    "ug": Unit("µg in the aliquot", "weight", Decimal("1e-6"), ("ug",)),
    "ppmv": Unit("ppmv of the vaporized aliquot, at 25 °C", "gas", Decimal("1e-6"), ("ppmv",)),
    "ppbv": Unit("ppbv of the vaporized aliquot, at 25 °C", "gas", Decimal("1e-9"), ("ppbv",)),
}


def unit_written_as(text: str) -> str:
    """Empty for a unit such as ppm, which can mean several things."""
    folded = text.casefold().replace("μ", "u").replace(" ", "")
    return next((code for code, unit in UNITS.items() if folded in unit.spellings), "")


def weight_percent(amount: Decimal, code: str, aliquot: Aliquot, substance: Substance | None) -> Decimal:
    if code not in UNITS:
        raise Refusal("", "Say what its unit is.")
    unit = UNITS[code]
    value = amount * (unit.size * 100).normalize() * aliquot.dilution
    if unit.basis == "share":
        return value
    if aliquot.grams is None:
        raise Refusal("", "This unit needs the aliquot's weight.")
    if unit.basis != "weight":
        if aliquot.ml is None:
            raise Refusal("", "This unit needs the volume that the aliquot was made up to.")
        value *= aliquot.ml
    if unit.basis == "gas":
        if substance is None or substance.molar_mass is None:
            raise Refusal("", "This unit needs a molar mass, and the rulebook has none for it.")
        value *= substance.molar_mass / _ML_PER_MOLE
    return (value / aliquot.grams).normalize()
