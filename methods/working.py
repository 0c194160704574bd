"""Collects a calculation's steps, warnings and results."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from methods.inputs import ZERO
from methods.measures import MEASURES, brief, plain, round_to, settled
from methods.refusal import Refusal
from methods.rules import HydrocarbonBin, Limit, Product, Rulebook, Substance

COMPLIES, EXCEEDS = "complies", "exceeds"
_LOWEST_FRACTION = Decimal("-0.03")


@dataclass
class Composition:
    """What was measured, in percent of the whole product. None is a figure that was not measured."""

    volatiles: Decimal | None = None
    water: Decimal | None = None
    propellant: Decimal | None = None
    compounds: dict[str, Decimal] = field(default_factory=dict)
    binned: Decimal | None = None


class Working:
    def __init__(self, rulebook: Rulebook, product: Product | None) -> None:
        self.rulebook = rulebook
        self.product = product
        self.standards = rulebook.standards_for(product) if product else None
        self.limits = {row.measure: row for row in self.standards.limits} if self.standards else {}
        self.steps: list[str] = []
        self.warnings: list[dict[str, str]] = []
        self.results: dict[str, dict[str, str]] = {}
        self.details: dict[str, Any] = {}
        self.composition = Composition()
        self._substances: set[str] = set()
        self._bins: set[int] = set()

    def step(self, text: str, *numbers: Decimal) -> None:
        """Each `{}` in the text takes a number. A name goes into `label`, never into the text."""
        self.steps.append(text.format(*map(brief, numbers)))

    def labelled_step(self, label: str, text: str, *numbers: Decimal) -> None:
        self.steps.append(f"{label}: {text.format(*map(brief, numbers))}")

    def warn(self, code: str, message: str) -> None:
        warning = {"code": code, "message": message}
        if warning not in self.warnings:
            self.warnings.append(warning)

    def substance(self, cas: str | None) -> Substance | None:
        if cas is None:
            return None
        self._substances.add(cas)
        return self.rulebook.substance(cas)

    def name_of(self, cas: str) -> str:
        substance = self.substance(cas)
        return f"{substance.name} ({cas})" if substance else cas

    def bin(self, number: int, key: str) -> HydrocarbonBin:
        self._bins.add(number)
        if row := self.rulebook.bin(number):
            return row
        raise Refusal(key, f"The rulebook has no hydrocarbon bin {number}.")

    def count_as_voc_if_unknown(self, cas: str) -> None:
        if self.substance(cas) is None:
            self.warn("unknown-substance", f"The rulebook does not know {cas}, so it counts as VOC.")

    def not_below_zero(self, fraction: Decimal, symbol: str, key: str) -> Decimal:
        """Subtraction can go a little below zero in watery products."""
        if fraction >= 0:
            return fraction
        percent = brief(fraction * 100)
        if fraction < _LOWEST_FRACTION:
            raise Refusal(
                key,
                f"Water and exempt compounds come to more than the volatiles ({symbol} = {percent} %). "
                "The analysis is impossible: check the results.",
            )
        self.warn("negative-result", f"{symbol} came to {percent} % and is taken as 0.")
        return ZERO

    def report(self, name: str, value: Decimal, *, pounds_per_gallon: Decimal | None = None) -> None:
        """Rounds once, and compares the rounded value with the limit."""
        measure = MEASURES[name]
        reported = measure.round(value)
        result = {"value": plain(reported), "unrounded": plain(settled(value)), "unit": measure.unit}
        if pounds_per_gallon:
            result["lb_per_gal"] = plain(round_to(value * pounds_per_gallon, 2))
        outcome = f"{measure.label}: {brief(value)} is reported as {plain(reported)} {measure.unit}."
        if limit := self.limits.get(name):
            result |= {"limit": plain(limit.limit), "verdict": verdict(reported, limit)}
            word = "exceeds" if result["verdict"] == EXCEEDS else "complies with"
            outcome += f" That {word} the limit of {plain(limit.limit)} {measure.unit} ({limit.citation})."
        self.steps.append(outcome)
        self.results[name] = result

    def rules_used(self) -> Rulebook:
        """Enough of the rulebook to work the same entry again."""
        return self.rulebook.excerpt(self.product, self._substances, self._bins)

    def as_json(self) -> dict[str, Any]:
        answer = {"results": self.results, "steps": self.steps, "warnings": self.warnings}
        return answer | self.details


def verdict(reported: Decimal, limit: Limit) -> str:
    return EXCEEDS if reported > limit.limit else COMPLIES
