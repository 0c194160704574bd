"""Adds to the laboratory's entry what only a verified formulation can tell."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from methods.calculator import calculate
from methods.declared.formulation import Component, Formulation, components_of
from methods.declared.ranges import Span, span_of, span_of_ratio
from methods.inputs import HUNDRED, ONE, ZERO
from methods.measures import plain
from methods.refusal import Refusal
from methods.rules import Rulebook
from methods.working import EXCEEDS, Working

Values = dict[str, Any]


def with_verified_formulation(
    entry: Values, formulation: Formulation, rulebook: Rulebook, lvp_findings: Mapping[int, Decimal]
) -> Values:
    """Keeps the measured water, exempts and propellant. Takes LVP-VOC and solids, fragrance and bins.

    Ranges give two ends. The verdict must hold at both, and the end nearer to the limit is reported.
    """
    measured = calculate(entry, rulebook)
    components = components_of(measured, formulation, dict(lvp_findings))
    lowest, highest = (entry | _declared(entry, measured, components, high) for high in (False, True))
    low, high = calculate(lowest, rulebook), calculate(highest, rulebook)
    if _exceeds(low) != _exceeds(high):
        cause = "The formulation's ranges straddle the limit, so it does not settle the case."
        raise Refusal("", f"{cause} Ask for exact amounts, or let the laboratory's result stand.")
    return lowest if _exceeds(low) else highest


def _exceeds(working: Working) -> bool:
    return any(result.get("verdict") == EXCEEDS for result in working.results.values())


def _declared(entry: Values, measured: Working, components: list[Component], high: bool) -> Values:
    """`high` picks the end of each range that gives the most VOC or reactivity."""
    method = entry["method"]
    values: Values = {}
    if method in ("310-voc", "310-per-use") and (lvp := _lvp_and_solids(measured, components)):
        values["lvp_percent"] = _text(min(lvp.least if high else lvp.most, HUNDRED))
    if method in ("310-voc", "310-direct") and any(each.ingredient.fragrance for each in components):
        # A direct determination has counted only the compounds that the laboratory found.
        found = measured.composition.compounds
        counted = {each.row for each in components if method == "310-voc" or found.get(each.cas or "")}
        span = span_of(
            components, lambda each: each.california_voc if each.ingredient.fragrance and each.row in counted else ZERO
        )
        values["fragrance_percent"] = _text(span.least if high else span.most)
    if method == "310-pwmir" and (binned := [each for each in components if each.ingredient.bin]):
        portion = (HUNDRED - (measured.composition.propellant or ZERO)) / HUNDRED
        named = {each.cas for each in binned}
        values["compounds"] = [row for row in entry["compounds"] if not row.get("bin") and row["cas"] not in named]
        for each in binned:
            percent = each.ingredient.max_percent if high else each.ingredient.min_percent
            values["compounds"].append({"bin": each.ingredient.bin, "percent": _text(percent * each.organic / portion)})
    return values


def _lvp_and_solids(measured: Working, components: list[Component]) -> Span | None:
    """In percent of the portion that is neither water nor propellant. None if no LVP-VOC is declared."""

    def subtracted_already(each: Component) -> bool:
        return each.is_exempt_in_california and bool(measured.composition.compounds.get(each.cas or ""))

    def rest(each: Component) -> Decimal:
        return ZERO if each.is_propellant else ONE - each.water

    def not_voc(each: Component) -> Decimal:
        # The equation has no TV, so this holds solids and inorganics as well.
        if each.is_propellant or subtracted_already(each):
            return ZERO
        return HUNDRED * (rest(each) - each.organic + each.lvp)

    if not any(each.lvp and each.ingredient.max_percent and not subtracted_already(each) for each in components):
        return None
    span = span_of_ratio(components, not_voc, rest, ZERO)
    if span is None:
        raise Refusal("", "The formulation's ranges are too wide to give an LVP-VOC share.")
    return span


def _text(number: Decimal) -> str:
    """With enough places that a result which is a tie stays one."""
    return plain(number.quantize(Decimal("1e-24")).normalize())
