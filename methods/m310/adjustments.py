"""The fragrance allowance and the label's dilution, which apply to measured and declared VOC alike."""

from decimal import Decimal

from pydantic import Field

from methods.inputs import ZERO, Amount, Input, Positive
from methods.refusal import Refusal
from methods.working import Working


class Dilution(Input):
    product_g: Positive = Field(title="Product, parts by weight")
    water_g: Amount = Field(title="Water, parts by weight")

    def apply(self, working: Working, percent: Decimal) -> Decimal:
        diluted = percent * self.product_g / (self.product_g + self.water_g)
        working.step(
            "17 CCR 94509(b): after the label's least dilution, {} × {} / ({} + {}) = {}",
            *(percent, self.product_g, self.product_g, self.water_g, diluted),
        )
        return diluted


def fragrance_allowance(working: Working) -> Decimal:
    if working.standards is None:
        raise Refusal("fragrance_percent", "The allowance depends on the category, so give the product too.")
    row = working.standards.fragrance_allowance
    return row.allowance_percent if row else ZERO


def allow_for_fragrance(working: Working, percent: Decimal, fragrance: Decimal) -> Decimal:
    allowance = fragrance_allowance(working)
    allowed = min(allowance, fragrance, percent)
    working.step(
        "17 CCR 94510(c): less the lesser of the allowance ({} %) and the fragrance ({} %): {} − {} = {}",
        *(allowance, fragrance, percent, allowed, percent - allowed),
    )
    return percent - allowed
