"""Product-weighted maximum incremental reactivity of aerosol coatings (section 6)."""

from datetime import date
from decimal import Decimal

from pydantic import Field

from methods.analysis import read_analysis
from methods.classes import is_volatile_organic
from methods.entry import Compound, Entry
from methods.inputs import HUNDRED, ZERO, Rows
from methods.m310.contents import weigh_contents
from methods.m310.propellant import Aerosol
from methods.measures import plain, round_to
from methods.refusal import Refusal
from methods.rules import HydrocarbonBin, Substance
from methods.working import Working

_MIR_2010_FROM = date(2015, 1, 1)


def mir_year(working: Working) -> int:
    limit = working.limits.get("pwmir")
    return 2001 if limit and limit.made_from and limit.made_from < _MIR_2010_FROM else 2010


def reactivity_of(working: Working, cas: str | None, bin: int | None, name: str, key: str) -> Decimal:
    """Exempt compounds count. Water, inorganics and solids are 0."""
    row: Substance | HydrocarbonBin | None
    if bin:
        row = working.bin(bin, key)
    else:
        row = working.substance(cas)
        if not is_volatile_organic(row):
            return ZERO
        if row and row.kind == "petroleum" and row.mir_2010 is None:
            raise Refusal(key, f"{name} is a hydrocarbon solvent, whose grades differ. Give its bin.")
    year = mir_year(working)
    mir = (row.mir_2001 if year == 2001 else row.mir_2010) if row else None
    if mir is None:
        raise Refusal(key, f"The rulebook has no {year} MIR value for {name}. A supervisor can add it.")
    return mir


class Reactivity(Entry):
    code = "310-pwmir"
    title = "Method 310: product-weighted MIR"
    measures = ("pwmir",)
    needs = ("compounds", "propellant")
    has_lvp_exemption = False

    compounds: Rows[Compound] = Field(
        title="Compounds", description="Of the non-propellant portion. Give a hydrocarbon solvent by its bin."
    )
    aerosol: Aerosol | None = Field(None, title="Aerosol")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return is_volatile_organic(substance)

    def work(self, working: Working) -> None:
        if self.aerosol:
            self.aerosol.require_whole("this method")
        contents = weigh_contents(working, read_analysis(working, self.compounds), self.aerosol)
        working.steps.append(f"6: the MIR values are those of {mir_year(working)}.")
        terms = []
        for each, grams, key in contents.grams():
            name = each.name(working)
            mir = reactivity_of(working, each.cas, each.bin, name, key)
            working.labelled_step(f"6, {name}", "grams × MIR = {} × {} = {} g O₃", grams, mir, grams * mir)
            terms.append((grams * mir, name, grams, mir))
        ozone = sum((term[0] for term in terms), ZERO)
        pwmir = ozone / contents.whole_g
        working.step("6: PWMIR = Σ(grams × MIR) / (WL + WP) = {} / {} = {}", ozone, contents.whole_g, pwmir)
        working.report("pwmir", pwmir)
        working.details["shares"] = [
            {
                "name": name,
                "percent": plain(round_to(HUNDRED * grams / contents.whole_g, 1)),
                "mir": plain(mir),
                "share_percent": plain(round_to(HUNDRED * part / ozone, 1)),
            }
            for part, name, grams, mir in sorted(terms, reverse=True)
            if part
        ]
