"""Declared beside measured (3.6, 5.5). It compares like with like, never the two VOC results."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from methods.cas import WATER
from methods.declared.formulation import Component, Formulation, components_of
from methods.declared.ranges import Span, span_of
from methods.inputs import HUNDRED, ONE, ZERO
from methods.measures import plain, round_to, settled
from methods.working import Working

AGREES, DIFFERS, UNDECLARED, NOT_MEASURED = "Agrees", "Differs", "Found but not declared", "Not measured"


class Tolerances(NamedTuple):
    total_points: Decimal = Decimal("3.0")
    compound_points: Decimal = Decimal("0.5")
    compound_percent: Decimal = Decimal(10)


@dataclass(frozen=True)
class Line:
    """One figure, in percent of the whole product."""

    name: str
    declared: Span | None
    measured: Decimal | None
    tolerance: Decimal

    @property
    def difference(self) -> Decimal | None:
        """How far the measured figure lies outside what was declared."""
        if self.measured is None:
            return None
        least, most = self.declared or (ZERO, ZERO)
        return settled(self.measured - min(max(self.measured, least), most))

    @property
    def is_discrepancy(self) -> bool:
        return abs(self.difference or ZERO) > self.tolerance

    @property
    def finding(self) -> str:
        if self.measured is None:
            return NOT_MEASURED
        if self.declared is None:
            return UNDECLARED
        return DIFFERS if self.is_discrepancy else AGREES

    @property
    def cells(self) -> list[str]:
        """The digits that pages and reports show."""
        figures = [self.measured, self.difference, self.tolerance]
        declared = self.declared.rounded(1) if self.declared else "—"
        return [declared, *("—" if each is None else plain(round_to(each, 1)) for each in figures)]


class Claim(NamedTuple):
    """A claim that the rulebook does not bear out. Where it is silent, the agency decides."""

    row: int
    name: str
    message: str
    is_open: bool


@dataclass(frozen=True)
class Comparison:
    lines: list[Line]
    claims: list[Claim]

    @property
    def agrees(self) -> bool:
        return not any(line.is_discrepancy for line in self.lines)


def compare(measured: Working, formulation: Formulation, tolerances: Tolerances) -> Comparison:
    components = components_of(measured, formulation)
    return Comparison(
        [*_totals(measured, components, tolerances), *_compounds(measured, components, tolerances)],
        [claim for each in components for claim in _claims(each, is_federal=_is_federal(measured))],
    )


def _totals(measured: Working, components: list[Component], tolerances: Tolerances) -> Iterator[Line]:
    found, within = measured.composition, tolerances.total_points
    # The oven drives off part of an LVP-VOC, so anything between none of it and all of it agrees.
    without = span_of(components, lambda each: ONE - each.solids - each.lvp)
    with_lvp = span_of(components, lambda each: ONE - each.solids)
    yield Line("Total volatiles", Span(without.least, with_lvp.most), found.volatiles, within)
    yield Line("Water", span_of(components, lambda each: each.water), found.water, within)
    if found.propellant is not None:
        yield Line(
            "Propellant", span_of(components, lambda each: Decimal(each.is_propellant)), found.propellant, within
        )
    if found.binned is not None or any(each.ingredient.bin for each in components):
        binned = span_of(components, lambda each: each.organic if each.ingredient.bin else ZERO)
        yield Line("Hydrocarbon solvents", binned, found.binned, within)


def _compounds(measured: Working, components: list[Component], tolerances: Tolerances) -> Iterator[Line]:
    declared: dict[str, list[Component]] = defaultdict(list)
    for each in components:
        if each.cas and each.cas != WATER and not each.is_solid and not each.ingredient.bin:
            declared[each.cas].append(each)
    found = measured.composition.compounds
    for cas in dict.fromkeys([*declared, *(cas for cas, percent in found.items() if percent)]):
        span = None
        if rows := declared.get(cas):
            least = sum((each.ingredient.min_percent * (ONE - each.water) for each in rows), ZERO)
            span = Span(least, sum((each.ingredient.max_percent * (ONE - each.water) for each in rows), ZERO))
        amount = min(max(found.get(cas, ZERO), span.least), span.most) if span else ZERO
        within = max(tolerances.compound_points, amount * tolerances.compound_percent / HUNDRED)
        name = rows[0].ingredient.name if rows and not rows[0].substance else measured.name_of(cas)
        yield Line(name, span, found.get(cas), within)


def _is_federal(measured: Working) -> bool:
    return bool(measured.standards and not measured.standards.category.method.startswith("310-"))


def _claims(each: Component, *, is_federal: bool) -> Iterator[Claim]:
    def claim(message: str, is_open: bool = False) -> Claim:
        return Claim(each.row, each.ingredient.name, message, is_open)

    if each.ingredient.lvp_basis and each.rulebook_lvp is False:
        yield claim("Claimed as LVP-VOC, but the rulebook says that it is not. It counts as VOC.")
    elif each.ingredient.lvp_basis and each.rulebook_lvp is None:
        yield claim("Claimed as LVP-VOC, which the rulebook cannot confirm. Weigh the evidence, or test it.", True)
    if each.ingredient.exempt and not (each.is_exempt_federally if is_federal else each.is_exempt_in_california):
        yield claim("Claimed as exempt, but it is not on this rule's list. It counts as VOC.")
    if each.ingredient.solid and not each.is_solid:
        yield claim("Claimed as a solid, but the rulebook says that it is volatile.")
