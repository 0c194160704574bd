from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2
from django.utils import timezone
from django.utils.html import format_html

from methods.measures import plain
from pages.templatetags.blocks import tag
from pages.templatetags.figures import dollars


class FigureColumn(django_tables2.Column):
    """A right-aligned number. Its unit belongs in the heading."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs={"th": {"class": "figure"}}, **kwargs)

    def render(self, value: object) -> str:
        return plain(value) if isinstance(value, Decimal) else str(value)


class TagColumn(django_tables2.Column):
    def render(self, value: object) -> str:
        return tag(value)


class DollarColumn(FigureColumn):
    def render(self, value: Any) -> str:
        return dollars(value)


class DayColumn(django_tables2.Column):
    """A date, or the day of a time in the agency's zone."""

    def render(self, value: date) -> str:
        return format_html("<time>{}</time>", str(timezone.localdate(value) if isinstance(value, datetime) else value))
