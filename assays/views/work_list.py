from collections import defaultdict
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.urls import reverse

from accounts.models import User
from accounts.roles import LABORATORY
from assays.analysis import PRODUCT_ITSELF, kinds_for
from assays.models import Assay
from pages.columns import DayColumn
from pages.filters import TextFilter
from pages.lists import ListPage
from pages.views import Link
from rulebook.models import AssayKind
from rulebook.snapshot import current_rulebook
from samples.models import Sample

_MOST_TO_VERIFY = 12
_NEEDED = (
    *("number", "kind", "area", "made_on", "purchased_on", "holder__name", "receiver__name", "place__name"),
    *("product__name", "product__form", "product__category__code", "product__category__rule_set__code"),
)


class WorkTable(tables.Table):
    number = tables.Column("Sample", linkify=lambda record: reverse("assays:sample", args=[record.pk]))
    product = tables.Column(accessor="product__name", verbose_name="Product")
    purchased_on = DayColumn("Bought")
    whereabouts = tables.Column("Where it is", orderable=False)
    to_do = tables.Column("What it needs", orderable=False)


class WorkFilter(django_filters.FilterSet):
    q = TextFilter("number", "product__name", label="Number or product")
    chemist = django_filters.ModelChoiceFilter(
        queryset=User.objects.filter(is_chemist=True), method="of", label="Chemist"
    )

    def of(self, rows: QuerySet, name: str, chemist: User) -> QuerySet:
        return rows.filter(Q(holder=chemist) | Q(receiver=chemist))


class WorkList(ListPage):
    roles = LABORATORY
    title = "Laboratory"
    template_name = "assays/work_list.html"
    table_class = WorkTable
    filterset_class = WorkFilter
    empty_text = "No sample is in testing."

    def get_queryset(self) -> QuerySet:
        samples = Sample.objects.visible_to(self.user).filter(in_testing=True)
        related = ("product__category__rule_set", "holder", "receiver", "place")
        samples = samples.select_related(*related).only(*_NEEDED)
        return samples.prefetch_related("product__other_categories").order_by("pk")

    def get_buttons(self) -> list[Link | None]:
        return [
            Link.to("Import results", "assays:import"),
            Link.to("My samples", "assays:work-list", chemist=self.user.pk) if self.user.is_chemist else None,
            Link.to("Batches", "assays:batches"),
            Link.to("Acceptance limits", "administration:limits"),
            Link.to("Instruments", "administration:instruments"),
            Link.to("Alternative methods", "assays:approvals"),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        samples = {row.record.pk: row.record for row in kwargs["page"].object_list}
        family = Sample.objects.filter(Q(pk__in=samples) | Q(parent__in=samples), kind__in=PRODUCT_ITSELF)
        standing = Assay.objects.filter(sample__in=family, corrections=None).exclude(verification__accepted=False)
        entered: dict[int, set[str]] = defaultdict(set)
        unverified = set()
        for pk, parent, kind, verification in standing.values_list("sample", "sample__parent", "kind", "verification"):
            entered[parent or pk].add(kind)
            unverified |= set() if verification else {parent or pk}
        rulebook = current_rulebook()
        for pk, sample in samples.items():
            missing = [
                kind
                for kind, is_required in kinds_for(sample, rulebook).items()
                if is_required and kind not in entered[pk]
            ]
            then = "Verification" if pk in unverified else "A determination, or a retest"
            sample.to_do = ", ".join(AssayKind(kind).label for kind in missing).capitalize() or then
        waiting = Assay.objects.visible_to(self.user).awaiting_verification().exclude(analyst=self.user)
        shown = waiting.select_related("sample", "analyst").only(
            "kind", "performed_on", "sample__number", "analyst__name"
        )
        return super().get_context_data(to_verify=shown[:_MOST_TO_VERIFY], **kwargs)
