"""Reads any ordinary spreadsheet or text file into rows of text."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from itertools import islice

from tables.errors import UnreadableFile
from tables.workbooks import read_workbook

MAX_BYTES = 25 * 1024 * 1024
MAX_COLUMNS = 1000
# Room for titles, headers and notes, beyond a caller's limit on rows of data.
_SPARE_ROWS = 1000

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a word-processor document",
    b"\x1f\x8b": "a compressed archive",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x19\x1b-\x1f]")
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}|[\xa1-\xff]{4}")
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n')


@dataclass(frozen=True)
class Sheet:
    """Row n of the file is `rows[n - 1]`. Cells are stripped, and a row ends with its last filled cell."""

    name: str
    rows: list[list[str]]
    separator: str = ""


def is_workbook(content: bytes) -> bool:
    return content.startswith(_WORKBOOKS)


def read_sheets(content: bytes, name: str = "", *, max_rows: int) -> list[Sheet]:
    """The content decides the format, never the name. A date cell reads as YYYY-MM-DD, a percent cell as 25%."""
    check_size(content)
    if is_workbook(content):
        sheets = [Sheet(title, rows) for title, rows in read_workbook(content, max_rows + _SPARE_ROWS)]
    else:
        sheets = [read_delimited(decode(content), name.rpartition(".")[0] or name, max_rows=max_rows)]
    if not any(any(sheet.rows) for sheet in sheets):
        raise UnreadableFile("The file is empty.")
    return sheets


def check_size(content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise UnreadableFile(f"The file is larger than {MAX_BYTES // 1024**2} MB.")


def decode(content: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with every line end as a line feed."""
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise UnreadableFile(f"This is {kind}. Send a spreadsheet: CSV, TSV, XLSX, XLS or ODS.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content)
    except UnicodeDecodeError:
        raise UnreadableFile("The file's text is damaged, or in an unknown encoding. Save it as UTF-8.") from None
    text = text.rstrip("\x00\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise UnreadableFile(f"This is neither a spreadsheet nor text: line {line} holds a control character.")
    text = unicodedata.normalize("NFC", text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


def _decode_unmarked(content: bytes) -> str:
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes and high_bytes.count(0) > len(high_bytes) * 0.6:
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\x00" in content.rstrip(b"\x00"):
            return content.decode("latin-1")  # Not text at all, which its control characters will show.
        # Windows-1252 takes almost any bytes, so rule out damaged UTF-8 and the code pages of other scripts.
        if _NOT_WESTERN.search(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise UnreadableFile(f"Line {line} is neither UTF-8 nor Windows-1252. Save the file as UTF-8.") from None
        return content.decode("cp1252")


def read_delimited(text: str, name: str = "", *, max_rows: int) -> Sheet:
    if hint := _SEPARATOR_HINT.match(text):
        separator, text = hint[1], "\n" + text[hint.end() :]
    else:
        separator = _separator(text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    rows: list[list[str]] = []
    filled = 0
    try:
        for record in reader:
            row = tidy(record)
            if any(cell.count("\n") > 1 and separator in cell.partition("\n")[2] for cell in row) or (
                row and "\n" in row[-1] and text.count('"') % 2
            ):
                raise UnreadableFile(f"Row {len(rows) + 1} opens a quotation mark that is not closed.")
            rows.append(row)
            filled += bool(row)
            if filled > max_rows + _SPARE_ROWS or len(rows) > 10 * (max_rows + _SPARE_ROWS):
                raise UnreadableFile(f"The file has more than {max_rows:,} rows.")
    except csv.Error:
        raise UnreadableFile(
            f"Row {len(rows) + 1} has a cell that is far too long, or a stray quotation mark."
        ) from None
    return Sheet(name, rows, separator=separator)


def tidy(cells: list[str]) -> list[str]:
    row = [cell.strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    if len(row) > MAX_COLUMNS:
        raise UnreadableFile(f"The file has more than {MAX_COLUMNS:,} columns.")
    return row


def _separator(text: str) -> str:
    """The one that splits the most lines. A tab or semicolon wins a tie, since commas also stand in numbers."""
    unquoted = re.sub(r'"[^"]*"', "", text[:200_000])
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    counts = {separator: sum(separator in line for line in lines) for separator in "\t;,|"}
    best = max(counts.values())
    return next(separator for separator, count in counts.items() if count >= 0.8 * best) if best else ","
