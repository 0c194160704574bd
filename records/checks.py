"""Refusals that many actions share. Each names its field."""

from datetime import date
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Model

ModelT = TypeVar("ModelT", bound=Model)


def require_text(field: str, text: str) -> None:
    if not text.strip():
        raise ValidationError({field: "This is needed."})


def require_between(field: str, day: date, earliest: date, since: str, today: date) -> None:
    """`since` names the earliest day, as in "the date of service"."""
    if day > today:
        raise ValidationError({field: "This is in the future."})
    if day < earliest:
        raise ValidationError({field: f"This is before {since}, {earliest}."})


def validated(row: ModelT) -> ModelT:
    """Checks a row's own fields. The database checks its keys."""
    row.clean_fields(exclude=[field.name for field in row._meta.fields if field.is_relation])
    row.clean()
    return row


def saved(row: ModelT) -> ModelT:
    validated(row).save()
    return row
