from decimal import Decimal
from typing import Any

from django.db import models


class FigureField(models.DecimalField):
    """A decimal stored as text, so that a limit of 0.80 never comes back as 0.8 or 0.800000."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 20, "decimal_places": 10, **kwargs})

    def get_internal_type(self) -> str:
        return "TextField"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> str | None:
        return None if value is None else format(self.to_python(value), "f")

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(value)
