"""Write tables as CSV or XLSX, row by row, so that text stays text when a spreadsheet opens them."""

import codecs
import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, Protocol

Rows = Iterable[Sequence[object]]

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]']")
_CELL_CHARACTERS = 32_767
_SHEET_ROWS = 1_048_575  # Excel's limit, less the header.
_ROWS_SAMPLED_FOR_WIDTHS = 100


class BinaryOut(Protocol):
    """A file opened for bytes, or an HTTP response."""

    def write(self, content: bytes, /) -> object: ...


def write_csv(out: BinaryOut, header: Sequence[object], rows: Rows) -> None:
    """Write UTF-8 with the byte-order mark that Excel needs to recognize it."""
    out.write(codecs.BOM_UTF8)
    writer = csv.writer(_Encoder(out))
    writer.writerows([_csv_cell(value) for value in row] for row in chain([header], rows))


def write_xlsx(out: BinaryOut, sheets: Mapping[str, tuple[Sequence[object], Rows]]) -> None:
    """Write one sheet per title. Numbers and dates become typed cells, and everything else text."""
    import openpyxl  # Slow to import, and most requests export nothing.

    workbook = openpyxl.Workbook(write_only=True)
    for title, (header, rows) in sheets.items():
        remaining = iter(rows)
        first = list(islice(remaining, _ROWS_SAMPLED_FOR_WIDTHS))
        sheet = _start_sheet(workbook, title, header, first)
        for count, row in enumerate(chain(first, remaining)):
            if count and count % _SHEET_ROWS == 0:
                sheet = _start_sheet(workbook, title, header, first)
            sheet.append([_xlsx_cell(sheet, value) for value in row])
    workbook.save(out)


class _Encoder:
    def __init__(self, out: BinaryOut) -> None:
        self._out = out

    def write(self, line: str) -> None:
        self._out.write(line.encode())


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal | float):
        return format(Decimal(str(value)), "f")
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return _NOT_IN_XML.sub("\ufffd", str(value))


def _csv_cell(value: object) -> str:
    text = _text(value)
    # CSV has no cell types. An apostrophe is the one way to keep a spreadsheet from running the text.
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def _start_sheet(workbook: Any, title: str, header: Sequence[object], sample: list[Sequence[object]]) -> Any:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = workbook.create_sheet(_NOT_IN_TITLE.sub(" ", _text(title))[:30].strip() or "Sheet")
    sheet.freeze_panes = "A2"
    for index, heading in enumerate(header):
        values = [heading, *(row[index] for row in sample if index < len(row))]
        column = sheet.column_dimensions[get_column_letter(index + 1)]
        column.width = min(max(10, *(len(_text(value)) + 2 for value in values)), 60)
        if all(isinstance(value, str | None) for value in values[1:]):
            column.number_format = "@"  # So that 75-09-2, typed into a template, does not become a date.
    headings = [_xlsx_cell(sheet, _text(heading) or " ") for heading in header]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    return sheet


def _xlsx_cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, datetime):
        return value.replace(tzinfo=None)  # Excel knows no time zones, so the wall time stands.
    if value is None or (isinstance(value, date | int | float) and not isinstance(value, bool)):
        return value
    if isinstance(value, Decimal) and value.is_finite():
        cell = WriteOnlyCell(sheet, value)
        places = len(_text(value).partition(".")[2])
        cell.number_format = f"0.{'0' * min(places, 15)}" if places else "0"
        return cell
    text = _text(value)
    cell = WriteOnlyCell(sheet, text if len(text) <= _CELL_CHARACTERS else text[: _CELL_CHARACTERS - 1] + "…")
    cell.data_type = "s"  # openpyxl would make a formula of "=..." and an error of "#N/A".
    cell.number_format = "@"
    return cell
