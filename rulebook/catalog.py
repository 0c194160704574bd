"""The rulebook's tables, declared once. Pages, forms, spreadsheets and the starter loader follow it."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from django.db.models import Field, QuerySet
from django.utils.text import capfirst

from methods.calculator import METHODS
from methods.measures import MEASURES
from rulebook import models
from rulebook.choices import AssayKind
from rulebook.models.base import ConfirmableRow, Row
from rulebook.models.standards import DatedRow

PROVENANCE_COLUMNS = ("provenance", "date_provenance")
_CHOICES = {
    "method": [(code, method.title) for code, method in METHODS.items() if method.measures],
    "measure": [
        (name, f"{measure.label}, {measure.unit}")
        for name, measure in MEASURES.items()
        if any(name in method.measures for method in METHODS.values())
    ],
    "assay_kinds": AssayKind.choices,
}
_NAMING_COLUMNS = ("code", "rule_set", "category", "group", "cas", "bin")


@dataclasses.dataclass(frozen=True)
class Table:
    kind: str  # in addresses and audit events
    sheet: str  # the worksheet's name, and the starter file's
    model: type[Any]
    about: str
    columns: list[str]  # fields, in spreadsheet order
    key: list[str]  # the columns that identify a row
    listed: list[str]  # the columns of the list page
    searched: list[str]
    headers: Mapping[str, str] = dataclasses.field(default_factory=dict)  # where not the field's name

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def title(self) -> str:
        return str(capfirst(self.model._meta.verbose_name_plural))

    @property
    def is_dated(self) -> bool:
        return issubclass(self.model, DatedRow)

    @property
    def is_confirmable(self) -> bool:
        return issubclass(self.model, ConfirmableRow)

    @property
    def editable(self) -> list[str]:
        """The columns that a person fills in. Provenance follows from who changed what."""
        return [name for name in self.columns if name not in PROVENANCE_COLUMNS]

    @property
    def fixed(self) -> list[str]:
        """The columns that say which row this is. A correction leaves them alone."""
        return [name for name in self.key if name in _NAMING_COLUMNS]

    @property
    def clash_column(self) -> str:
        return "made_from" if self.is_dated else "name"

    def field(self, name: str) -> "Field[Any, Any]":
        return self.model._meta.get_field(name)

    def choices(self, name: str) -> list[tuple[str, str]]:
        """Those that come from the table of methods are no part of the schema, so a new method needs no migration."""
        return list(_CHOICES.get(name) or self.field(name).flatchoices)

    def header(self, name: str) -> str:
        return self.headers.get(name, name)

    def rows(self) -> QuerySet[Any]:
        related = [each.name for each in self.model._meta.fields if each.is_relation]
        return self.model.objects.select_related(*related) if related else self.model.objects.all()


# A table comes after those it refers to.
_TABLES = [
    Table(
        "source", "sources", models.Source,
        about="The documents that limits and prohibitions were read in.",
        columns=["code", "title", "address"],
        key=["code"], listed=["title", "code"], searched=["code", "title"], headers={"code": "source"},
    ),
    Table(
        "rule-set", "rule_sets", models.RuleSet,
        about="One for each regulation that the agency enforces.",
        columns=["code", "name", "citation", "sell_through_years", "alternatives_need_epa"],
        key=["code"], listed=["name", "code", "citation", "sell_through_years"],
        searched=["code", "name"], headers={"code": "rule_set"},
    ),
    Table(
        "category", "categories", models.Category,
        about="The kinds of product that a rule set names.",
        columns=["rule_set", "code", "name", "method", "lowest_limit_exception", "note"],
        key=["rule_set", "code"], listed=["name", "rule_set", "code", "method"],
        searched=["code", "name"], headers={"code": "category"},
    ),
    Table(
        "limit", "limits", models.Limit,
        about="The most that a product may contain, by category, form, area and date of manufacture.",
        columns=[
            "rule_set", "category", "form", "area", "measure", "limit", "made_from", "made_before",
            "citation", "provenance", "date_provenance", "source",
        ],
        key=["rule_set", "category", "form", "area", "measure", "made_from"],
        listed=["category", "form", "area", "limit", "made_from", "made_before", "citation"],
        searched=["category__code", "category__name", "citation"],
    ),
    Table(
        "prohibited-compound", "prohibited_groups", models.ProhibitedCompound,
        about="The members of each group that a prohibition names.",
        columns=["group", "cas", "name"],
        key=["group", "cas"], listed=["name", "cas", "group"], searched=["group", "cas", "name"],
    ),
    Table(
        "prohibition", "prohibitions", models.Prohibition,
        about="Groups of compounds that a category may not contain.",
        columns=[
            "rule_set", "category", "group", "made_from", "made_before", "threshold_percent",
            "citation", "provenance", "source",
        ],
        key=["rule_set", "category", "group", "made_from"],
        listed=["category", "group", "threshold_percent", "made_from", "made_before", "citation"],
        searched=["category__code", "category__name", "group", "citation"],
    ),
    Table(
        "fragrance-allowance", "fragrance_allowances", models.FragranceAllowance,
        about="How much fragrance is left out of the VOC total.",
        columns=[
            "rule_set", "category", "form", "allowance_percent", "made_from", "made_before",
            "citation", "provenance", "source",
        ],
        key=["rule_set", "category", "form", "made_from"],
        listed=["category", "form", "allowance_percent", "made_from", "made_before", "citation"],
        searched=["category__code", "category__name", "citation"],
    ),
    Table(
        "substance", "substances", models.Substance,
        about="Compounds and mixtures, with their exemptions, reactivities and physical figures.",
        columns=[
            "cas", "name", "synonyms", "kind", "carbons", "molar_mass", "density_g_ml", "boiling_c",
            "vapor_pressure_mmhg_20c", "lvp", "exempt_california", "exempt_federal", "heavy_methyl_ester",
            "mir_2010", "mir_2001", "provenance",
        ],
        key=["cas"], listed=["name", "cas", "lvp", "exempt_california", "exempt_federal", "mir_2010"],
        searched=["cas", "name", "synonyms"],
    ),
    Table(
        "hydrocarbon-bin", "hydrocarbon_bins", models.HydrocarbonBin,
        about="The reactivity of hydrocarbon solvents, by boiling range and composition.",
        columns=[
            "bin", "boiling_from_f", "boiling_to_f", "description", "mir_2010", "mir_2001", "provenance",
        ],
        key=["bin"], listed=["description", "bin", "boiling_from_f", "boiling_to_f", "mir_2010", "mir_2001"],
        searched=["bin", "description"],
    ),
    Table(
        "test-method", "test_methods", models.TestMethod,
        about="The laboratory procedures that a result can name.",
        columns=["code", "title", "assay_kinds", "citation", "is_alternative", "retired"],
        key=["code"], listed=["title", "assay_kinds", "citation", "is_alternative", "retired"],
        searched=["code", "title", "citation"],
    ),
    Table(
        "coating-test", "coating_tests", models.CoatingTest,
        about="The tests that check the category that a coating's label claims.",
        columns=["rule_set", "category", "property", "test_method", "citation"],
        key=["rule_set", "category", "property"], listed=["property", "category", "test_method", "citation"],
        searched=["category__name", "property", "test_method"],
    ),
    Table(
        "request-rule", "request_rules", models.RequestRule,
        about="The time to answer a request. Without a row: 25 working days, and silence is no violation.",
        columns=["rule_set", "kind", "working_days", "silence_is_violation", "citation"],
        key=["rule_set", "kind"],
        listed=["kind", "rule_set", "working_days", "silence_is_violation", "citation"],
        searched=["kind", "citation"],
    ),
]  # fmt: skip

TABLES = {table.kind: table for table in _TABLES}


def table_of(row: Row) -> Table:
    return next(table for table in _TABLES if isinstance(row, table.model))
