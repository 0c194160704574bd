"""The compounds of a laboratory analysis, with water and ammonia set apart so that each counts once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from methods.bench import mean
from methods.cas import AMMONIA, WATER
from methods.entry import Compound
from methods.inputs import HUNDRED, SLACK, ZERO
from methods.measures import brief
from methods.refusal import Refusal
from methods.working import Working


class Identity(NamedTuple):
    """A compound, or a hydrocarbon solvent with its bin. Either part may be empty."""

    cas: str
    bin: int

    def name(self, working: Working) -> str:
        solvent = f"Hydrocarbon solvent, bin {self.bin}"
        return solvent if self.bin else working.name_of(self.cas)


@dataclass(frozen=True)
class Analysis:
    """Fractions by weight of the portion that was analyzed."""

    water: Decimal | None
    ammonium: Decimal
    compounds: dict[Identity, Decimal]

    def required_water(self, key: str = "water_percent") -> Decimal:
        if self.water is None:
            raise Refusal(key, "This is needed. Give 0 if no water was found.")
        return self.water


def read_analysis(
    working: Working,
    compounds: Sequence[Compound],
    water: Sequence[Decimal] | None = None,
    ammonium: Decimal | None = None,
    key: str = "compounds",
) -> Analysis:
    percents: dict[Identity, Decimal] = defaultdict(Decimal)
    for compound in compounds:
        percents[Identity(compound.cas or "", compound.bin or 0)] += compound.percent
    listed_water = [percents.pop(each) for each in list(percents) if each.cas == WATER]
    listed_ammonia = [percents.pop(each) for each in list(percents) if each.cas in AMMONIA]
    if water and len(water) > 1:
        working.step(f"Water is the mean of {', '.join(map(brief, water))} %: {{}} %", mean(water))
    water_percent = mean(water) if water else sum(listed_water, ZERO) if listed_water else None
    ammonium_percent = sum(listed_ammonia, ZERO) if ammonium is None else ammonium
    total = sum(percents.values(), ammonium_percent + (water_percent or ZERO))
    if total > HUNDRED + SLACK:
        raise Refusal(key, f"Water, ammonium and the compounds add up to {brief(total)} %.")
    for identity in percents:
        if identity.bin:
            working.bin(identity.bin, key)
    return Analysis(
        water=None if water_percent is None else water_percent / HUNDRED,
        ammonium=ammonium_percent / HUNDRED,
        compounds={identity: percents[identity] / HUNDRED for identity in sorted(percents)},
    )


def add_up(working: Working, symbol: str, terms: Sequence[tuple[str, Decimal]], unit: str = "") -> Decimal:
    """A sum whose step names each term."""
    total = sum((value for _, value in terms), ZERO)
    parts = " + ".join(f"{brief(value)} {name}" for name, value in terms)
    working.steps.append(f"{symbol} = {parts + ' = ' if parts else ''}{brief(total)}{unit}")
    return total
