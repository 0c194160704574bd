"""Thermo Chromeleon report workbooks: a summary of all injections or, without one, an integration sheet."""

from collections.abc import Iterator

from assays.instruments.rows import Export, Results
from tables.headers import Table, cell_at, find_table, words
from tables.reader import Sheet

_INTEGRATION = {"number": "^no$", "compound": "^peak ?name$", "amount": "^amount$"}
_SUMMARY = {"number": "^(inj )?no$", "sample": "^((sample|injection) )?name$", "amount": "^amount$"}


def read(export: Export) -> Results | None:
    results = Results("a Chromeleon workbook")
    summaries = [table for sheet in export.sheets for table in _summaries(sheet)]
    for table in summaries:
        _read_summary(table, results)
    if summaries:
        return results
    tables = [find_table(sheet, _INTEGRATION, lambda roles: len(roles) == 3) for sheet in export.sheets]
    for table in filter(None, tables):
        _read_integration(table, results)
    return results if any(tables) else None


def _summaries(sheet: Sheet) -> Iterator[Table]:
    """A sheet stacks blocks for amounts, areas and heights. Each has several header rows."""
    for number, row in enumerate(sheet.rows, 1):
        if row and words(row[0]) in ("no", "inj no") and number < len(sheet.rows):
            table = find_table(Sheet("", [row]), _SUMMARY, lambda roles: len(roles) == 3)
            if table and not cell_at(sheet.rows[number], 0):
                yield Table(sheet, number, table.columns)


def _read_summary(table: Table, results: Results) -> None:
    rows = table.sheet.rows
    first = table.header_row
    while first < len(rows) and not _is_numbered(rows[first]):
        first += 1
    # Below the header come the units, the channel and, last, the compounds.
    units = rows[table.header_row] if first - table.header_row > 2 else []
    for number in range(first, len(rows)):
        if not _is_numbered(rows[number]):
            break
        for index in table.columns["amount"]:
            sample = table.cell(rows[number], "sample")
            unit = cell_at(units, index).removeprefix("n.a.")
            results.add(number + 1, sample, cell_at(rows[first - 1], index), cell_at(rows[number], index), unit)


def _read_integration(table: Table, results: Results) -> None:
    labelled = (row for row in table.sheet.rows if row and words(row[0]) in ("sample name", "injection name"))
    sample = next((cell for row in labelled for cell in row[1:] if cell), "")
    below = table.sheet.rows[table.header_row : table.header_row + 1]
    unit = table.cell(below[0], "amount") if below and not _is_numbered(below[0]) else ""
    for number, row in table.body():
        if _is_numbered(row) or table.cell(row, "number") == "n.a.":
            results.add(number, sample, table.cell(row, "compound"), table.cell(row, "amount"), unit)


def _is_numbered(row: list[str]) -> bool:
    return cell_at(row, 0).isdecimal()
