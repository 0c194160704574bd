"""Finds the rulebook's tables in a file, and each row's cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from rulebook.catalog import PROVENANCE_COLUMNS, TABLES, Table
from rulebook.spreadsheets.export import CONFIRMED, GUIDE_SHEET, REMOVE
from tables.reader import Sheet

_IGNORED = {*PROVENANCE_COLUMNS, CONFIRMED}


class Problem(NamedTuple):
    sheet: str
    row: int | None
    column: str
    message: str

    def __str__(self) -> str:
        place = [f"Sheet {self.sheet}", self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return f"{', '.join(part for part in place if part)}: {self.message}"


@dataclass(frozen=True)
class Line:
    """One row of a sheet, with its cells by field name."""

    sheet: str
    number: int
    cells: dict[str, str]
    remove: str


def find_lines(sheets: list[Sheet], problems: list[Problem]) -> dict[str, list[Line]]:
    """The lines for each kind of table. What cannot be placed is added to `problems`."""
    lines: dict[str, list[Line]] = {}
    for sheet in sheets:
        rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(row)]
        if not rows or _plain(sheet.name) == GUIDE_SHEET:
            continue
        header_row, headings = rows[0][0], [_plain(heading) for heading in rows[0][1]]
        table = _table_for(sheet.name, headings)
        if table is None:
            names = ", ".join(each.sheet for each in TABLES.values())
            problems.append(Problem(sheet.name, None, "", f"This is no rulebook table. Name it one of: {names}."))
        elif faults := list(_header_faults(table, headings)):
            problems += [Problem(sheet.name, header_row, *fault) for fault in faults]
        else:
            fields = {table.header(name): name for name in table.editable}
            for number, row in rows[1:]:
                by_heading = dict.fromkeys(headings, "") | dict(zip(headings, row, strict=False))
                if any(text for index, text in enumerate(row) if not any(headings[index : index + 1])):
                    problems.append(Problem(sheet.name, number, "", "A cell stands under no heading."))
                cells = {name: by_heading[heading] for heading, name in fields.items() if heading in headings}
                line = Line(sheet.name, number, cells, by_heading.get(REMOVE, ""))
                lines.setdefault(table.kind, []).append(line)
    return lines


def _plain(text: str) -> str:
    return "_".join(text.casefold().replace("-", " ").split())


def _table_for(name: str, headings: list[str]) -> Table | None:
    """The table of that name, or else the only one with these columns."""
    named = [table for table in TABLES.values() if table.sheet == _plain(PurePath(name).stem)]
    fitting = named or [table for table in TABLES.values() if not any(_header_faults(table, headings))]
    return fitting[0] if len(fitting) == 1 else None


def _header_faults(table: Table, headings: list[str]) -> Iterator[tuple[str, str]]:
    known = [table.header(name) for name in table.editable]
    for heading in filter(None, dict.fromkeys(headings)):
        if heading not in {*known, *_IGNORED, REMOVE}:
            yield heading, f"There is no such column. The columns are: {', '.join(known)}."
        elif headings.count(heading) > 1:
            yield heading, "This column appears twice."
    for heading in map(table.header, table.key):
        if heading not in headings:
            yield heading, "This column is missing. It identifies the row."
