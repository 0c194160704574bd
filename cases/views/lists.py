import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet

from accounts.models import Company, User
from accounts.roles import CASE_STAFF
from calculations.models import Verdict
from cases.models import Case, StateChange, Violation
from cases.states import State
from pages.columns import DayColumn, TagColumn
from pages.filters import LinkedFilter, NamedFilter, TextFilter, day_from, day_to
from pages.lists import ListPage
from pages.views import Link
from rulebook.models import Category, RuleSet

# A result as a percentage of its limit: each band's label, and its least and greatest value.
BANDS = {
    "far-below": ("Up to half of the limit", 0, 50),
    "below": ("51 to 90 % of it", 51, 90),
    "near": ("91 to 100 % of it", 91, 100),
    "above": ("Up to 1.25 times it", 101, 125),
    "well-above": ("Up to twice it", 126, 200),
    "far-above": ("More than twice it", 201, 10**9),
}
SHOW = {
    "open": ("Open cases", lambda: Q(closed_on=None)),
    "approval": ("Awaiting approval", lambda: Q(proposal__isnull=False)),
    "violation": ("With a violation", lambda: Q(pk__in=Violation.objects.standing().values("case"))),
    **{
        code: (f"Result: {label.lower()}", lambda low=low, high=high: Q(percent_of_limit__range=(low, high)))
        for code, (label, low, high) in BANDS.items()
    },
    **{
        f"left-{state}": (
            f"Has left: {state.label.lower()}",
            lambda state=state: Q(pk__in=StateChange.objects.filter(left=state).values("case")),
        )
        for state in State
    },
}


_SHOWN = (
    "number",
    "state",
    "verdict",
    "opened_on",
    "assignee__name",
    "product__name",
    "product__company__name",
)


class CaseTable(tables.Table):
    number = tables.Column("Case", linkify=True, attrs={"a": {"class": "nowrap"}})
    product = tables.Column(accessor="product__name", verbose_name="Product")
    company = tables.Column(accessor="product__company__name", verbose_name="Responsible party")
    state = TagColumn()
    verdict = TagColumn()
    assignee = tables.Column(accessor="assignee__name", verbose_name="Assignee")
    opened_on = DayColumn("Opened")


class CaseFilter(django_filters.FilterSet):
    q = TextFilter("number", "sample__number", "product__name", "product__company__name")
    state = django_filters.ChoiceFilter(choices=State.choices, label="State")
    show = NamedFilter(SHOW, label="Show")
    verdict = django_filters.ChoiceFilter(choices=Verdict.choices, label="Verdict")
    assignee = django_filters.ModelChoiceFilter(queryset=User.objects.filter(is_manufacturer=False), label="Assignee")
    rule_set = django_filters.ModelChoiceFilter(
        "product__category__rule_set", queryset=RuleSet.objects.all(), label="Rule set"
    )
    since = day_from("opened_on", "Opened from")
    until = day_to("opened_on", "Opened until")
    category = LinkedFilter("product__category", Category.objects.all())
    company = LinkedFilter("product__company", Company.objects.all())


class CaseList(ListPage):
    roles = CASE_STAFF
    title = "Cases"
    table_class = CaseTable
    filterset_class = CaseFilter
    empty_text = "There are no cases yet. A case opens when an inspector registers a sample."
    bulk_actions = {"cases:assign": "Assign"}
    export_columns = {
        "Case": "number",
        "Sample": "sample__number",
        "Product": "product__name",
        "UPC": "product__upc",
        "Responsible party": "product__company__name",
        "Category": "product__category__name",
        "State": "state",
        "Verdict": "verdict",
        "Result, % of limit": "percent_of_limit",
        "Assignee": "assignee__name",
        "Opened": "opened_on",
        "Closed": "closed_on",
        "Outcome": "outcome",
    }

    def get_queryset(self) -> QuerySet:
        return (
            Case.objects.visible_to(self.user)
            .select_related("product__company", "assignee")
            .only(*_SHOWN)
            .order_by("-pk")
        )

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Register a sample", "intake:register")]
