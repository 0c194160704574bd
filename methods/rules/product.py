from dataclasses import dataclass
from datetime import date

from methods.refusal import Refusal
from methods.rules.rows import ANY

AEROSOL = "aerosol"
NON_AEROSOL = "non-aerosol"
OUTSIDE_SOUTH_COAST = "outside-south-coast"


@dataclass(frozen=True, kw_only=True)
class Product:
    """All that decides which rules a product is held to. A blank area is outside the South Coast district."""

    rule_set: str
    category: str
    form: str
    area: str = ""
    made_on: date | None = None
    purchased_on: date | None = None
    date_coded: bool = True
    also_claimed: tuple[str, ...] = ()

    @property
    def is_aerosol(self) -> bool:
        return self.form == AEROSOL

    @property
    def categories(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.category, *self.also_claimed)))

    def has_form(self, form: str) -> bool:
        return form in (ANY, self.form) or (form == NON_AEROSOL and not self.is_aerosol)

    def in_area(self, area: str) -> bool:
        return area in (ANY, self.area or OUTSIDE_SOUTH_COAST)

    def governing_date(self, sell_through_years: int) -> tuple[date, str]:
        """The date whose rules apply, and the reason in words."""
        made, bought = self.made_on, self.purchased_on
        if made and bought and bought < made:
            raise Refusal("product.purchased_on", f"{bought} is before the date of manufacture, {made}.")
        if made is None or not self.date_coded:
            if bought is None:
                key = "product.purchased_on" if made else "product.made_on"
                raise Refusal(key, "Give the date of manufacture or, without a date code, the date of purchase.")
            return bought, "the date of purchase, since the product bears no date code"
        if bought is None or _years_before(bought, sell_through_years) <= made:
            return made, "the date of manufacture"
        if not sell_through_years:
            return bought, "the date of purchase, since the rule has no sell-through period"
        return (
            _years_before(bought, sell_through_years),
            f"{sell_through_years} years before the purchase: earlier rules' sell-through had ended",
        )

    def as_json(self) -> dict[str, object]:
        """The `product` key of a calculator entry."""
        keys = {
            "rule_set": self.rule_set,
            "category": self.category,
            "form": self.form,
            "area": self.area,
            "made_on": self.made_on and self.made_on.isoformat(),
            "purchased_on": self.purchased_on and self.purchased_on.isoformat(),
            "also_claimed": list(self.also_claimed),
        }
        return {key: value for key, value in keys.items() if value} | {"date_coded": self.date_coded}


def _years_before(day: date, years: int) -> date:
    if day.year <= years:
        return date.min
    leap_day = (day.month, day.day) == (2, 29)
    return date(day.year - years, day.month, day.day - leap_day) if years else day
