"""Looking things up in the rulebook."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Model, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.text import capfirst

from accounts.models import today
from accounts.roles import STAFF, Roles
from methods.cas import normalize_cas
from methods.measures import MEASURES
from methods.refusal import Refusal
from pages.columns import FigureColumn, TagColumn
from pages.filters import TextFilter
from pages.lists import ListPage
from pages.views import Link, Page
from records.fields import FigureField
from records.models import AuditEvent
from rulebook import models
from rulebook.catalog import TABLES, Table, table_of
from rulebook.cells import cell
from rulebook.forms import ProductForm
from rulebook.snapshot import current_rulebook


def row_link(row: Any) -> Link:
    return Link.to(str(row), "rulebook:row", table_of(row).kind, row.pk)


def shown(table: Table, row: Any, name: str) -> object:
    """A cell for people, where `cell` gives it for spreadsheets."""
    value, labels = getattr(row, name), dict(table.choices(name))
    if isinstance(value, list):
        return ", ".join(str(labels.get(each, each)) for each in value)
    if value is None:
        return "Every category" if name == "category" else "Unknown" if name == "lvp" else ""
    if isinstance(row, models.Limit) and name == "limit":
        return f"{cell(row, name)} {MEASURES[row.measure].unit}"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return value if isinstance(value, Model | date) else labels.get(value, cell(row, name))


class InRulebook(Page):
    roles: Roles = STAFF

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Rulebook", "rulebook:index")]


class Index(Page):
    roles = STAFF
    title = "Rulebook"
    intro = (
        "The starter rows are model-compiled, and are not the law. A supervisor confirms each row that a case rests on."
    )
    template_name = "rulebook/index.html"

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Export as a workbook", "rulebook:export"), Link.to("Import a spreadsheet", "rulebook:import")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = ProductForm(self.request.GET if "category" in self.request.GET else None, initial={"made_on": today()})
        context = super().get_context_data(form=form, tables=TABLES.values())
        if form.is_valid():
            try:
                standards = current_rulebook().standards_for(form.product())
            except Refusal as refusal:
                form.add_error(None, refusal.cause)
            else:
                rules = [
                    *models.Limit.objects.filter(pk__in=[each.id for each in standards.limits]),
                    *models.Prohibition.objects.filter(pk__in=[each.id for each in standards.prohibitions]),
                    *models.FragranceAllowance.objects.filter(pk=getattr(standards.fragrance_allowance, "id", 0)),
                ]
                context |= {"standards": standards, "rules": [(row, row_link(row)) for row in rules]}
        return context


class OfTable(InRulebook):
    @cached_property
    def table(self) -> Table:
        if self.kwargs["table"] not in TABLES:
            raise Http404
        return TABLES[self.kwargs["table"]]

    @cached_property
    def row(self) -> Any:
        return get_object_or_404(self.table.rows(), pk=self.kwargs["row_id"])

    def get_crumbs(self) -> list[Link]:
        above = [*super().get_crumbs(), Link.to(self.table.title, "rulebook:table", self.table.kind)]
        return [*above, row_link(self.row)] if "row_id" in self.kwargs else above


def _renderer(table: Table, name: str) -> Callable[[Any], object]:
    # django-tables2 passes a renderer its arguments by name, and calls none that asks for another.
    return lambda record: shown(table, record, name)


class _RowSearch(TextFilter):
    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        return super().filter(qs, normalize_cas(value or "") or value)


class RowList(OfTable, ListPage):
    def get_title(self) -> str:
        return self.table.title

    def get_intro(self) -> str:
        return self.table.about

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:1]

    def get_buttons(self) -> list[Link | None]:
        kind = self.table.kind
        return [
            Link.to(f"Add a {self.table.noun}", "rulebook:add", kind),
            Link.to("Export", "rulebook:export", table=kind),
        ]

    def get_queryset(self) -> QuerySet:
        return self.table.rows()

    @property
    def filterset_class(self) -> Any:  # type: ignore[override]
        filters: dict[str, Any] = {"q": _RowSearch(*self.table.searched)}
        if "rule_set" in self.table.columns:
            filters["rule_set"] = django_filters.ModelChoiceFilter(
                queryset=models.RuleSet.objects.all(), label="Rule set"
            )
        if self.table.is_confirmable:
            filters["confirmed"] = django_filters.BooleanFilter(
                "confirmed_at", "isnull", exclude=True, label="Confirmed"
            )
        return type("RowFilter", (django_filters.FilterSet,), filters)

    @property
    def table_class(self) -> Any:  # type: ignore[override]
        table = self.table
        members: dict[str, Any] = {}
        for name in table.listed:
            is_figure = isinstance(table.field(name), FigureField)
            first = (
                {"linkify": lambda record: reverse("rulebook:row", args=[table.kind, record.pk])} if not members else {}
            )
            label = capfirst(table.field(name).verbose_name)
            members[name] = (FigureColumn if is_figure else tables.Column)(
                label, empty_values=(), orderable=not is_figure, **first
            )
            members[f"render_{name}"] = staticmethod(_renderer(table, name))
        if table.is_confirmable:
            members["provenance"] = tables.Column("Provenance")
            members["confirmed"] = TagColumn("Checked", order_by="confirmed_at", accessor="standing")
        return type("RowTable", (tables.Table,), members)


class RowPage(OfTable):
    template_name = "rulebook/row.html"

    def get_title(self) -> str:
        return str(self.row)

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:2]

    def get_buttons(self) -> list[Link | None]:
        table, row = self.table, self.row
        possible = {
            ("Confirm", "confirm"): table.is_confirmable and not row.confirmed,
            ("Supersede", "supersede"): table.is_dated or isinstance(row, models.RuleSet),
            ("Correct", "correct"): True,
            ("Withdraw the confirmation", "unconfirm"): table.is_confirmable and row.confirmed,
            ("Remove", "remove"): True,
        }
        return [
            Link.to(label, f"rulebook:{name}", table.kind, row.pk) for (label, name), is_so in possible.items() if is_so
        ]

    def facts(self) -> list[tuple[str, object]]:
        table, row = self.table, self.row
        facts = [(capfirst(table.field(name).verbose_name), shown(table, row, name)) for name in table.columns]
        if isinstance(row, models.Prohibition):
            facts.append(("Compounds", ", ".join(each.name for each in row.compounds)))
        if table.is_confirmable:
            facts.append(
                (
                    "Checked",
                    f"Confirmed by {row.confirmed_by}. {row.confirmation_note}" if row.confirmed else row.standing,
                )
            )
        return facts  # type: ignore[return-value]

    def history(self) -> QuerySet[AuditEvent]:
        return AuditEvent.objects.about(self.row).reverse()
