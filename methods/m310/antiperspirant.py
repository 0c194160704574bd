"""High- and medium-volatility VOC of antiperspirants and deodorants (4.1)."""

from pydantic import Field

from methods.analysis import add_up, read_analysis
from methods.classes import volatility_band
from methods.entry import Compound, Entry
from methods.inputs import HUNDRED, Rows
from methods.m310.contents import weigh_contents
from methods.m310.propellant import Aerosol
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Working

_BANDS = {
    "hvoc_percent": "4.1: HVOC, above 80 mmHg at 20 °C",
    "mvoc_percent": "4.1: MVOC, above 2 and up to 80 mmHg at 20 °C",
}


class Antiperspirant(Entry):
    code = "310-antiperspirant"
    title = "Method 310: antiperspirants and deodorants"
    measures = tuple(_BANDS)
    needs = ("compounds", "propellant")
    has_lvp_exemption = False

    compounds: Rows[Compound] = Field(title="Compounds", description="Of the non-propellant portion.")
    aerosol: Aerosol | None = Field(None, title="Aerosol")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        try:
            return volatility_band(substance, "", "") is not None
        except Refusal:
            # Without a vapor pressure, it may be in either band.
            return True

    def work(self, working: Working) -> None:
        if self.aerosol:
            self.aerosol.require_whole("this method")
        contents = weigh_contents(working, read_analysis(working, self.compounds), self.aerosol)
        banded = [
            (
                volatility_band(working.substance(each.cas or None), each.name(working), key),
                f"% {each.name(working)}",
                HUNDRED * grams / contents.whole_g,
            )
            for each, grams, key in contents.grams()
        ]
        for measure, symbol in _BANDS.items():
            terms = [(name, percent) for band, name, percent in banded if band == measure]
            working.report(measure, add_up(working, symbol, terms, " % of the product"))
