from decimal import Decimal
from typing import Any

import django_tables2

from methods.measures import plain


class FigureColumn(django_tables2.Column):
    """A right-aligned number. Its unit belongs in the heading."""

    is_figure = True

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs={"th": {"class": "figure"}}, **kwargs)

    def render(self, value: object) -> str:
        return plain(value) if isinstance(value, Decimal) else str(value)
