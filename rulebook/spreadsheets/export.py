"""The rulebook as a workbook that can be edited and imported again."""

from collections.abc import Iterable, Iterator

from django.utils import timezone

from rulebook.catalog import Table
from rulebook.cells import LIST_SEPARATOR, cell
from rulebook.models.base import ConfirmableRow, Row
from tables.writer import BinaryOut, Rows, write_xlsx

GUIDE_SHEET = "guide"
REMOVE = "remove"
CONFIRMED = "confirmed"


def export_workbook(out: BinaryOut, tables: Iterable[Table]) -> None:
    chosen = list(tables)
    sheets: dict[str, tuple[list[str], Rows]] = {table.sheet: (_header(table), _rows(table)) for table in chosen}
    sheets[GUIDE_SHEET] = (["sheet", "column", "what to write"], _guide(chosen))
    write_xlsx(out, sheets)


def _header(table: Table) -> list[str]:
    return [*map(table.header, table.columns), *([CONFIRMED] if table.is_confirmable else []), REMOVE]


def _rows(table: Table) -> Iterator[list[str | None]]:
    # Every cell is text, so that 0.80 keeps its digits and 75-09-2 does not become a date.
    for row in table.rows():
        yield [*(cell(row, name) or None for name in table.columns), _confirmation(row)]


def _confirmation(row: Row) -> str | None:
    if isinstance(row, ConfirmableRow) and row.confirmed_at:
        return f"{timezone.localdate(row.confirmed_at)} by {row.confirmed_by}"
    return None


def _guide(tables: list[Table]) -> Iterator[list[str]]:
    yield ["all", "", "Change cells, add rows or leave rows out. A row that is left out stays as it is."]
    yield ["all", REMOVE, "yes, to remove the row from the rulebook."]
    yield ["all", f"provenance, {CONFIRMED}", "Nothing. An import ignores these columns."]
    for table in tables:
        for name in table.editable:
            yield [table.sheet, table.header(name), _explain(table, name)]


def _explain(table: Table, name: str) -> str:
    field = table.field(name)
    codes = ", ".join(code for code, _ in table.choices(name))
    expected = {
        "BooleanField": "yes or no.",
        "DateField": "A date, as YYYY-MM-DD.",
        "ForeignKey": f"The {field.verbose_name}'s code{', or any' if name == 'category' else ''}.",
        "JSONField": f"A list, with {LIST_SEPARATOR} between its items.",
    }.get(field.get_internal_type(), f"{str(field.verbose_name)[0].upper()}{str(field.verbose_name)[1:]}.")
    parts = [expected, codes and f"Choose from: {codes}.", name in table.key and "It identifies the row."]
    return " ".join(part for part in parts if part)
