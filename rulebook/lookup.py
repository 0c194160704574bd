"""From what people and scripts write to the rulebook's rows."""

from methods.cas import normalize_cas
from methods.refusal import Refusal
from methods.rules import Rulebook
from rulebook.models import Category
from rulebook.snapshot import current_rulebook


def cas_of(text: str, rulebook: Rulebook) -> str:
    """The CAS number of an exact name or synonym. Other text is left for the method to judge."""
    substance = None if normalize_cas(text) else rulebook.substance_named(text)
    return substance.cas if substance else text


def category_coded(rule_set: str, code: str, key: str) -> Category:
    """Refuses under `key`, with the nearest code."""
    try:
        return Category.objects.get(pk=current_rulebook().category(rule_set, code).id)
    except Refusal as refusal:
        raise Refusal("rule_set" if refusal.key.endswith("rule_set") else key, refusal.cause) from None
