"""The limits and prohibitions that a determination rests on, as the rulebook has them today."""

from django.core.exceptions import ValidationError

from calculations.determinations import CONFIRMED, judged_results
from calculations.models import Determination
from methods.entry import ProductInput
from methods.rules import Rulebook
from rulebook.models import Limit, Prohibition


def rules_relied_on(determination: Determination) -> list[Limit | Prohibition]:
    calculation = determination.record["calculations"][0]
    product = ProductInput.read(calculation["entry"]["product"]).as_product()
    standards = Rulebook.from_json(calculation["rules"]).standards_for(product)
    judged = {name for name, _ in judged_results(determination)}
    broken = {ban["group"] for ban in determination.record["prohibited"] if ban["status"] == CONFIRMED}
    related = ("rule_set", "category", "confirmed_by")
    limits = [row.id for row in standards.limits if row.measure in judged]
    bans = [row.id for row in standards.prohibitions if row.group in broken]
    return [
        *Limit.objects.filter(pk__in=limits).select_related(*related),
        *Prohibition.objects.filter(pk__in=bans).select_related(*related),
    ]


def require_confirmed(determination: Determination) -> list[str]:
    """Says who confirmed each row. Refuses while one is unconfirmed."""
    rows = rules_relied_on(determination)
    for row in rows:
        if not row.confirmed:
            raise ValidationError(f"A supervisor must first confirm this against {row.citation}: {row}.")
    limits = {(row.measure, f"{row.limit:f}") for row in rows if isinstance(row, Limit)}
    if limits != {(name, result["limit"]) for name, result in judged_results(determination)}:
        raise ValidationError("The limit that this determination used has been corrected or removed. Make a new one.")
    return [f"{row}: confirmed against {row.citation} by {row.confirmed_by}." for row in rows]
