"""The rulebook in memory, for calculations that must not query it row by row."""

import dataclasses
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Model

from methods import rules
from rulebook import models

RowT = TypeVar("RowT")

_cached: tuple[UUID | None, rules.Rulebook] | None = None


def current_rulebook() -> rules.Rulebook:
    """Takes one query, unless the rulebook has changed since this process last read it."""
    global _cached
    cached = _cached
    # Checked again after reading, since a change between two tables would give a mixed copy.
    while True:
        revision = models.Revision.current()
        if cached and cached[0] == revision:
            _cached = cached
            return cached[1]
        cached = revision, _read()


def _read() -> rules.Rulebook:
    return rules.Rulebook(
        rule_sets=_rows(rules.RuleSet, models.RuleSet),
        categories=_rows(rules.Category, models.Category),
        limits=_rows(rules.Limit, models.Limit),
        prohibitions=_rows(rules.Prohibition, models.Prohibition),
        prohibited_compounds=_rows(rules.ProhibitedCompound, models.ProhibitedCompound),
        fragrance_allowances=_rows(rules.FragranceAllowance, models.FragranceAllowance),
        coating_tests=_rows(rules.CoatingTest, models.CoatingTest),
        substances=_rows(rules.Substance, models.Substance),
        bins=_rows(rules.HydrocarbonBin, models.HydrocarbonBin),
    )


_LOOKUPS = {"rule_set": "rule_set__code", "category": "category__code", "confirmed": "confirmed_at"}
_CONVERSIONS: dict[str, Any] = {"category": lambda code: code or rules.ANY, "confirmed": bool, "synonyms": tuple}


def _rows(plain: type[RowT], model: type[Model]) -> tuple[RowT, ...]:
    names = [field.name for field in dataclasses.fields(plain)]  # type: ignore[arg-type]
    rows = []
    for values in model._default_manager.order_by("pk").values_list(*(_LOOKUPS.get(n, n) for n in names)):
        row = dict(zip(names, values, strict=True))
        converted = {name: convert(row[name]) for name, convert in _CONVERSIONS.items() if name in row}
        rows.append(plain(**row | converted))
    return tuple(rows)
