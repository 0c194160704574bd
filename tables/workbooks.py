"""XLSX, XLS and ODS files as rows of text."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from tables.errors import UnreadableFile
from tables.numbers import NumericCell

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
_MOST_CELLS = 5_000_000
_MOST_COLUMNS = 1000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "The workbook is protected by a password. Save a copy without one."
_LITERAL = re.compile(r'"[^"]*"|\\.')

Rows = Iterator[list[str]]
Sheets = Iterator[tuple[str, Rows]]


def read_workbook(content: bytes, max_rows: int) -> list[tuple[str, list[list[str]]]]:
    try:
        budget = _Budget(max_rows)
        return [(title, budget.take(rows)) for title, rows in _reader_for(content)(content)]
    except UnreadableFile:
        raise
    # The libraries raise errors of every kind for a damaged file.
    except Exception as error:
        if "encrypted" in str(error):
            raise UnreadableFile(_PASSWORD) from None
        raise UnreadableFile(
            "The workbook is damaged, or is not a spreadsheet. Save it again as XLSX or CSV."
        ) from None


class _Budget:
    """Stops a small file that unfolds into a huge table."""

    def __init__(self, rows: int) -> None:
        self.most_rows, self.cells = rows, 0

    def take(self, source: Iterable[list[str]]) -> list[list[str]]:
        rows: list[list[str]] = []
        filled = 0
        for row in source:
            self.cells += len(row) + 1
            while row and not row[-1]:
                row.pop()
            rows.append(row)
            filled += bool(row)
            if filled > self.most_rows or self.cells > _MOST_CELLS or len(row) > _MOST_COLUMNS:
                raise UnreadableFile("The workbook has more rows or columns than can be read. Split it.")
        return rows


def _reader_for(content: bytes) -> Callable[[bytes], Sheets]:
    if not content.startswith(b"PK"):
        if _ENCRYPTED in content:
            raise UnreadableFile(_PASSWORD)
        return _xls
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise UnreadableFile(f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 1024**2} MB.")
        names = set(archive.namelist())
        if "content.xml" in names:
            if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise UnreadableFile(_PASSWORD)
            return _ods
    if "encrypted-package" in names:
        raise UnreadableFile(_PASSWORD)
    if not any(name.startswith("xl/") for name in names):
        kind = "a Word document" if "word/document.xml" in names else "a ZIP archive"
        raise UnreadableFile(f"This is {kind}. Send a spreadsheet: CSV, TSV, XLSX, XLS or ODS.")
    return _xlsx


def _text(value: object, number_format: str = "") -> str:
    match value:
        case None:
            return ""
        case bool():
            return "TRUE" if value else "FALSE"
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case date() | time():
            return value.isoformat()
        case int() | float():
            if "%" in _LITERAL.sub("", number_format):
                return NumericCell(f"{(Decimal(f'{value:.15g}') * 100).normalize():f}%")
            return NumericCell(f"{Decimal(repr(value)).normalize():f}")
    return unicodedata.normalize("NFC", str(value).strip())


def _xlsx(content: bytes) -> Sheets:
    import openpyxl  # Slow to import, as is xlrd.

    def rows(sheet: Any) -> Rows:
        # Some writers state a size of one cell, or of the whole grid.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield [
                _text(cell.value, cell.number_format if cell.data_type == "n" and cell.value else "") for cell in row
            ]

    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in workbook.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, rows(sheet)


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _text(bool(cell.value))
        shown_as = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, shown_as.format_str if shown_as else "")

    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, ([text(cell) for cell in row] for row in sheet.get_rows())


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"


def _ods(content: bytes) -> Sheets:
    from defusedxml.ElementTree import iterparse

    def rows(events: Iterator[tuple[str, Element]]) -> Rows:
        blank = 0
        for event, element in events:
            if event == "end" and element.tag == f"{_TABLE}table":
                return
            if event == "end" and element.tag == f"{_TABLE}table-row":
                row, repeats = _ods_row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))
                element.clear()
                if row:
                    yield from ([] for _ in range(blank))
                    yield from (list(row) for _ in range(repeats))
                blank = 0 if row else blank + repeats

    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as file:
        events = iterparse(file, ("start", "end"))
        # A sheet is hidden by its style, and the styles come first.
        hidden = set()
        for event, element in events:
            if event == "start" and element.tag == f"{_TABLE}table":
                if element.get(f"{_TABLE}style-name", "") not in hidden:
                    yield element.get(f"{_TABLE}name", ""), rows(events)
            elif event == "end" and element.tag == f"{_STYLE}style":
                if any(each.get(f"{_TABLE}display") == "false" for each in element):
                    hidden.add(element.get(f"{_STYLE}name"))
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                element.clear()


def _ods_row(row: Element) -> list[str]:
    cells: list[str] = []
    for cell in row:
        match cell.get(f"{_OFFICE}value-type"):
            case "float" | "currency":
                text = _text(float(cell.attrib[f"{_OFFICE}value"]))
            case "percentage":
                text = _text(float(cell.attrib[f"{_OFFICE}value"]), "%")
            case "date":
                text = _text(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
            case _:
                text = "\n".join("".join(part.itertext()) for part in cell.findall(_PARAGRAPH)).strip()
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        cells += [text] * min(repeats, _MOST_COLUMNS + 1 - len(cells))
    return cells if any(cells) else []
