from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from functools import cache, cached_property
from typing import Any, TypeVar

from pydantic import TypeAdapter

from methods.cas import normalize_cas
from methods.refusal import Refusal, quoted
from methods.rules.product import Product
from methods.rules.rows import (
    ANY,
    Category,
    CoatingTest,
    FragranceAllowance,
    HydrocarbonBin,
    Limit,
    ProhibitedCompound,
    Prohibition,
    RuleSet,
    Substance,
)

ScopedT = TypeVar("ScopedT", Limit, Prohibition, FragranceAllowance, CoatingTest)
_Scopes = dict[tuple[str, str], list[ScopedT]]


@dataclass(frozen=True)
class Standards:
    """What one product is held to. There is at most one limit for each measure."""

    category: Category
    governing_date: date
    date_reason: str
    limits: tuple[Limit, ...]
    prohibitions: tuple[Prohibition, ...]
    fragrance_allowance: FragranceAllowance | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Rulebook:
    rule_sets: tuple[RuleSet, ...] = ()
    categories: tuple[Category, ...] = ()
    limits: tuple[Limit, ...] = ()
    prohibitions: tuple[Prohibition, ...] = ()
    prohibited_compounds: tuple[ProhibitedCompound, ...] = ()
    fragrance_allowances: tuple[FragranceAllowance, ...] = ()
    coating_tests: tuple[CoatingTest, ...] = ()
    substances: tuple[Substance, ...] = ()
    bins: tuple[HydrocarbonBin, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def from_json(tables: dict[str, Any]) -> "Rulebook":
        return _adapter().validate_python(tables)

    def substance(self, cas: str) -> Substance | None:
        return self._substances.get(cas) or self._substances.get(normalize_cas(cas) or "")

    def substance_named(self, name: str) -> Substance | None:
        """By exact name or synonym, whatever the case and spacing."""
        return self._names.get(_folded(name))

    def bin(self, number: int) -> HydrocarbonBin | None:
        return next((row for row in self.bins if row.bin == number), None)

    def group(self, group: str) -> dict[str, ProhibitedCompound]:
        """The members of a prohibited group, by CAS number."""
        return self._groups.get(group, {})

    def rule_set(self, code: str) -> RuleSet:
        for row in self.rule_sets:
            if row.code == code:
                return row
        known = ", ".join(row.code for row in self.rule_sets)
        raise Refusal("product.rule_set", f"The rulebook has no rule set {quoted(code)}. It has: {known}.")

    def category(self, rule_set: str, code: str, key: str = "product.category") -> Category:
        if row := self._categories.get((rule_set, code)):
            return row
        name = self.rule_set(rule_set).name
        near = get_close_matches(code[:80], [row.code for row in self.categories if row.rule_set == rule_set], 1)
        hint = f" Did you mean “{near[0]}”?" if near else ""
        raise Refusal(key, f"The rule set “{name}” has no category {quoted(code)}.{hint}")

    def standards_for(self, product: Product) -> Standards:
        category = self.category(product.rule_set, product.category)
        day, reason = product.governing_date(self.rule_set(product.rule_set).sell_through_years)
        limits = self._limits_on(day, product)
        if not limits and product.made_on and (own := self._limits_on(product.made_on, product)):
            # A category that has been abolished since still binds the stock made under it.
            day, reason, limits = product.made_on, "the date of manufacture", own
        bans: dict[str, Prohibition] = {}
        for ban in sorted(_scoped(self._prohibitions, product), key=lambda row: row.threshold_percent):
            if ban.in_force(day):
                bans.setdefault(ban.group, ban)
        # The allowance goes with the category whose limit applies.
        ruling = next((limit.category for limit in limits if limit.measure == "voc_percent"), product.category)
        allowances = (
            row
            for code in (ruling, ANY)
            for row in self._allowances.get((product.rule_set, code), ())
            if row.in_force(day) and product.has_form(row.form)
        )
        return Standards(category, day, reason, limits, tuple(bans.values()), next(allowances, None))

    def limits_for(self, product: Product) -> tuple[Limit, ...]:
        """The limits in force. None at all never means that the product complies."""
        return self.standards_for(product).limits

    def limits_of_categories(self, product: Product) -> list[Limit]:
        """Every limit of the claimed categories, for any form, area and date."""
        return _scoped(self._limits, product)

    def coating_tests_for(self, product: Product) -> list[CoatingTest]:
        """The tests that check the categories that the label claims."""
        return [row for row in _scoped(self._coating_tests, product) if row.category != ANY]

    def excerpt(self, product: Product | None, cas: Collection[str], bins: Collection[int]) -> "Rulebook":
        """Only the rows that bear on this product, these substances and these bins."""
        substances = tuple(self._substances[number] for number in sorted(cas) if number in self._substances)
        bin_rows = tuple(row for row in self.bins if row.bin in bins)
        if product is None:
            return Rulebook(substances=substances, bins=bin_rows)
        standards = self.standards_for(product)
        return Rulebook(
            rule_sets=(self.rule_set(product.rule_set),),
            categories=tuple(self.category(product.rule_set, code) for code in product.categories),
            limits=tuple(self.limits_of_categories(product)),
            prohibitions=standards.prohibitions,
            prohibited_compounds=tuple(
                row for ban in standards.prohibitions for row in self.group(ban.group).values() if row.cas in cas
            ),
            fragrance_allowances=(standards.fragrance_allowance,) if standards.fragrance_allowance else (),
            coating_tests=tuple(self.coating_tests_for(product)),
            substances=substances,
            bins=bin_rows,
        )

    def _limits_on(self, day: date, product: Product) -> tuple[Limit, ...]:
        claimed = [self.category(product.rule_set, code, "product.also_claimed") for code in product.categories]
        ruling = [row for row in claimed if row.lowest_limit_exception] or claimed
        lowest: dict[str, Limit] = {}
        for category in ruling:
            for row in self._limits.get((product.rule_set, category.code), ()):
                applies = row.in_force(day) and product.has_form(row.form) and product.in_area(row.area)
                if applies and (row.measure not in lowest or row.limit < lowest[row.measure].limit):
                    lowest[row.measure] = row
        return tuple(lowest[measure] for measure in sorted(lowest))

    @cached_property
    def _substances(self) -> dict[str, Substance]:
        return {row.cas: row for row in self.substances}

    @cached_property
    def _names(self) -> dict[str, Substance]:
        return {_folded(name): row for row in self.substances for name in (row.name, *row.synonyms)}

    @cached_property
    def _categories(self) -> dict[tuple[str, str], Category]:
        return {(row.rule_set, row.code): row for row in self.categories}

    @cached_property
    def _groups(self) -> dict[str, dict[str, ProhibitedCompound]]:
        groups: dict[str, dict[str, ProhibitedCompound]] = {}
        for row in self.prohibited_compounds:
            groups.setdefault(row.group, {})[row.cas] = row
        return groups

    @cached_property
    def _limits(self) -> _Scopes[Limit]:
        return _by_scope(self.limits)

    @cached_property
    def _prohibitions(self) -> _Scopes[Prohibition]:
        return _by_scope(self.prohibitions)

    @cached_property
    def _allowances(self) -> _Scopes[FragranceAllowance]:
        return _by_scope(self.fragrance_allowances)

    @cached_property
    def _coating_tests(self) -> _Scopes[CoatingTest]:
        return _by_scope(self.coating_tests)


@cache
def _adapter() -> TypeAdapter[Rulebook]:
    return TypeAdapter(Rulebook)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _by_scope(rows: Iterable[ScopedT]) -> _Scopes[ScopedT]:
    scopes: _Scopes[ScopedT] = {}
    for row in rows:
        scopes.setdefault((row.rule_set, row.category), []).append(row)
    return scopes


def _scoped(scopes: _Scopes[ScopedT], product: Product) -> list[ScopedT]:
    return [row for code in (*product.categories, ANY) for row in scopes.get((product.rule_set, code), ())]
