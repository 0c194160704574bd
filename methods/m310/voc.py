"""Total VOC: by weight (4.2.1, 4.2.2), per use (4.2.3), per liter (4.2.4) and directly (4.2.5)."""

from decimal import Decimal

from pydantic import Field

from methods.analysis import Analysis, read_analysis
from methods.classes import is_california_voc
from methods.entry import Compound, Entry
from methods.inputs import HUNDRED, ONE, ZERO, Density, Percent, Positive, Readings, Rows
from methods.m310.adjustments import Dilution, allow_for_fragrance
from methods.m310.contents import Contents, weigh_contents
from methods.m310.propellant import Aerosol
from methods.measures import MEASURES, settled
from methods.refusal import Refusal
from methods.rules import Substance
from methods.working import Working

# The method's 95 % interval (7.1). It warns, and is no allowance.
_PRECISION_POINTS = Decimal("3.0")
_DIRECT_BELOW_PERCENT = 5


class _BySubtraction(Entry):
    total_volatile_percent: Percent | None = Field(None, title="Total volatiles, %")
    water_percent: Readings[Percent] | None = Field(None, title="Water, %")
    ammonium_percent: Percent | None = Field(None, title="Ammonium, %")
    lvp_percent: Percent | None = Field(
        None,
        title="LVP-VOC and solids, %",
        description="Of the portion that is neither water nor propellant. Needs verified formulation data.",
    )
    compounds: Rows[Compound] = Field([], title="Compounds", description="Of the non-propellant portion.")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return bool(substance and substance.exempt_california)

    def analysis(self, working: Working) -> Analysis:
        return read_analysis(working, self.compounds, self.water_percent, self.ammonium_percent)

    def voc_fraction(self, working: Working, analysis: Analysis, contents: Contents, section: str) -> Decimal:
        """F, the share of the non-propellant portion that is VOC."""
        water = analysis.required_water()
        exempt = contents.fraction("EL, exempt compounds", self.counts)
        if self.lvp_percent is not None:
            lvp = self.lvp_percent / HUNDRED
            fraction = (ONE - water) * (ONE - lvp) - exempt
            text = ": F = (1 − H) × (1 − LVP) − EL = (1 − {}) × (1 − {}) − {} = {}"
            working.step(section + text, water, lvp, exempt, fraction)
            return working.not_below_zero(fraction, "F", "lvp_percent")
        if self.total_volatile_percent is None:
            raise Refusal("total_volatile_percent", "This is needed, unless the LVP-VOC share is given.")
        volatiles = self.total_volatile_percent / HUNDRED
        fraction = volatiles - analysis.ammonium - water - exempt
        text = ": F = TV − A − H − EL = {} − {} − {} − {} = {}"
        working.step(section + text, volatiles, analysis.ammonium, water, exempt, fraction)
        return working.not_below_zero(fraction, "F", "total_volatile_percent")


class _ByWeight(Entry):
    aerosol: Aerosol | None = Field(None, title="Aerosol")
    fragrance_percent: Percent | None = Field(
        None, title="Fragrance counted as VOC, % of the product", description="From formulation data."
    )
    dilution: Dilution | None = Field(None, title="The label's least dilution")

    def report_percent(self, working: Working, percent: Decimal) -> Decimal:
        if self.fragrance_percent is not None:
            percent = allow_for_fragrance(working, percent, self.fragrance_percent)
        if self.dilution:
            percent = self.dilution.apply(working, percent)
        working.report("voc_percent", percent)
        return MEASURES["voc_percent"].round(percent)


class Voc(_ByWeight, _BySubtraction):
    code = "310-voc"
    title = "Method 310: VOC by weight"
    measures = ("voc_percent",)
    needs = ("total-volatiles", "water", "propellant")
    uses = ("ammonium", "compounds")

    def work(self, working: Working) -> None:
        section = "4.2.1" if self.aerosol else "4.2.2"
        analysis = self.analysis(working)
        contents = weigh_contents(working, analysis, self.aerosol, self.total_volatile_percent)
        fraction = self.voc_fraction(working, analysis, contents, section)
        reported = self.report_percent(working, contents.voc_percent(fraction, section))
        limit = working.limits.get("voc_percent")
        if limit and abs(reported - limit.limit) <= _PRECISION_POINTS:
            working.warn(
                "within-method-precision",
                "The result lies within 3.0 points of the limit, the method's 95 % interval (7.1).",
            )


