"""The measures of each method, from declared ingredients. A range gives a range, never a midpoint."""

from collections.abc import Callable
from decimal import Decimal

from methods.calculator import methods_for
from methods.classes import volatility_band
from methods.d3960 import WATER_G_PER_ML
from methods.declared.formulation import Component, Formulation, components_of
from methods.declared.ranges import Span, span_of, span_of_ratio
from methods.inputs import HUNDRED, ONE, ZERO
from methods.m310.adjustments import fragrance_allowance
from methods.m310.reactivity import reactivity_of
from methods.measures import MEASURES, plain
from methods.prohibitions import check_prohibitions
from methods.refusal import Refusal
from methods.rules import Product, Rulebook
from methods.working import Working, verdict

UNSETTLED = "unsettled"
Spans = dict[str, Span]


def declared_content(formulation: Formulation, product: Product, rulebook: Rulebook) -> Working:
    """Each result's `value` is one figure or "least to most". A range across the limit is `unsettled`."""
    working = Working(rulebook, product)
    components = components_of(working, formulation)
    for each in components:
        if each.substance is None and each.california_voc and not each.ingredient.bin:
            message = f"The rulebook does not know “{each.ingredient.name}”, so it counts as VOC."
            working.warn("unknown-substance", message)
    for method in methods_for(product, rulebook):
        if method.code not in _FROM_FORMULATION:
            raise Refusal("", f"{method.title} cannot be worked from a formulation.")
        for measure, span in _FROM_FORMULATION[method.code](working, components, formulation).items():
            _report(working, measure, span)
    least: dict[str, Decimal] = {}
    for each in components:
        if each.cas:
            least[each.cas] = least.get(each.cas, ZERO) + each.ingredient.min_percent * (ONE - each.water)
    check_prohibitions(working, least, floor=ZERO)
    if not working.limits:
        working.warn("no-limit", "The rulebook has no limit for this product, so there is no verdict.")
    return working


def _report(working: Working, name: str, span: Span) -> None:
    measure = MEASURES[name]
    result = {"value": span.rounded(measure.places), "unit": measure.unit}
    if limit := working.limits.get(name):
        verdicts = {verdict(measure.round(end), limit) for end in span}
        result |= {"limit": plain(limit.limit), "verdict": verdicts.pop() if len(verdicts) == 1 else UNSETTLED}
    working.results[name] = result


def _california(working: Working, components: list[Component]) -> Span:
    span = span_of(components, lambda each: each.california_voc)
    working.steps.append(f"17 CCR 94515: VOC, less exempt compounds and LVP-VOC = {span} %")
    return span


def _by_weight(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    span = _california(working, components)
    if any(each.ingredient.fragrance for each in components):
        allowance = fragrance_allowance(working)
        without = span_of(components, lambda each: ZERO if each.ingredient.fragrance else each.california_voc)
        span = Span(max(span.least - allowance, without.least), max(span.most - allowance, without.most))
        working.steps.append(f"17 CCR 94510(c): less fragrance, up to {plain(allowance)} % = {span} %")
    if water := formulation.dilution_water:
        span = span.times(ONE / (ONE + water))
        working.steps.append(f"17 CCR 94509(b): with {plain(water)} parts of water to one = {span} %")
    return {"voc_percent": span}


def _per_use(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    if formulation.grams_per_use is None:
        raise Refusal("grams_per_use", "The limit is per use, so the weight of one use is needed.")
    return {"voc_g_per_use": _california(working, components).times(formulation.grams_per_use / HUNDRED)}


def _south_coast(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    def counted(each: Component) -> Decimal:
        is_ester = bool(each.substance and each.substance.heavy_methyl_ester)
        return ZERO if is_ester or each.is_exempt_in_california else each.organic

    span = span_of(components, counted)
    working.steps.append(f"4.2.4: VOC, with no LVP-VOC exemption = {span} %")
    return {"voc_g_per_l_material": span.times(10 * _density(formulation))}


def _antiperspirant(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    bands = {
        each.row: volatility_band(each.substance, f"“{each.ingredient.name}”", _key(each))
        for each in components
        # Fragrance and LVP-VOC lie below 2 mmHg, and a blend has no row in the rulebook.
        if each.organic > each.lvp and not (each.ingredient.fragrance and each.substance is None)
    }

    def band(measure: str) -> Span:
        return span_of(components, lambda each: each.organic if bands.get(each.row) == measure else ZERO)

    return {measure: band(measure) for measure in ("hvoc_percent", "mvoc_percent")}


def _reactivity(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    mirs = {
        each.row: reactivity_of(working, each.cas, each.ingredient.bin, f"“{each.ingredient.name}”", _key(each))
        for each in components
        if each.organic
    }
    span = span_of(components, lambda each: each.organic * mirs.get(each.row, ZERO) / HUNDRED)
    working.steps.append(f"6: PWMIR = Σ(weight fraction × MIR) = {span}")
    return {"pwmir": span}


def _per_liter(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    span = span_of(components, lambda each: each.federal_voc)
    working.steps.append(f"Wo: volatiles less water and federally exempt compounds = {span} %")
    return {"voc_g_per_l_material": span.times(10 * _density(formulation))}


def _coating(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    def excluded_ml(each: Component) -> Decimal:
        ml = each.water / WATER_G_PER_ML
        if each.substance and each.is_exempt_federally:
            if each.substance.density_g_ml is None:
                raise Refusal(_key(each), f"The rulebook has no density for “{each.ingredient.name}”.")
            ml += each.organic / each.substance.density_g_ml
        return -ml

    spans = _per_liter(working, components, formulation)
    ml_of_100_g = HUNDRED / _density(formulation)
    if coating := span_of_ratio(components, lambda each: 1000 * each.federal_voc, excluded_ml, ml_of_100_g):
        spans["voc_g_per_l_coating"] = coating
    if per_solids := span_of_ratio(components, lambda each: each.federal_voc, lambda each: each.solids, ZERO):
        spans["voc_g_per_g_solids"] = per_solids
    return spans


def _method_31(working: Working, components: list[Component], formulation: Formulation) -> Spans:
    percent = span_of(components, lambda each: each.organic)
    return _per_liter(working, components, formulation) | {"voc_percent": percent}


def _density(formulation: Formulation) -> Decimal:
    if formulation.density_g_ml is None:
        raise Refusal("density_g_ml", "The limit is per liter, so the product's density is needed.")
    return formulation.density_g_ml


def _key(component: Component) -> str:
    return f"ingredients[{component.row - 1}]"


_FROM_FORMULATION: dict[str, Callable[[Working, list[Component], Formulation], Spans]] = {
    "310-voc": _by_weight,
    "310-direct": _by_weight,
    "310-per-use": _per_use,
    "310-south-coast": _south_coast,
    "310-antiperspirant": _antiperspirant,
    "310-pwmir": _reactivity,
    "d3960": _coating,
    "baaqmd-31": _method_31,
}
