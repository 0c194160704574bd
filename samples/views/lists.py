import django_filters
import django_tables2 as tables
from django.db.models import Count, Q, QuerySet

from accounts.models import User
from accounts.roles import CASE_STAFF
from pages.columns import DayColumn
from pages.filters import LinkedFilter, NamedFilter, TextFilter
from pages.lists import ListPage
from pages.views import Link, Page
from samples.models import Sample, StoragePlace

WHERE = {
    "transit": ("In transit", lambda: Q(receiver__isnull=False)),
    "held": ("With a person", lambda: Q(holder__isnull=False, receiver=None)),
    "stored": ("In storage", lambda: Q(place__isnull=False)),
    "disposed": ("Disposed of", lambda: Q(holder=None, place=None)),
}


class SampleTable(tables.Table):
    number = tables.Column("Sample", linkify=True, attrs={"a": {"class": "nowrap"}})
    product = tables.Column(accessor="product__name", verbose_name="Product")
    kind = tables.Column()
    purchased_on = DayColumn("Bought")
    whereabouts = tables.Column("Where it is", orderable=False)


class SampleFilter(django_filters.FilterSet):
    q = TextFilter("number", "product__name", "seal_number", label="Number, seal or product")
    where = NamedFilter(WHERE, label="Where it is")
    holder = django_filters.ModelChoiceFilter(queryset=User.objects.filter(is_manufacturer=False), label="Holder")
    place = django_filters.ModelChoiceFilter(queryset=StoragePlace.objects.all(), label="Place")
    receiver = LinkedFilter("receiver", User.objects.filter(is_manufacturer=False))


class SampleList(ListPage):
    roles = CASE_STAFF
    title = "Samples"
    table_class = SampleTable
    filterset_class = SampleFilter
    empty_text = "There are no samples yet. An inspector registers the first."
    export_columns = {
        "Sample": "number",
        "Kind": "kind",
        "Product": "product__name",
        "UPC": "product__upc",
        "Responsible party": "product__company__name",
        "Store": "store",
        "Bought": "purchased_on",
        "Made": "made_on",
        "Seal": "seal_number",
        "Holder": "holder__name",
        "In transit to": "receiver__name",
        "Place": "place__name",
    }
    bulk_actions = {
        "samples:release": "Release",
        "samples:accept": "Accept",
        "samples:store": "Store",
        "samples:retrieve": "Take out",
        "samples:labels": "Print labels",
        "samples:dispose": "Dispose of",
    }

    def get_queryset(self) -> QuerySet:
        return (
            Sample.objects.visible_to(self.user)
            .select_related("product", "holder", "receiver", "place")
            .order_by("-pk")
        )

    def get_buttons(self) -> list[Link | None]:
        return [
            Link.to("Register a sample", "intake:register"),
            Link.to("Import a shopping trip", "intake:trip"),
            Link.to("Scan, and see where samples are", "samples:whereabouts"),
        ]


class Whereabouts(Page):
    roles = CASE_STAFF
    title = "Where samples are"
    template_name = "samples/whereabouts.html"

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Samples", "samples:list")]

    def groups(self) -> list[tuple[str, list[tuple[Link, int]]]]:
        groups = []
        for title, where, field in (
            ("In transit, to", "transit", "receiver"),
            ("With each person", "held", "holder"),
            ("In each place", "stored", "place"),
        ):
            rows = Sample.objects.visible_to(self.user).filter(WHERE[where][1]())
            counts = rows.values_list(field, f"{field}__name").annotate(count=Count("pk")).order_by(f"{field}__name")
            groups.append(
                (title, [(Link.to(name, "samples:list", where=where, **{field: pk}), n) for pk, name, n in counts])
            )
        return groups
