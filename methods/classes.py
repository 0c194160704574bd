"""Which side of each definition a substance falls on. None is a substance that the rulebook lacks."""

from decimal import Decimal

from methods.cas import ETHANOL
from methods.refusal import Refusal
from methods.rules import Substance

_HVOC_ABOVE_MMHG, _MVOC_ABOVE_MMHG = Decimal(80), Decimal(2)


def is_volatile_organic(substance: Substance | None) -> bool:
    """Before any exemption."""
    return substance is None or substance.kind in ("organic", "petroleum")


def is_california_voc(substance: Substance | None) -> bool:
    """LVP-VOC included."""
    return is_volatile_organic(substance) and not (substance and substance.exempt_california)


def volatility_band(substance: Substance | None, name: str, key: str) -> str | None:
    """The antiperspirant measure that a substance counts in, if any."""
    if substance and (substance.cas == ETHANOL or not is_california_voc(substance)):
        return None
    pressure = substance.vapor_pressure_mmhg_20c if substance else None
    if pressure is None:
        if substance and substance.lvp:
            return None
        raise Refusal(key, f"The rulebook has no vapor pressure for {name}. A supervisor can add it.")
    if pressure > _HVOC_ABOVE_MMHG:
        return "hvoc_percent"
    return "mvoc_percent" if pressure > _MVOC_ABOVE_MMHG else None