class PerUse(_BySubtraction):
    code = "310-per-use"
    title = "Method 310: VOC per use"
    measures = ("voc_g_per_use",)
    needs = ("total-volatiles", "water", "use-weight")
    uses = ("ammonium", "compounds")

    grams_per_use: Positive = Field(title="Weight of one use, g")

    def work(self, working: Working) -> None:
        analysis = self.analysis(working)
        contents = weigh_contents(working, analysis, volatiles=self.total_volatile_percent)
        fraction = self.voc_fraction(working, analysis, contents, "4.2.3")
        grams = fraction * self.grams_per_use
        working.step("4.2.3: VOC = F × grams per use = {} × {} = {}", fraction, self.grams_per_use, grams)
        working.report("voc_g_per_use", grams)


class SouthCoast(Entry):
    code = "310-south-coast"
    title = "Method 310: South Coast solvents and thinners"
    measures = ("voc_g_per_l_material",)
    needs = ("total-volatiles", "water", "density")
    uses = ("compounds",)
    has_lvp_exemption = False

    total_volatile_percent: Percent = Field(title="Total volatiles, %")
    water_percent: Readings[Percent] | None = Field(None, title="Water, %")
    density_g_ml: Density = Field(title="Density, g/mL")
    compounds: Rows[Compound] = Field([], title="Compounds")

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return bool(substance and (substance.exempt_california or substance.heavy_methyl_ester))

    def work(self, working: Working) -> None:
        analysis = read_analysis(working, self.compounds, self.water_percent)
        contents = weigh_contents(working, analysis, volatiles=self.total_volatile_percent)
        exempt = contents.fraction("EL, exempt compounds and methyl esters of 17 or more carbons", self.counts)
        volatiles, water = self.total_volatile_percent / HUNDRED, analysis.required_water()
        fraction = volatiles - water - exempt
        working.step("4.2.4: F = TV − H − EL = {} − {} − {} = {}", volatiles, water, exempt, fraction)
        fraction = working.not_below_zero(fraction, "F", "total_volatile_percent")
        grams = 1000 * self.density_g_ml * fraction
        working.step("4.2.4: VOC = 1000 × density × F = 1000 × {} × {} = {}", self.density_g_ml, fraction, grams)
        working.report("voc_g_per_l_material", grams)


class Direct(_ByWeight):
    code = "310-direct"
    title = "Method 310: direct determination"
    measures = ("voc_percent",)
    needs = ("compounds", "propellant")

    compounds: Rows[Compound] = Field(title="Compounds", description="Of the non-propellant portion.")
    lvp_voc_percent: Percent | None = Field(
        None,
        title="LVP-VOC among these compounds, % of the product",
        description="Beyond what the rulebook knows as LVP-VOC. Needs verified formulation data.",
    )

    @staticmethod
    def counts(substance: Substance | None) -> bool:
        return is_california_voc(substance) and not (substance and substance.lvp)

    def work(self, working: Working) -> None:
        contents = weigh_contents(working, read_analysis(working, self.compounds), self.aerosol)
        percent = contents.voc_percent(contents.fraction("4.2.5: F, VOC that is not LVP-VOC", self.counts), "4.2.5")
        if lvp := self.lvp_voc_percent:
            working.step("4.2.5: less the verified LVP-VOC, % VOC = {} − {} = {}", percent, lvp, percent - lvp)
            if settled(percent - lvp) < 0:
                raise Refusal("lvp_voc_percent", "This is more than all the VOC that was found.")
            percent = max(percent - lvp, ZERO)
        self.report_percent(working, percent)
        limit = working.limits.get("voc_percent")
        if limit and limit.limit >= _DIRECT_BELOW_PERCENT:
            working.warn("limit-too-high", "Direct determination is meant for limits below 5 % (4.2.5).")
