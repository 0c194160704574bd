"""A plain table, long or wide. Balances and titrators export these too."""

import re

from assays.instruments.rows import AREA_PERCENT, Export, Results, other_basis_in, unit_in
from tables.errors import UnreadableFile
from tables.headers import Table, cell_at, find_table, words
from tables.reader import Sheet

_ROLES = {
    "area_percent": r"\b(area|height) (%|percent)|% area\b|\bnorm %",
    "sample": r"^(lab )?(sample|specimen)( ?(id|name|no|number))?$",
    "compound": r"^(compound|analyte|component|substance|parameter|chemical|test)( name)?$",
    "unit": r"^units?$",
    "qualifier": r"^((lab|result|data) )?(qualifiers?|qual|flags?)$",
    "other": r"^(date|time|analyst|operator|instrument|method|comments?|notes?|vial|no|cas|rt|r time|ret|retention"
    r"|area|height|dilution|batch|type|replicate|injection|sample (weight|size|type))\b",
    "amount": r"^(final )?(amount|result|conc|concentration|value|content)\b|^(wt |weight )?(%|percent)( w w)?$",
    "name": r"^(name|id)$",
}


def read(export: Export) -> Results | None:
    results, found = Results("a plain table"), False
    for sheet in export.sheets:
        if table := _find(sheet):
            if "area_percent" in table.columns and "amount" not in table.columns:
                raise UnreadableFile(AREA_PERCENT)
            (_read_long if _is_long(table) else _read_wide)(table, results)
            found = True
    return results if found else None


def _find(sheet: Sheet) -> Table | None:
    table = find_table(sheet, _ROLES, _is_enough)
    while table and not _is_long(table):
        later = find_table(sheet, _ROLES, _is_enough, below=table.header_row)
        if not later or not _is_title(table, later):
            break
        table = later
    return table


def _is_title(table: Table, later: Table) -> bool:
    """A row such as "Sample:, S-1" looks like a wide table's header, but has the real one below it."""
    if table.heading("sample").endswith(":"):
        return True
    has_units = any(unit_in(heading)[1] for heading in table.header)
    has_body = any(table.sheet.rows[table.header_row : later.header_row - 1])
    return not has_units and (_is_long(later) or not has_body)


def _is_long(table: Table) -> bool:
    return "compound" in table.columns or {"name", "amount"} <= table.columns.keys()


def _titled_sample(row: list[str]) -> str:
    """The sample that a title row names."""
    cells = list(filter(None, row))
    return cells[1] if len(cells) > 1 and re.search(_ROLES["sample"], words(cells[0])) else ""


def _is_enough(roles: set[str]) -> bool:
    return bool(roles & {"compound", "name"} and roles & {"amount", "area_percent"}) or "sample" in roles


def _read_long(table: Table, results: Results) -> None:
    if len(table.columns.get("amount", [])) != 1:
        raise UnreadableFile(f"Row {table.header_row} must have exactly one column headed Amount or Result.")
    heading = table.heading("amount")
    default_unit = unit_in(heading)[1] or ("%" if "percent" in heading.casefold() else "")
    compound = "compound" if "compound" in table.columns else "name"
    sample = "sample" if "sample" in table.columns or compound == "name" else "name"
    titles = map(_titled_sample, reversed(table.sheet.rows[: table.header_row - 1]))
    titled = next(filter(None, titles), "")
    for number, row in table.body():
        if sample not in table.columns and (following := _titled_sample(row)):
            titled = following
            continue
        _check_width(table, number, row)
        unit = _unit(table.cell(row, "unit"), default_unit)
        if not _is_total(name := table.cell(row, sample) if sample in table.columns else titled):
            results.add(number, name, table.cell(row, compound), table.cell(row, "amount"), unit, _flag(table, row))


def _read_wide(table: Table, results: Results) -> None:
    if "amount" in table.columns:
        heading = table.heading("amount")
        raise UnreadableFile(f"No column says what “{heading}” is of. Add a Compound column, or head it as “Water %”.")
    known = {index for columns in table.columns.values() for index in columns}
    analytes = {index: unit_in(heading) for index, heading in enumerate(table.header) if heading and index not in known}
    for number, row in table.body():
        _check_width(table, number, row)
        sample = table.cell(row, "sample")
        flag = _flag(table, row)
        if not _is_total(sample) and (flag or any(cell_at(row, index) for index in analytes)):
            if flag and len(analytes) > 1:
                raise UnreadableFile(
                    f"Row {number} has one qualifier for several results. Put it in its result's cell."
                )
            for index, (name, unit) in analytes.items():
                results.add(number, sample, name, cell_at(row, index), _unit(unit, table.cell(row, "unit")), flag)


def _unit(first: str, second: str) -> str:
    """A bare "%" in one place must not hide "v/v" in the other."""
    return second if other_basis_in(second) else first or second


def _flag(table: Table, row: list[str]) -> str:
    return " ".join(filter(None, (cell_at(row, index) for index in table.columns.get("qualifier", ()))))


def _check_width(table: Table, number: int, row: list[str]) -> None:
    if table.overflows(row):
        raise UnreadableFile(
            f"Row {number} has more cells than the header. Put quotation marks around a name or number with a comma."
        )


def _is_total(sample: str) -> bool:
    return len(sample) < 10 and bool(re.fullmatch("totals?|sum|mean|average", words(sample)))
