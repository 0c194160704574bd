"""Bans on groups of compounds."""

from collections.abc import Mapping
from decimal import Decimal

from methods.inputs import ZERO
from methods.measures import plain, round_to, settled
from methods.working import Working

# A laboratory reports no compound below this share of the whole product.
FLOOR_PERCENT = Decimal("0.1")


def check_prohibitions(working: Working, percents: Mapping[str, Decimal], floor: Decimal = FLOOR_PERCENT) -> None:
    """A ban is broken when the compounds of its group together pass its threshold."""
    for ban in working.standards.prohibitions if working.standards else ():
        members = working.rulebook.group(ban.group)
        found = sorted(cas for cas in percents if cas in members and percents[cas] and settled(percents[cas]) >= floor)
        total = sum((percents[cas] for cas in found), ZERO)
        if settled(total) <= ban.threshold_percent:
            continue
        for cas in found:
            working.substance(cas)
        names, percent = ", ".join(members[cas].name for cas in found), plain(round_to(total, 2))
        working.warn(
            "prohibited-compound",
            f"{names}: {percent} % of the product. {ban.citation} allows {plain(ban.threshold_percent)} %.",
        )
        working.details.setdefault("prohibited", []).append(
            {
                "group": ban.group,
                "cas": found,
                "names": names,
                "percent": percent,
                "threshold_percent": plain(ban.threshold_percent),
                "citation": ban.citation,
            }
        )
