"""The table of methods, and the one function that runs them."""

from collections.abc import Mapping
from typing import Any

from methods.baaqmd31 import Method31
from methods.d3960 import Coating
from methods.entry import Entry
from methods.m310.antiperspirant import Antiperspirant
from methods.m310.lvp import Lvp
from methods.m310.reactivity import Reactivity
from methods.m310.voc import Direct, PerUse, SouthCoast, Voc
from methods.measures import MEASURES
from methods.prohibitions import check_prohibitions
from methods.refusal import Refusal, quoted
from methods.rules import Product, Rulebook
from methods.working import Working

# Where a category's usual method does not give a limit's measure, the first here that does is used.
METHODS: dict[str, type[Entry]] = {
    method.code: method
    for method in (Voc, PerUse, SouthCoast, Direct, Antiperspirant, Reactivity, Lvp, Coating, Method31)
}


def calculate(values: object, rulebook: Rulebook) -> Working:
    """Works one entry. Raises Refusal, and no other error, for input that has no answer."""
    entry = _read(values)
    working = Working(rulebook, entry.product.as_product() if entry.product else None)
    if standards := working.standards:
        working.steps.append(f"The rules are those in force on {standards.governing_date}: {standards.date_reason}.")
    entry.work(working)
    check_prohibitions(working, working.composition.compounds)
    _check_limits(working)
    return working


def answer_each(entries: list[object], rulebook: Rulebook) -> list[dict[str, Any]]:
    """A refused entry becomes an error, and the rest are answered."""
    return [answer_or_error(entry, rulebook) for entry in entries]


def answer_or_error(entry: object, rulebook: Rulebook) -> dict[str, Any]:
    try:
        return calculate(entry, rulebook).as_json()
    except Refusal as refusal:
        return {"error": str(refusal)}


def methods_for(product: Product, rulebook: Rulebook) -> list[type[Entry]]:
    """The measures of the limits in force choose the methods. There may be two."""
    standards = rulebook.standards_for(product)
    usual = METHODS.get(standards.category.method)
    candidates = [*([usual] if usual else []), *METHODS.values()]
    chosen = [next(each for each in candidates if limit.measure in each.measures) for limit in standards.limits]
    return list(dict.fromkeys(chosen or candidates[:1]))


def _read(values: object) -> Entry:
    if not isinstance(values, Mapping):
        raise Refusal("", "An entry must be an object with a method and its figures.")
    code = values.get("method")
    if not isinstance(code, str) or code not in METHODS:
        cause = "This is needed." if code is None else f"There is no method {quoted(code)}."
        raise Refusal("method", f"{cause} Choose from {', '.join(METHODS)}.")
    if "lvp_percent" in values and not METHODS[code].has_lvp_exemption:
        raise Refusal("lvp_percent", f"There is no LVP-VOC exemption under {code}.")
    return METHODS[code].read(values)


def _check_limits(working: Working) -> None:
    if working.standards is None:
        return
    if not working.standards.limits:
        working.warn("no-limit", "The rulebook has no limit for this product on this date, so there is no verdict.")
    for name, limit in working.limits.items():
        measure = MEASURES[name]
        if name not in working.results:
            message = f"The limit on {measure.label} ({limit.limit} {measure.unit}) is not judged here."
            working.warn("limit-not-judged", message)
        elif not limit.confirmed:
            message = f"The limit on {measure.label} is not yet confirmed against {limit.citation}."
            working.warn("unconfirmed-limit", message)
