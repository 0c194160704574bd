from datetime import timedelta

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet

from accounts.models import today
from accounts.roles import ENFORCERS
from cases.models import DataRequest, ExtensionRequest
from pages.columns import DayColumn, TagColumn
from pages.filters import NamedFilter, TextFilter
from pages.lists import ListPage
from pages.views import Link
from rulebook.models import RequestKind, RuleSet

SOON = timedelta(days=7)
State = DataRequest.State
SHOW = {
    "overdue": (
        "Overdue, in an open case",
        lambda: Q(state=State.UNANSWERED, case__closed_on=None) | Q(state=State.OPEN, due_on__lt=today()),
    ),
    "soon": ("Due within 7 days", lambda: Q(state=State.OPEN, due_on__range=(today(), today() + SOON))),
    "extension": (
        "Extension asked for",
        lambda: Q(pk__in=ExtensionRequest.objects.filter(decided_at=None).values("request")),
    ),
    "unserved": ("Not known to be served", lambda: Q(state=State.OPEN, is_known_served=False)),
}


class RequestTable(tables.Table):
    kind = tables.Column("Request for", linkify=True)
    case = tables.Column(
        accessor="case__number", verbose_name="Case", linkify=lambda record: record.case.get_absolute_url()
    )
    product = tables.Column(accessor="case__product__name", verbose_name="Product")
    company = tables.Column(accessor="company__name", verbose_name="Company")
    state = TagColumn()
    served_on = DayColumn("Served")
    due_on = DayColumn("Due")


class RequestFilter(django_filters.FilterSet):
    q = TextFilter("case__number", "company__name", "case__product__name")
    show = NamedFilter(SHOW, label="Show")
    state = django_filters.ChoiceFilter(choices=State.choices, label="State")
    kind = django_filters.ChoiceFilter(choices=RequestKind.choices, label="Kind")
    rule_set = django_filters.ModelChoiceFilter(
        "case__product__category__rule_set", queryset=RuleSet.objects.all(), label="Rule set"
    )


class RequestList(ListPage):
    roles = ENFORCERS
    title = "Requests"
    table_class = RequestTable
    filterset_class = RequestFilter
    empty_text = "There are no requests yet. Draft one from a case."
    export_columns = {
        "Case": "case__number",
        "Product": "case__product__name",
        "Company": "company__name",
        "Request for": "kind",
        "State": "state",
        "Served": "served_on",
        "Due": "due_on",
    }

    def get_queryset(self) -> QuerySet:
        rows = DataRequest.objects.visible_to(self.user).select_related("company", "case__product")
        shown = ("kind", "state", "served_on", "due_on", "company__name", "case__number", "case__product__name")
        return rows.only(*shown).order_by("-pk")

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("See the outbox", "administration:outbox")]
