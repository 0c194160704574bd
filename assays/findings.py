"""One figure of an assay, and how every page and report writes it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from assays.instruments.rows import BELOW_CALIBRATION, LESS_THAN, NOT_DETECTED
from methods.bench import mean, spread
from methods.measures import brief, plain, round_to

MEETS, FAILS = "meets", "fails"
_WORDS = {
    NOT_DETECTED: "ND",
    BELOW_CALIBRATION: "Below calibration",
    MEETS: "Meets the category's definition",
    FAILS: "Fails the category's definition",
}
_KEPT_PLACES = 10
_SHOWN_PLACES = 6


class Finding(NamedTuple):
    analyte: str
    value: Decimal | None
    unit: str
    replicates: tuple[Decimal, ...] = ()
    qualifier: str = ""
    cas: str = ""
    bin: int | None = None

    @classmethod
    def of(cls, analyte: str, values: Sequence[Decimal], unit: str) -> "Finding":
        """The mean of replicates."""
        return cls(analyte, kept(mean(values)), unit, tuple(map(kept, values)) if len(values) > 1 else ())

    @property
    def shown(self) -> str:
        """ND, <0.05, 0 and a blank stay distinct."""
        if self.value is None:
            return _WORDS.get(self.qualifier, "Not reported")
        return f"{'<' if self.qualifier == LESS_THAN else ''}{_shown(self.value)} {self.unit}".strip()

    @property
    def replicates_shown(self) -> str:
        if not self.replicates:
            return ""
        return f"{', '.join(map(_shown, self.replicates))} (spread {_shown(spread(self.replicates))})"

    @property
    def amount(self) -> Decimal | None:
        """What a calculation takes. What was sought and not quantified is 0; what was not reported is None."""
        return Decimal(0) if self.qualifier else self.value

    @property
    def most(self) -> Decimal | None:
        """What it cannot be above. None where the result sets no bound."""
        return Decimal(0) if self.qualifier == NOT_DETECTED else self.value


def kept(number: Decimal) -> Decimal:
    """A quotient keeps ten places. A number that was typed keeps its own."""
    return round_to(number, _KEPT_PLACES) if _places(number) > _KEPT_PLACES else number


def _shown(number: Decimal) -> str:
    return brief(number) if _places(number) > _SHOWN_PLACES else plain(number)


def _places(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)
