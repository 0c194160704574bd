"""Filters that several lists share."""

from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet


class TextFilter(django_filters.CharFilter):
    """Finds a part of any of the lookups."""

    def __init__(self, *lookups: str, label: str = "Search") -> None:
        super().__init__(label=label, max_length=200)
        self.lookups = lookups

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        return qs.filter(reduce(or_, (Q(**{f"{each}__icontains": value}) for each in self.lookups))) if value else qs


class NamedFilter(django_filters.ChoiceFilter):
    """A choice among conditions, each with its code, its label and a function that gives it."""

    def __init__(self, conditions: dict[str, tuple[str, Any]], **kwargs: Any) -> None:
        super().__init__(choices=[(code, label) for code, (label, _) in conditions.items()], **kwargs)
        self.conditions = conditions

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        return qs.filter(self.conditions[value][1]()) if value else qs


class LinkedFilter(django_filters.ModelChoiceFilter):
    """Set by a link and never chosen, since it has too many choices to list."""

    def __init__(self, field_name: str, queryset: QuerySet) -> None:
        super().__init__(field_name, queryset=queryset, widget=forms.HiddenInput)


def day_from(field: str, label: str) -> django_filters.DateFilter:
    return django_filters.DateFilter(field, lookup_expr="gte", label=label)


def day_to(field: str, label: str) -> django_filters.DateFilter:
    return django_filters.DateFilter(field, lookup_expr="lte", label=label)
