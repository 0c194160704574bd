"""A list as a CSV file or a workbook, in constant memory."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import FieldError
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify

from tables.writer import write_csv, write_xlsx

FORMATS = ("csv", "xlsx")


def export_response(title: str, rows: QuerySet, columns: Mapping[str, str], kind: str) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    header, cells = list(columns), _cells(rows, list(columns.values()))
    if kind == "csv":
        write_csv(file, header, cells)
    else:
        write_xlsx(file, {title: (header, cells)})
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(title)}-{timezone.localdate()}.{kind}")


def _cells(rows: QuerySet, lookups: list[str]) -> Iterator[list[Any]]:
    readers = [_reader(rows, lookup) for lookup in lookups]
    for values in rows.prefetch_related(None).values_list(*lookups).iterator():
        yield [read(value) for read, value in zip(readers, values, strict=True)]


def _reader(rows: QuerySet, lookup: str) -> Callable[[Any], Any]:
    """Gives a choice its label and a time the agency's zone, as on the page."""
    try:
        labels = dict(rows.query.clone().resolve_ref(lookup).output_field.flatchoices)
    except FieldError:
        labels = {}
    zone = timezone.get_current_timezone()

    def read(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(zone).replace(tzinfo=None, microsecond=0)
        return labels.get(value, value) if labels else value

    return read
