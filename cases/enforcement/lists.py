from decimal import Decimal

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet, Sum
from django.urls import reverse

from accounts.models import Company
from accounts.roles import ENFORCERS
from cases.models import Notice, Payment, Violation
from cases.models.enforcement import Stage
from pages.columns import DayColumn, DollarColumn, FigureColumn, TagColumn
from pages.filters import LinkedFilter, NamedFilter, TextFilter, day_from, day_to
from pages.lists import ListPage
from pages.templatetags.figures import dollars
from pages.views import Link
from rulebook.models import RuleSet

RULE_SET = "case__product__category__rule_set"
TONS = {
    "voc": ("Excess tons of VOC", lambda: Q(excess_tons__isnull=False) & ~Q(measure="pwmir") & ~Q(state="withdrawn")),
    "ozone": ("Excess tons of ozone", lambda: Q(excess_tons__isnull=False, measure="pwmir") & ~Q(state="withdrawn")),
}


def notices_under(rule_set: RuleSet) -> QuerySet:
    return Violation.objects.filter(**{RULE_SET: rule_set}).values("notice")


class InEnforcement(ListPage):
    roles = ENFORCERS
    # Summed under a filtered list.
    summed: str

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Enforcement", "enforcement:list")]

    def total(self) -> str:
        if not self.is_filtered:
            return ""
        total = self.rows.aggregate(total=Sum(self.summed))["total"] or Decimal(0)
        return f"· in all {f'{total:,.3f} tons' if self.summed == 'excess_tons' else dollars(total)}"


class NoticeTable(tables.Table):
    number = tables.Column("Notice", linkify=True)
    company = tables.Column(accessor="company__name", verbose_name="Company")
    stage = TagColumn(accessor="stage__label", order_by="stage_code", verbose_name="Stage")
    issued_on = DayColumn("Issued")
    decided_on = DayColumn(accessor="outcome__decided_on", verbose_name="Ended")
    amount = DollarColumn(accessor="outcome__amount", verbose_name="Penalty")


class NoticeFilter(django_filters.FilterSet):
    q = TextFilter("number", "company__name")
    stage = django_filters.ChoiceFilter("stage_code", choices=Stage.choices, label="Stage")
    rule_set = django_filters.ModelChoiceFilter(queryset=RuleSet.objects.all(), method="under", label="Rule set")
    since = day_from("outcome__decided_on", "Ended from")
    until = day_to("outcome__decided_on", "Ended until")

    def under(self, rows: QuerySet, name: str, rule_set: RuleSet) -> QuerySet:
        return rows.filter(pk__in=notices_under(rule_set))


class NoticeList(InEnforcement):
    title = "Notices of violation"
    table_class = NoticeTable
    filterset_class = NoticeFilter
    summed = "outcome__amount"
    empty_text = "There are no notices yet. Draft one from a case in enforcement."
    export_columns = {
        "Notice": "number",
        "Company": "company__name",
        "Stage": "stage_code",
        "Issued": "issued_on",
        "Ended": "outcome__decided_on",
        "Penalty, $": "outcome__amount",
    }

    def get_crumbs(self) -> list[Link]:
        return []

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Violations", "enforcement:violations"), Link.to("Payments", "enforcement:payments")]

    def get_queryset(self) -> QuerySet:
        return Notice.objects.visible_to(self.user).with_stage().order_by("-pk")


class ViolationTable(tables.Table):
    case = tables.Column(
        accessor="case__number",
        verbose_name="Case",
        linkify=lambda record: reverse("enforcement:of-case", args=[record.case_id]),
    )
    company = tables.Column(accessor="case__product__company__name", verbose_name="Company")
    kind = tables.Column()
    state = TagColumn()
    excess_tons = FigureColumn("Excess tons")
    discovered_on = DayColumn("Discovered")


class ViolationFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(choices=Violation.State.choices, label="State")
    kind = django_filters.ChoiceFilter(choices=Violation.Kind.choices, label="Kind")
    tons = NamedFilter(TONS, label="With")
    rule_set = django_filters.ModelChoiceFilter(RULE_SET, queryset=RuleSet.objects.all(), label="Rule set")
    since = day_from("case__opened_on", "Case opened from")
    until = day_to("case__opened_on", "Case opened until")
    company = LinkedFilter("case__product__company", Company.objects.all())


class ViolationList(InEnforcement):
    title = "Violations"
    table_class = ViolationTable
    filterset_class = ViolationFilter
    summed = "excess_tons"
    empty_text = "No violation has been recorded."
    export_columns = {
        "Case": "case__number",
        "Company": "case__product__company__name",
        "Kind": "kind",
        "Description": "description",
        "State": "state",
        "Excess tons": "excess_tons",
        "Discovered": "discovered_on",
        "Notice": "notice__number",
    }

    def get_queryset(self) -> QuerySet:
        rows = Violation.objects.visible_to(self.user).select_related("case__product__company")
        shown = (
            "kind",
            "state",
            "excess_tons",
            "discovered_on",
            "case__number",
            "case__product__company__name",
        )
        return rows.only(*shown).order_by("-pk")


class PaymentTable(tables.Table):
    notice = tables.Column(
        accessor="settlement__notice__number",
        verbose_name="Notice",
        linkify=lambda record: record.settlement.notice.get_absolute_url(),
    )
    company = tables.Column(accessor="settlement__notice__company__name", verbose_name="Company")
    received_on = DayColumn("Received")
    reference = tables.Column()
    amount = DollarColumn("Amount")


class PaymentFilter(django_filters.FilterSet):
    rule_set = django_filters.ModelChoiceFilter(queryset=RuleSet.objects.all(), method="under", label="Rule set")
    since = day_from("received_on", "Received from")
    until = day_to("received_on", "Received until")

    def under(self, rows: QuerySet, name: str, rule_set: RuleSet) -> QuerySet:
        return rows.filter(settlement__notice__in=notices_under(rule_set))


class PaymentList(InEnforcement):
    title = "Payments"
    table_class = PaymentTable
    filterset_class = PaymentFilter
    summed = "amount"
    empty_text = "No payment has been received."
    export_columns = {
        "Notice": "settlement__notice__number",
        "Company": "settlement__notice__company__name",
        "Received": "received_on",
        "Reference": "reference",
        "Amount, $": "amount",
    }

    def get_queryset(self) -> QuerySet:
        return Payment.objects.visible_to(self.user).select_related("settlement__notice__company").order_by("-pk")
