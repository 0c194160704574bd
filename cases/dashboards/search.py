"""One box finds a case, sample, seal, UPC, product or company. It never looks into a formulation."""

import re
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from accounts.models import Company, User
from cases.models import Case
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
    products = list(
        Product.objects.visible_to(user).filter(named).order_by("-pk").values_list("pk", flat=True)[: _SHOWN + 1]
    )
    cases = Case.objects.visible_to(user)
    samples = Sample.objects.visible_to(user).order_by("-pk")
    found = set(samples.filter(product__in=products, parent=None).values_list("pk", flat=True)[: _SHOWN + 1])
    sealed = CustodyEntry.objects.visible_to(user).filter(seal_number__in={text, text.upper()})
    family = list(sealed.values_list("sample", "sample__parent")[:_SHOWN])
    if not family and re.fullmatch(r"[\w.-]*\d[\w.-]*", text):
        # Unordered, so that only the index of numbers is read.
        numbered = [
            list(rows.filter(number__contains=text.upper()).order_by().values_list("pk", flat=True)[: _SHOWN + 1])
            for rows in (samples, cases)
        ]
        found.update(cases.filter(pk__in=numbered[1]).values_list("sample", flat=True))
        matching = samples.filter(pk__in=numbered[0]) if any(numbered) else samples.filter(seal_number__icontains=text)
        family = list(matching.values_list("pk", "parent")[: _SHOWN + 1])
    found.update(parent or pk for pk, parent in family)
    rows = list(cases.filter(sample__in=found).select_related("sample__product__company").order_by("-pk"))
    return Findings(rows[:_SHOWN], companies, len(rows) > _SHOWN)
