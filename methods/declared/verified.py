"""Adds to the laboratory's entry what only a verified formulation can tell."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from methods.calculator import METHODS, calculate
from methods.declared.formulation import Component, Formulation, components_of
from methods.declared.ranges import Span, span_of, span_of_ratio
from methods.inputs import HUNDRED, ONE, ZERO
from methods.m310.voc import Direct
from methods.measures import plain
from methods.prohibitions import FLOOR_PERCENT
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
    if names := _untested(entry, measured, components):
        cause = f"The formulation declares what the laboratory has not tested for: {', '.join(names)}."
        raise Refusal("", f"{cause} The result depends on it, so have it tested first.")
    lowest, highest = (entry | _declared(entry, measured, components, high) for high in (False, True))
    low, high = calculate(lowest, rulebook), calculate(highest, rulebook)
    if _exceeds(low) != _exceeds(high):
        cause = "The formulation's ranges straddle the limit, so it does not settle the case."
        raise Refusal("", f"{cause} Ask for exact amounts, or let the laboratory's result stand.")
    return lowest if _exceeds(low) else highest


def untested_ingredients(entry: Values, formulation: Formulation, rulebook: Rulebook) -> list[str]:
    """Those that the equation counts and no assay sought. Taking them as 0 would decide the case by an omission."""
    measured = calculate(entry, rulebook)
    return _untested(entry, measured, components_of(measured, formulation))


def _untested(entry: Values, measured: Working, components: list[Component]) -> list[str]:
    method, found = METHODS[entry["method"]], measured.composition

    def is_untested(each: Component) -> bool:
        volatile = each.organic - (each.lvp if method.has_lvp_exemption else ZERO)
        if each.ingredient.max_percent * volatile < FLOOR_PERCENT or not method.counts(each.substance):
            return False
        if _is_hydrocarbon_solvent(each) and found.binned is not None:
            return False
        if each.ingredient.bin:
            # A PWMIR takes bins from the formulation.
            return method.code != "310-pwmir" and each.cas not in found.compounds
        # Nobody can test for a mixture without a CAS number, such as a fragrance.
        return bool(each.cas) and each.cas not in found.compounds

    return list(dict.fromkeys(each.ingredient.name for each in components if is_untested(each)))


def _is_hydrocarbon_solvent(each: Component) -> bool:
    return bool(each.ingredient.bin or (each.substance and each.substance.kind == "petroleum"))


def _exceeds(working: Working) -> bool:
    return any(result.get("verdict") == EXCEEDS for result in working.results.values())


def _declared(entry: Values, measured: Working, components: list[Component], high: bool) -> Values:
    """`high` picks the end of each range that gives the most VOC or reactivity."""
    method = entry["method"]
    values: Values = {}
    if method in ("310-voc", "310-per-use") and (lvp := _lvp_and_solids(measured, components)):
        values["lvp_percent"] = _text(min(lvp.least if high else lvp.most, HUNDRED))
    if method == "310-direct" and (lvp_voc := sum(_lvp_among_compounds(measured, components, high), ZERO)):
        values["lvp_voc_percent"] = _text(lvp_voc)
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


def _lvp_among_compounds(measured: Working, components: list[Component], high: bool) -> Iterator[Decimal]:
    """Each measured amount, times the share of it that is declared or found to be LVP-VOC."""
    found = measured.composition
    counted = [each for each in components if each.organic and Direct.counts(each.substance)]
    groups = [(percent, [each for each in counted if each.cas == cas]) for cas, percent in found.compounds.items()]
    solvents = [each for each in counted if _is_hydrocarbon_solvent(each) and not found.compounds.get(each.cas or "")]
    for percent, rows in [*groups, (found.binned or ZERO, solvents)]:
        if any(each.lvp for each in rows):
            share = _lvp_share(components, rows)
            yield percent * (share.least if high else share.most)


def _lvp_share(components: list[Component], rows: list[Component]) -> Span:
    shares = [each.lvp / each.organic for each in rows]
    weighted = span_of_ratio(
        components, lambda each: each.lvp * (each in rows), lambda each: each.organic * (each in rows), ZERO
    )
    # Ranges that start at 0 give no weights.
    return weighted or Span(min(shares), max(shares))


def _text(number: Decimal) -> str:
    """With enough places that a result which is a tie stays one."""
    return plain(number.quantize(Decimal("1e-24")).normalize())
