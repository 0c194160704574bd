"""A table's rows as JSON that either database can load.

Rows go through SQL and not through models. That is quicker, and no `save()`, default or `auto_now`
gets to change them. Times are UTC with their microseconds, and decimals are text.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection
from django.db.models import Field, Model

_ROWS_AT_ONCE = 250
_PART_BYTES = 2 * 1024 * 1024
# Whoever holds a session's key is signed in.
_LEFT_OUT = {"sessions.session"}


def saved_models(registry: Apps) -> dict[str, type[Model]]:
    """By table name, with the tables behind many-to-many fields."""
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.label_lower not in _LEFT_OUT
    }


def dump_rows(model: type[Model]) -> Iterator[tuple[int, bytes]]:
    """Yields parts, with their row counts. A part is a line of column names, then lines of rows."""
    fields = [field for field in model._meta.local_fields if field.concrete and not field.generated]
    heading = _json_line([field.column for field in fields])
    decimals = [place for place, field in enumerate(fields) if _kind(field) == "DecimalField"]
    lines: list[bytes] = []
    count = size = 0
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(map(_selected, fields))} FROM {_quote(model._meta.db_table)}")
        while rows := cursor.fetchmany(_ROWS_AT_ONCE):
            if connection.vendor == "sqlite":
                rows = _converted(rows, dict.fromkeys(decimals, _sqlite_decimal))
            lines.append(_json_line(rows))
            count, size = count + len(rows), size + len(lines[-1])
            if size >= _PART_BYTES:
                yield count, b"".join([heading, *lines])
                lines, count, size = [], 0, 0
    if lines:
        yield count, b"".join([heading, *lines])


def load_rows(model: type[Model], part: bytes) -> int:
    columns, *batches = map(json.loads, part.splitlines())
    kinds = {field.column: _kind(field) for field in model._meta.local_fields}
    readers: dict[str, Callable[[Any], Any]] = {"BinaryField": bytes.fromhex}
    if connection.features.has_native_duration_field:
        readers["DurationField"] = lambda microseconds: timedelta(microseconds=microseconds)
    rows = _converted(
        [row for batch in batches for row in batch],
        {place: readers[kinds[column]] for place, column in enumerate(columns) if kinds[column] in readers},
    )
    target = f"{_quote(model._meta.db_table)} ({', '.join(map(_quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)
    return len(rows)


def _selected(field: Field) -> str:
    """Gives a time as SQLite stores it, since SQLite compares times as text."""
    column = _quote(str(field.column))
    match _kind(field), connection.vendor:
        case "DateTimeField", "postgresql":
            return f"{column} AT TIME ZONE 'UTC'"
        case ("JSONField", _) | ("DateTimeField" | "DateField", "sqlite"):
            return f"CAST({column} AS TEXT)"
    return column


def _kind(field: Any) -> str:
    return _kind(field.target_field) if field.is_relation else str(field.get_internal_type())


def _sqlite_decimal(value: float | int) -> str:
    """SQLite keeps a decimal as a float, of which Django reads 15 digits."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _converted(rows: Sequence[Any], converters: dict[int, Callable[[Any], Any]]) -> Sequence[Any]:
    if not converters:
        return rows
    converted = [list(row) for row in rows]
    for place, convert in converters.items():
        for row in converted:
            if row[place] is not None:
                row[place] = convert(row[place])
    return converted


def _json_line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), default=_plain, check_circular=False).encode() + b"\n"


def _plain(value: object) -> str | int:
    match value:
        case UUID():
            return value.hex
        case bytes():
            return value.hex()
        case timedelta():
            return value // timedelta(microseconds=1)
    return str(value)


def _quote(name: str) -> str:
    return connection.ops.quote_name(name)
