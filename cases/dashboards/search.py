"""One box finds a case, sample, seal, UPC, product or company. It never looks into a formulation."""

import re
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.urls import reverse

from accounts.models import Company, User
from cases.models import Case
from records.models import Counter
from samples.models import CustodyEntry, Product, Sample

_SHOWN = 20


class Findings(NamedTuple):
    cases: list[Case]
    companies: list[Company]
    has_more: bool


def shortcut(user: User, text: str) -> str | None:
    """Where a scanned label, or a whole number, leads at once."""
    samples = Sample.objects.visible_to(user)
    if (match := re.search(r"/s/([0-9]{1,17})/?$", text)) and samples.filter(pk=match[1]).exists():
        return reverse("scan", args=[match[1]])
    found = (
        Case.objects.visible_to(user).filter(number=text.upper()).first() or samples.filter(number=text.upper()).first()
    )
    return found.get_absolute_url() if found else None


def search(user: User, text: str) -> Findings:
    """Each kind of thing is looked up in its own table, so that no scan is of a join."""
    companies = list(Company.objects.visible_to(user).filter(name__icontains=text)[:_SHOWN])
    named = Q(name__icontains=text) | Q(company__in=companies) | (Q(upc__contains=text) if text.isdecimal() else Q())
    products = _first(Product.objects.visible_to(user).filter(named).order_by("-pk"), "pk")
    samples = Sample.objects.visible_to(user)
    found = _first(samples.filter(product__in=products).order_by("-pk"), "pk")
    found += _first(CustodyEntry.objects.visible_to(user).filter(seal_number__in={text, text.upper()}), "sample")
    if not found or text.isdecimal():
        found += _numbered(user, text.upper())
    dockets = {parent or pk for pk, parent in samples.filter(pk__in=found).values_list("pk", "parent")}
    cases = Case.objects.visible_to(user).filter(sample__in=dockets).select_related("sample__product__company")
    rows = list(cases.order_by("-pk"))
    return Findings(rows[:_SHOWN], companies, len(rows) > _SHOWN)


def _numbered(user: User, part: str) -> list[int]:
    """Samples by a part of a number. A serial number such as 777 is tried first, since that takes no scan."""
    if not re.search(r"\d", part):
        return []
    samples, cases = Sample.objects.visible_to(user), Case.objects.visible_to(user)
    serials = [f"{series}-{part:0>5}" for series in Counter.objects.values_list("series", flat=True)]
    for condition in (Q(number__in=serials), Q(number__contains=part)):
        if found := _first(samples.filter(condition), "pk") + _first(cases.filter(condition), "sample"):
            return found
    return _first(samples.filter(seal_number__icontains=part), "pk")


def _first(rows: QuerySet, column: str) -> list[int]:
    return list(rows.values_list(column, flat=True)[: _SHOWN + 1])
