"""A row's values as the text of spreadsheet cells, and back."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from methods.cas import normalize_cas
from rulebook.catalog import Table
from rulebook.choices import ANY
from rulebook.models import Category, RuleSet, Source
from rulebook.models.base import Row

LIST_SEPARATOR = "|"
YES_NO = {"yes": True, "true": True, "no": False, "false": False}


def cell(row: Row, name: str) -> str:
    match value := getattr(row, name):
        case None:
            return ANY if name == "category" else ""
        case bool():
            return "yes" if value else "no"
        case RuleSet() | Category() | Source():
            return value.code
        case list():
            return LIST_SEPARATOR.join(value)
        case Decimal():
            return format(value, "f")
    return str(value)


def key_of(table: Table, row: Row) -> tuple[str, ...]:
    return tuple(cell(row, name) for name in table.key)


class CellReader:
    """Reads one table's cells. Make it after the tables that it refers to have been written."""

    def __init__(self, table: Table) -> None:
        self.table = table

    def read(self, cells: Mapping[str, str]) -> dict[str, Any]:
        """The values of cells given by field name. Raises ValidationError, by field name."""
        values: dict[str, Any] = {}
        errors = {}
        for name, text in cells.items():
            try:
                values[name] = self._value(name, text.strip(), cells.get("rule_set", "").strip())
            except ValidationError as error:
                errors[name] = error
        if errors:
            raise ValidationError(errors)
        return values

    def _value(self, name: str, text: str, rule_set: str) -> Any:
        field = self.table.field(name)
        if name == "category":
            return None if text == ANY else self._find(self._categories.get((rule_set, text)), text, name)
        if name == "cas":
            return normalize_cas(text) or text
        if not text and field.has_default():
            return field.get_default()
        if not text and field.null:
            return None
        if field.is_relation:
            return self._find(self._by_code[name].get(text), text, name)
        match field:
            case models.BooleanField():
                return read_yes_no(text)
            case models.JSONField():
                return [item.strip() for item in text.split(LIST_SEPARATOR) if item.strip()]
            case models.DateField():
                return _read_date(text)
            case models.DecimalField() | models.IntegerField() if not text:
                raise ValidationError("A number is needed.")
        return field.to_python(text)

    @staticmethod
    def _find(row: Row | None, code: str, name: str) -> Row:
        if row is None:
            raise ValidationError(f"There is no {name.replace('_', ' ')} with the code “{code}”.")
        return row

    @cached_property
    def _by_code(self) -> dict[str, Mapping[str, Row]]:
        return {
            "rule_set": RuleSet.objects.in_bulk(field_name="code"),
            "source": Source.objects.in_bulk(field_name="code"),
        }

    @cached_property
    def _categories(self) -> dict[tuple[str, str], Category]:
        return {(each.rule_set.code, each.code): each for each in Category.objects.select_related("rule_set")}


def read_yes_no(text: str) -> bool:
    if text.casefold() not in YES_NO:
        raise ValidationError(f"Write yes or no, not “{text}”.")
    return YES_NO[text.casefold()]


def _read_date(text: str) -> date:
    # 01/02/2027 is refused, since a guess at the month would move a limit.
    try:
        return date.fromisoformat(re.sub(r"[T ]00:00(:00)?$", "", text))
    except ValueError:
        raise ValidationError(f"“{text}” is not a date written as YYYY-MM-DD.") from None
