"""Agilent MassHunter Quantitative Analysis tables: a batch table (wide), or one row for each target (long)."""

from itertools import pairwise

from assays.instruments.rows import Export, Results
from tables.headers import Table, cell_at, find_table, words
from tables.reader import Sheet

_AMOUNTS = ("final conc", "calc conc")
_LONG = {
    "sample": r"^sample ?name$",
    "compound": r"^compound( ?name)?$",
    "amount": r"^final ?conc(entration)?$",
    "unit": r"^(concentration ?)?units?$",
    "type": r"^compound ?type$",
}


def read(export: Export) -> Results | None:
    for sheet in export.sheets:
        if table := find_table(sheet, _LONG, lambda roles: {"sample", "compound", "amount"} <= roles):
            return _read_long(table)
        for number, (groups, headings) in enumerate(pairwise(sheet.rows[:20]), 2):
            if any(cell.endswith(" Results") for cell in groups) and set(map(words, headings)) & set(_AMOUNTS):
                return _read_wide(sheet, number)
    return None


def _read_long(table: Table) -> Results:
    results = Results("an Agilent MassHunter table")
    for number, row in table.body():
        if table.cell(row, "type").casefold() not in ("istd", "surrogate"):
            results.add(number, *(table.cell(row, role) for role in ("sample", "compound", "amount", "unit")))
    return results


def _read_wide(sheet: Sheet, header_row: int) -> Results:
    """The first header row names a compound above its first column, and the second names each column."""
    groups, headings = sheet.rows[header_row - 2], [words(cell) for cell in sheet.rows[header_row - 1]]
    columns: dict[str, dict[str, int]] = {}
    group = ""
    for index, heading in enumerate(headings):
        group = cell_at(groups, index) or group
        owner = group.removesuffix(" Results").removesuffix(" Method")
        columns.setdefault("" if owner in ("Sample", group) else owner, {}).setdefault(heading, index)
    about_sample = columns.pop("", {})
    results = Results("an Agilent MassHunter batch table")
    for number, row in Table(sheet, header_row, {}).body():
        # Without a Name column the file has only its data files' names, which are no sample's.
        sample = cell_at(row, about_sample["name"]) if "name" in about_sample else ""
        for compound, own in columns.items():
            amount = next((own[name] for name in _AMOUNTS if name in own), None)
            if amount is not None and not compound.startswith("Qualifier"):
                unit = cell_at(row, own["units"]) if "units" in own else ""
                results.add(number, sample, compound, cell_at(row, amount), unit)
    return results
