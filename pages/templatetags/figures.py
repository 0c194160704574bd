from decimal import Decimal

from django import template

from methods.measures import plain

register = template.Library()


@register.filter
def figure(value: Decimal | None) -> str:
    """All of a number's digits, never in exponent form."""
    return "—" if value is None else plain(Decimal(value))


@register.filter
def dollars(value: Decimal | None) -> str:
    return "—" if value is None else f"${value:,.2f}"
