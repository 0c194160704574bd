"""What the methods report, and how each figure is rounded and written."""

from dataclasses import dataclass
from decimal import MAX_PREC, ROUND_HALF_EVEN, Context, Decimal

_EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_EVEN)
_FAITHFUL = Context(prec=20, rounding=ROUND_HALF_EVEN)
_BRIEF = Context(prec=7, rounding=ROUND_HALF_EVEN)


def plain(number: Decimal) -> str:
    """The number with all its digits, never with an exponent and never as minus zero."""
    return format(number or number.copy_abs(), "f")


def brief(number: Decimal) -> str:
    """The number as a step shows it: seven significant digits at most, and no trailing zeros."""
    return plain(_BRIEF.normalize(number))


def settled(number: Decimal) -> Decimal:
    """Drops the last digits of a quotient, so that 3.0499…97 from a chain of divisions is the tie it should be."""
    return _FAITHFUL.normalize(number)


def round_to(number: Decimal, places: int) -> Decimal:
    """Half to even."""
    return _EXACT.quantize(settled(number), Decimal(1).scaleb(-places))


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    places: int

    def round(self, number: Decimal) -> Decimal:
        """The reported value, which is also the one compared with a limit."""
        return round_to(number, self.places)

    def show(self, number: Decimal) -> str:
        return f"{plain(self.round(number))} {self.unit}"


MEASURES = {
    "voc_percent": Measure("VOC", "%", 1),
    "voc_g_per_use": Measure("VOC per use", "g", 3),
    "hvoc_percent": Measure("High-volatility VOC (HVOC)", "%", 1),
    "mvoc_percent": Measure("Medium-volatility VOC (MVOC)", "%", 1),
    "pwmir": Measure("Product-weighted MIR", "g O₃/g", 2),
    "voc_g_per_l_coating": Measure("VOC of coating, less water and exempt compounds", "g/L", 0),
    "voc_g_per_l_material": Measure("VOC of material", "g/L", 0),
    "voc_g_per_l_solids": Measure("VOC per volume of solids", "g/L", 0),
    "voc_g_per_g_solids": Measure("VOC per weight of solids", "g/g", 2),
    "lvp_percent": Measure("LVP-VOC", "%", 1),
    "vapor_pressure_mmhg_20c": Measure("Vapor pressure at 20 °C", "mmHg", 4),
    "total_volatile_percent": Measure("Total volatiles", "%", 1),
    "water_percent": Measure("Water", "%", 1),
    "density_g_ml": Measure("Density", "g/mL", 3),
}
