"""Excess emissions, from a result, its limit and the sales."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from cases.models import Violation
from methods.measures import plain, round_to

_POUNDS_PER_TON = Decimal(2000)
_GRAMS_PER_TON = Decimal("907184.74")


class Basis(NamedTuple):
    """What one unit's size is given in, and what turns size × excess into tons."""

    size: str
    divisor: Decimal
    emitted: str = "VOC"


_BY_WEIGHT = Basis("net pounds", 100 * _POUNDS_PER_TON)
BASES = {
    "voc_percent": _BY_WEIGHT,
    "hvoc_percent": _BY_WEIGHT,
    "mvoc_percent": _BY_WEIGHT,
    "pwmir": Basis("net pounds", _POUNDS_PER_TON, "ozone"),
    "voc_g_per_use": Basis("uses", _GRAMS_PER_TON),
    "voc_g_per_l_coating": Basis("liters", _GRAMS_PER_TON),
    "voc_g_per_l_material": Basis("liters", _GRAMS_PER_TON),
    "voc_g_per_l_solids": Basis("liters of solids", _GRAMS_PER_TON),
    "voc_g_per_g_solids": Basis("pounds of solids", _POUNDS_PER_TON),
}


def excess_tons(measure: str, value: Decimal, limit: Decimal, units: int, size: Decimal) -> tuple[Decimal, str]:
    """Short tons, and the working in words."""
    basis = BASES[measure]
    tons = round_to(units * size * (value - limit) / basis.divisor, 3)
    working = f"{units:,} units × {plain(size)} {basis.size} × ({plain(value)} − {plain(limit)}) / {basis.divisor:,}"
    return tons, f"{working} = {tons:,} tons of {basis.emitted}"


def tons_by_pollutant(violations: Iterable[Violation]) -> dict[str, Decimal]:
    """Tons of ozone and tons of VOC do not add up."""
    tons: dict[str, Decimal] = defaultdict(Decimal)
    for each in violations:
        if each.excess_tons is not None:
            tons[BASES[each.measure].emitted] += each.excess_tons
    return dict(tons)
